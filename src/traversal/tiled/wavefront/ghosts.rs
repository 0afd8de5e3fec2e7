//! The cells beyond a grid's faces, set afresh before each evaluation.

use super::layout::Layout;
use crate::rhs::edge::Ghost;
use crate::rhs::grid::Mesh;
use core::ops::Range;

/// One register's ring, as an evaluation at time `t` is about to read `units` of it.
pub(super) struct Ghosts<'a, 'm, K, T, E, const D: usize, const R: usize> {
    pub mesh: &'a Mesh<'m, K, T, E, D, R>,
    pub layout: &'a Layout,
    pub ring: &'a mut [E],
    pub t: T,
    pub units: Range<isize>,
}

impl<K, T: Copy, E: Copy, const D: usize, const R: usize> Ghosts<'_, '_, K, T, E, D, R> {
    /// Completes `planes`: the last axis first, so that the others can copy whole rows and planes.
    #[inline]
    pub fn fill(&mut self, planes: Range<isize>) {
        let (face, length) = (&self.mesh.faces[0], self.mesh.shape[0]);
        let exists = |z: &isize| face.is_periodic() || (0..length as isize).contains(z);
        for z in planes.clone().filter(exists) {
            if D == 3 {
                self.row_ends(z);
            }
            if !self.layout.endless {
                self.plane_ends(z);
            }
        }
        for z in planes.filter(|z| !exists(z)) {
            let (start, places) = (self.start(z), self.layout.places(&self.units));
            match face.resolve(z, length) {
                Ghost::Cell(from) => {
                    let from = self.start(from as isize);
                    self.ring
                        .copy_within(from + places.start..from + places.end, start + places.start);
                }
                Ghost::Fixed(value) => self.ring[start..][places].fill(value),
                Ghost::Given(given, z) => self
                    .units
                    .clone()
                    .for_each(|j| self.ask(given, start + self.layout.place(j), z, j)),
            }
        }
    }

    fn start(&self, z: isize) -> usize {
        self.layout.slot(z) * self.layout.plane
    }

    /// What the user's function is told: true indices along periodic axes.
    fn position(&self, z: isize, j: isize, x: isize) -> [isize; D] {
        core::array::from_fn(|axis| {
            let i = [z, j, x][axis];
            if self.mesh.faces[axis].is_periodic() {
                i.rem_euclid(self.mesh.shape[axis] as isize)
            } else {
                i
            }
        })
    }

    /// Sets the unit at `place`, with its ghost cells, from the user's function.
    fn ask(&mut self, given: &dyn Fn(T, [isize; D]) -> E, place: usize, z: isize, j: isize) {
        let Layout { unit, fringe, .. } = *self.layout;
        for x in -(fringe as isize)..(unit + fringe) as isize {
            self.ring[place.wrapping_add_signed(x)] = given(self.t, self.position(z, j, x));
        }
    }

    fn row_ends(&mut self, z: isize) {
        let Layout { units, unit, endless, pitch, .. } = *self.layout;
        let rows = if endless {
            self.units.clone()
        } else {
            self.units.start.max(0)..self.units.end.min(units as isize)
        };
        let rows =
            rows.clone().zip((self.start(z) + self.layout.place(rows.start)..).step_by(pitch));
        for x in (-(R as isize)..0).chain(unit as isize..(unit + R) as isize) {
            let ghost = self.mesh.faces[D - 1].resolve(x, unit);
            for (j, row) in rows.clone() {
                self.ring[row.wrapping_add_signed(x)] = match ghost {
                    Ghost::Cell(from) => self.ring[row + from],
                    Ghost::Fixed(value) => value,
                    Ghost::Given(given, x) => given(self.t, self.position(z, j, x)),
                };
            }
        }
    }

    fn plane_ends(&mut self, z: isize) {
        let (start, units) = (self.start(z), self.layout.units);
        for j in (self.units.start..0).chain(units as isize..self.units.end) {
            let places = self.layout.places(&(j..j + 1));
            match self.mesh.faces[1].resolve(j, units) {
                Ghost::Cell(from) => {
                    let from = self.layout.places(&(from as isize..from as isize + 1));
                    self.ring
                        .copy_within(start + from.start..start + from.end, start + places.start);
                }
                Ghost::Fixed(value) => self.ring[start..][places].fill(value),
                Ghost::Given(given, beyond) => {
                    self.ask(given, start + self.layout.place(j), z, beyond)
                }
            }
        }
    }
}
