"""Reads the snapshots of the tests with NumPy and with VTK: read.py FOLDER."""

import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader, vtkXMLImageDataReader

folder = Path(sys.argv[1]) / "snapshots"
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

folder = folder.with_name("geometry")
cells = np.fromfunction(lambda i, j: 10 * i + j + 1j * i * j, (3, 4))
derived = np.stack([(cells * cells.conj()).real, np.arange(12).reshape(3, 4)], axis=-1).astype(np.float32)
np.testing.assert_array_equal(np.load(folder / "complex.npy"), cells, strict=True)
np.testing.assert_array_equal(np.load(folder / "derived.npy"), derived, strict=True)
for name, last_cell in [("moved-00000.vti", (5.75, 6, 0, 0.5)), ("stretched-00000.vtr", (0.5, 0.75, 3, 7))]:
    reader = vtkXMLGenericDataObjectReader()
    reader.SetFileName(str(folder / name))
    reader.Update()
    grid = reader.GetOutput()
    assert grid.GetNumberOfCells() == 12 and grid.GetCell(11).GetBounds() == (*last_cell, 0, 0)
    for k, field in enumerate(["square", "number"]):
        np.testing.assert_array_equal(vtk_to_numpy(grid.GetCellData().GetArray(field)), derived[..., k].ravel(), strict=True)
assert len(list(ElementTree.parse(folder.with_name("long") / "long.pvd").iter("DataSet"))) == 252
print("NumPy and VTK read the snapshots")
