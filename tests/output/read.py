"""Reads the snapshots of the tests with NumPy and with VTK: read.py FOLDER."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

folder = Path(sys.argv[1])
fields = np.fromfunction(lambda k, i, j: 100 * k + 10 * i + j, (2, 3, 4), dtype=np.float32)
np.testing.assert_array_equal(np.load(folder / "fields.npy"), fields, strict=True)
np.testing.assert_array_equal(np.load(folder / "cells.npy"), np.moveaxis(fields, 0, -1), strict=True)

for name, times in [("a & b.pvd", [0, 1, 2, 3]), ("fields.pvd", [0])]:
    entries = list(ElementTree.parse(folder / name).iter("DataSet"))
    assert [float(entry.get("timestep")) for entry in entries] == times
    for entry, time in zip(entries, times):
        reader = vtkXMLImageDataReader()
        reader.SetFileName(str(folder / entry.get("file")))
        reader.Update()
        image = reader.GetOutput()
        assert image.GetBounds() == (0, 1, 0, 1.5, 0, 0)
        for field, expected in zip(["u", "<v>"], fields):
            np.testing.assert_allclose(vtk_to_numpy(image.GetCellData().GetArray(field)), expected.ravel() + time, atol=1e-4)
print("NumPy and VTK read the snapshots")
