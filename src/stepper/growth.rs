//! The check that a fixed step was stable, where the spectral radius is only an estimate.
//!
//! Take the step's change `d`, and its two *defects*: `d - h f` at its start, and the same at its end. What is smooth gives both the
//! size `h² x''/2`. What is stiff gives each `h` times its own slope, which no stable step makes larger. So the second defect
//! outgrows the first only if the step has amplified something, and does so long before that shows in the state.
//!
//! A step with much growth is taken again with more stages. After a little growth, the estimate is raised for the next step.

use super::radius::{pair, weight};
use super::{Report, Stepper};
use crate::error::ErrorKind;
use crate::form::Fallible;
use crate::program::{Interval, Recurrence, Update};
use crate::scalar::{epsilon, from_f64, quotient, to_f64};
use crate::scheme::Scheme;
use crate::scheme::family::Family;
use crate::state::{State, cells};
use crate::stepper::stiffness::Field;
use crate::traversal::{RealOf, System, memory, threads::copy};

/// How often a step is taken again, each time for twice the radius.
const RETAKES: usize = 4;
/// The times within a step at which a doubtful one is looked at.
const TIMES: u8 = 16;
/// Components are grouped by their size, in ranges of four binades, so that a large field cannot hide a small one.
const GROUPS: usize = 64;
/// The place of the group that holds them all.
const ALL: usize = GROUPS;

/// The bits of the largest size of something in each group. They are in the order of the sizes, with NaN above all.
type Sizes = [u64; GROUPS + 1];

fn group(x: f64) -> usize {
    (x.abs().to_bits() >> 54) as usize % GROUPS
}

fn note(sizes: &mut Sizes, group: usize, value: f64) {
    sizes[group] = sizes[group].max(value.abs().to_bits());
}

/// What one slope shows of a step.
#[derive(Clone, Copy)]
struct Seen {
    defects: Sizes,
    /// The sizes of `h f`.
    slopes: Sizes,
    changes: Sizes,
    /// The largest component that has a slope or a change.
    size: u64,
}

/// The bounds that a stable step keeps to.
struct Bounds {
    /// How much larger than the first defect the second may be.
    growth: f64,
    /// The defect that rounding makes, for a component of size 1.
    noise: f64,
    /// The largest component of each group, and how many it has.
    sizes: Sizes,
    counts: [i64; GROUPS + 1],
}

impl Bounds {
    /// The largest of some sizes among the groups that this one is held against. A few components alone say little, so those are the
    /// fewest around it that have an eighth of the state. It is infinite if that takes more than two on each side.
    fn around(&self, sizes: &Sizes, group: usize) -> f64 {
        if group == ALL {
            return f64::from_bits(sizes[ALL]);
        }
        let near = |width| (group + GROUPS - width..=group + GROUPS + width).map(|k| k % GROUPS);
        let has_enough = |&width: &usize| {
            8 * near(width).map(|k| self.counts[k]).sum::<i64>() >= self.counts[ALL]
        };
        let largest = |width| f64::from_bits(near(width).map(|k| sizes[k]).fold(0, u64::max));
        (0..=2).find(has_enough).map_or(f64::INFINITY, largest)
    }

    fn floor(&self, group: usize) -> f64 {
        self.noise * self.around(&self.sizes, group)
    }

    /// Whether a group's defect has grown by more than a `factor`.
    fn outgrows(&self, group: usize, factor: f64, [start, end]: [&Seen; 2]) -> bool {
        let after = f64::from_bits(end.defects[group]);
        after != 0.0
            && (after.is_nan()
                || after > factor * self.around(&start.defects, group) + self.floor(group))
    }

    /// Whether a group has grown more than a stable step lets it. A `strict` test also minds any growth of a slope that is mostly stiff.
    fn is_faulty(&self, group: usize, strict: bool, seen @ [start, end]: [&Seen; 2]) -> bool {
        if end.defects[group] == 0 {
            return false;
        }
        let [before, change] = [&start.slopes, &end.changes].map(|sizes| self.around(sizes, group));
        let after = f64::from_bits(end.slopes[group]);
        self.outgrows(group, self.growth, seen)
            || (group == ALL && change > 3.0 * before + self.floor(ALL))
            || (strict && after > 1.05 * before + self.floor(group) && after > 2.0 * change)
    }
}

impl<S: Scheme, F: System, R: State<F::Vector>> Stepper<'_, S, F, R> {
    /// Makes a fixed step with `make`, whose stages have been chosen. If those rest on an estimate, the step is checked, and made
    /// again if it was unstable. When that does not help, the state is put back.
    #[inline(always)]
    pub(crate) fn checked_step(
        &mut self,
        step: Interval<RealOf<F>>,
        mut make: impl FnMut(&mut Self) -> Fallible<F, Report>,
    ) -> Fallible<F, Report> {
        if const { S::FAMILY.is_some() && !F::TRAITS.radius }
            && let (Some(family), true) = (S::FAMILY, self.vectors.chosen.estimates)
        {
            return self.until_stable(family, step, &mut make);
        }
        make(self)
    }

    fn until_stable(
        &mut self,
        family: Family,
        step: Interval<RealOf<F>>,
        make: &mut dyn FnMut(&mut Self) -> Fallible<F, Report>,
    ) -> Fallible<F, Report> {
        let (known, h) = (self.progress.controller, to_f64(step.h).abs());
        let (mut earlier, mut failure) = (None, ErrorKind::NotFinite);
        memory::reserve(self.f)?;
        memory::keep(self.f);
        for retakes in 0..=RETAKES {
            let (old, reach) = (self.keep_old()?, family.limit(self.vectors.chosen.stages));
            let report = make(self)?;
            match report.kept.then(|| self.is_stable(step, reach, old, (retakes, &mut earlier))) {
                Some(Ok(true)) => return Ok(report),
                Some(Ok(false)) => failure = ErrorKind::Unstable,
                // An unstable result may well be one that f refuses.
                Some(Err(refusal)) => failure = refusal,
                None => {}
            }
            copy(self.f.threads(), self.x, pair(self.vectors.work, old)?.0);
            self.put_back();
            self.resume_carry();
            self.progress.stats.rejected = self.progress.stats.rejected.wrapping_add(1);
            let wanted = 2.0 * reach / h;
            let found = match retakes {
                0 => self.estimate(end_of(step), h, wanted, 1.5).unwrap_or(wanted),
                _ => wanted,
            };
            let Some(stages) = family.covering(h * found.max(wanted)) else { break };
            self.vectors.set_stages::<S, F>(stages);
        }
        self.progress.controller = known;
        Err(failure)
    }

    /// Sees to it that the step leaves the old state in one register of the [`pair`], and returns which.
    fn keep_old(&mut self) -> Fallible<F, usize> {
        let work = &mut *self.vectors.work;
        if S::ORDER == 2 && work.len() == S::REGISTERS - 1 {
            self.vectors.chosen.recurrence = Recurrence::Keeping;
            return Ok(0);
        }
        copy(self.f.threads(), pair(work, 1)?.0, self.x);
        Ok(1)
    }

    /// Holds a step against what its method's polynomial allows, up to `reach` for `h` times the radius. `earlier` has the
    /// defects and changes of the last try that was not.
    fn is_stable(
        &mut self,
        step: Interval<RealOf<F>>,
        reach: f64,
        old: usize,
        (retakes, earlier): (usize, &mut Option<[Sizes; 2]>),
    ) -> Fallible<F, bool> {
        let start = self.see(step.start, step.h, old, false)?;
        let end = self.see(end_of(step), step.h, old, true)?;
        let bounds = self.bounds(reach, old, true, start.size.max(end.size))?;
        if (0..=ALL)
            .any(|group| bounds.is_faulty(group, retakes == 0 || group == ALL, [&start, &end]))
        {
            // f may have changed with time. That could also hide growth, so a first try is excused only as far as its change.
            let mut later = self.see(end_of(step), step.h, old, false)?;
            for group in 0..=ALL {
                let change = f64::from_bits(end.changes[group]) / bounds.growth;
                let most = if retakes > 0 { u64::MAX } else { change.to_bits() };
                later.defects[group] = start.defects[group].max(most.min(later.defects[group]));
                later.slopes[group] = start.slopes[group].max(later.slopes[group]);
            }
            let sizes = [end.defects, end.changes];
            // What more stages do not change is the problem's own growth.
            let is_own = |group: usize, earlier: &[Sizes; 2]| {
                let mut pairs = earlier
                    .iter()
                    .zip(&sizes)
                    .map(|(a, b)| [a[group], b[group]].map(f64::from_bits));
                pairs.all(|[then, now]| then <= 2.0 * now && now <= 2.0 * then)
            };
            let is_faulty = |group| bounds.is_faulty(group, retakes == 0, [&later, &end]);
            let is_new = |group| !earlier.as_ref().is_some_and(|earlier| is_own(group, earlier));
            // A group may hold only the rounding of its neighbours, which no stages would calm.
            let mut groups = if retakes < RETAKES { 0 } else { ALL }..=ALL;
            // Where the stiffness peaks within the step, an unstable try can grow only a little, or by chance as the last did.
            let has_grown = bounds.is_faulty(ALL, retakes < RETAKES, [&later, &end]);
            let most = reach * f64::from_bits(end.changes[ALL]);
            if groups.any(|group| is_faulty(group) && is_new(group))
                || (has_grown && self.image_of_change(step, old)? > most)
            {
                *earlier = Some(sizes);
                return Ok(false);
            }
            self.slope_into(
                (1 - old, true),
                end_of(step),
                Update::Set(weight::<F>(to_f64(step.h))),
            )?;
        }
        if (0..=ALL).any(|group| bounds.outgrows(group, 1.0, [&start, &end])) {
            // The old state is about to go, and nothing that follows makes the step worse.
            _ = self.follow_defect(step, reach, old, bounds.sizes[ALL]);
        }
        Ok(true)
    }

    /// Evaluates `h f` at the time `t`, for the `new` state or the old one, and measures its defect.
    fn see(&mut self, t: RealOf<F>, h: RealOf<F>, old: usize, new: bool) -> Fallible<F, Seen> {
        self.slope_into((1 - old, new), t, Update::Set(weight::<F>(to_f64(h))))?;
        let (old, slope) = pair(self.vectors.work, old)?;
        let ([mut defects, mut slopes, mut changes], mut size) = ([[0; GROUPS + 1]; 3], [0]);
        let numbers = cells::numbers::<F::Weight, _>;
        for ((before, after), slope) in numbers(old).zip(numbers(self.x)).zip(numbers(slope)) {
            let (own, change, defect) = (group(before), after - before, after - before - slope);
            // A small component that larger ones are raising grows as fast as it likes. One that is pulled back must not.
            let place = if new && defect * after.signum() <= 0.0 { ALL } else { own };
            note(&mut defects, place, defect);
            note(&mut slopes, place, slope);
            note(&mut changes, own, change);
            if change != 0.0 || slope != 0.0 {
                size[0] = before.abs().to_bits().max(size[0]);
            }
        }
        let [defects, slopes, changes] = [defects, slopes, changes].map(|sizes| self.joined(sizes));
        self.f.most(&mut size);
        Ok(Seen { defects, slopes, changes, size: size[0] })
    }

    /// The most by which `h f` differs between the old state and the new, at times all through the step.
    fn image_of_change(&mut self, step: Interval<RealOf<F>>, old: usize) -> Fallible<F, f64> {
        let (h, mut most) = (to_f64(step.h), [0]);
        for k in 0..TIMES {
            let t = step.start + step.lapse * from_f64((f64::from(k) + 0.5) / f64::from(TIMES));
            self.slope_into((1 - old, true), t, Update::Set(weight::<F>(h)))?;
            self.slope_into((1 - old, false), t, Update::Add(weight::<F>(-h)))?;
            let image = cells::numbers::<F::Weight, _>(pair(self.vectors.work, old)?.1);
            most[0] = image.map(|size| size.abs().to_bits()).fold(most[0], u64::max);
        }
        self.f.most(&mut most);
        Ok(f64::from_bits(most[0].min(f64::INFINITY.to_bits())))
    }

    /// The sizes over all processes, with each group's among those of all.
    fn joined(&mut self, mut sizes: Sizes) -> Sizes {
        self.f.most(&mut sizes);
        sizes[ALL] = sizes.into_iter().fold(0, u64::max);
        sizes
    }

    /// The bounds for groups that are drawn up by the old state, or else by the new one. `size` is that of the whole.
    fn bounds(&mut self, reach: f64, old: usize, by_old: bool, size: u64) -> Fallible<F, Bounds> {
        let x = if by_old { pair(self.vectors.work, old)?.0 } else { &*self.x };
        let (mut sizes, mut counts) = ([0; GROUPS + 1], [0_i64; GROUPS + 1]);
        for x in cells::numbers::<F::Weight, _>(x) {
            note(&mut sizes, group(x), x);
            counts[group(x)] += 1;
        }
        self.f.most(&mut sizes);
        self.f.partition().map(|ranks| ranks.sum(&mut counts));
        (sizes[ALL], counts[ALL]) = (size, counts.iter().sum());
        let spread = 4.0 + crate::math::powf(f64::from(self.vectors.chosen.stages), 0.5);
        Ok(Bounds {
            // The first defect of a smooth solution is as little as a fifth of the second at order 1.
            growth: if S::ORDER == 1 { 8.0 } else { 3.0 },
            noise: spread * to_f64(epsilon::<Field<F>>()) * (1.0 + reach),
            sizes,
            counts,
        })
    }

    /// Takes one turn of the power method from the second defect, and raises the estimate if that finds it too low.
    /// The other register of the pair holds `h f` of the new state, whose largest moving component has this `size`.
    fn follow_defect(
        &mut self,
        step: Interval<RealOf<F>>,
        reach: f64,
        old: usize,
        size: u64,
    ) -> Fallible<F> {
        let (h, bounds) = (to_f64(step.h), self.bounds(reach, old, false, size)?);
        let (mut defects, mut images) = ([0; GROUPS + 1], [0; GROUPS + 1]);
        let (near, slope) = pair(self.vectors.work, old)?;
        let numbers = cells::numbers::<F::Weight, _>;
        for ((before, after), slope) in numbers(near).zip(numbers(self.x)).zip(numbers(slope)) {
            note(&mut defects, group(after), after - before - slope);
        }
        // This takes half of what is stiffest out of the state, so it stays within f's domain.
        let share: Field<F> = from_f64(0.5 / reach);
        cells::combine::<F::Weight, _>(near, [self.x, slope], |_, [before, after, slope]| {
            after - (after - before - slope) * share
        });
        self.slope_into((1 - old, false), end_of(step), Update::Add(weight::<F>(-h)))?;
        for (after, image) in numbers(self.x).zip(numbers(pair(self.vectors.work, old)?.1)) {
            note(&mut images, group(after), image);
        }
        let [defects, images] = [defects, images].map(|sizes| self.joined(sizes));
        let shares =
            (0..=ALL).map(|k| (k, [bounds.around(&defects, k), f64::from_bits(images[k])]));
        let shares = shares.filter(|&(k, [defect, _])| defect > bounds.floor(k));
        let most =
            shares.map(|(_, [defect, image])| quotient(2.0 * image, defect)).fold(0.0, f64::max);
        if most > 0.9 {
            self.estimate(end_of(step), h.abs(), 1.2 * most * reach / h.abs(), 4.0)?;
        }
        Ok(())
    }
}

/// A time just before the end of a step, where f may jump or have no value.
fn end_of<T: crate::Real>(step: Interval<T>) -> T {
    step.start + step.lapse * from_f64(1.0 - 1.0 / 1_048_576.0)
}
