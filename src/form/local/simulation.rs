//! The builder of a simulation: its grid, its coefficients, what it does once a stage, and its passes.

use super::edge::{Edge, Ends};
use super::passes::{Measure, Pass, Passes};
use super::reductions::{Reducing, Reduction};
use super::site::{Reach, Site};
use crate::scalar::{Element, Plain, Real};
use alloc::{borrow::Cow, boxed::Box};
use core::marker::PhantomData;

/// The start of a right-hand side for cells `E` of real or complex fields, on a grid of one to three axes.
///
/// It does what [`grid`](crate::rhs::grid) does, and adds coefficients that vary in space, kernels in
/// passes, sources, receivers, a limiter, and a wave speed for [`pace::cfl`](crate::pace::cfl). Its
/// clock is an `f64`, also where the fields are `f32`. Every axis is periodic until it is given a
/// [`boundary`](crate::rhs::Tiled::boundary).
///
/// ```
/// use dsplit::rhs::{Reach, Simulation};
/// use dsplit::{Boundary, Integrator, Rule, schemes::CarpenterKennedy4};
///
/// // Heat in a rod of two materials. Each face's flux is computed once.
/// let conductivity: Vec<f64> = (0..40).map(|i| if i < 20 { 1.0 } else { 0.25 }).collect();
/// let rod = Simulation::<f64>::on([40])
///     .coefficients(conductivity)
///     .pass(Reach::<0, 1>, |s| {
///         let (k0, k1) = (s.coefficients([0]), s.coefficients([1]));
///         2.0 * k0 * k1 / (k0 + k1) * (s.cell([0]) - s.cell([1]))
///     })
///     .derivative(Reach::<1, 0>, |s| s.passed([-1]) - s.passed([0]))
///     .boundary(0, Boundary::all(Rule::Dirichlet(1.0)), Boundary::all(Rule::Dirichlet(0.0)));
///
/// let mut run = Integrator::new(CarpenterKennedy4, rod, 0.0, vec![0.0; 40]);
/// run.advance(10_000.0, 1.0)?;
/// // In the steady state, a hundredth flows through each face.
/// assert!((run.state()[0] - 0.995).abs() < 1e-6);
/// # Ok::<(), dsplit::Error>(())
/// ```
pub struct Simulation<E>(PhantomData<E>);

impl<E> Simulation<E> {
    /// On a grid of this shape. The state is its cells in row-major order.
    pub fn on<'a, W: Real, const D: usize>(shape: [usize; D]) -> Draft<'a, E, W, D>
    where
        E: Element<W>,
    {
        const { assert!(1 <= D && D <= 3, "a simulation has one, two or three axes") };
        let ends = core::array::from_fn(|_| Ends::new([Edge::Periodic; 2]));
        Draft {
            shape,
            ends,
            coefficients: None,
            numeric: true,
            input: (),
            each_stage: Box::new(|_, _| ()),
            passes: (),
            number: PhantomData,
        }
    }
}

type EachStage<I, S> = Box<dyn Fn(f64, &I) -> S + Send + Sync>;

/// A [`Simulation`] that still lacks its [`derivative`](Self::derivative).
///
/// Its cells `E` hold numbers `W`. It has `D` axes, coefficients `C`, an input `I`, stage values `S` and passes `P`.
#[must_use]
pub struct Draft<'a, E: 'static, W, const D: usize, C: Clone = [W; 0], I = (), S = (), P = ()> {
    pub(crate) shape: [usize; D],
    pub(crate) ends: [Ends<'static, f64, E, [isize; D]>; D],
    pub(crate) coefficients: Option<Cow<'a, [C]>>,
    /// Whether the coefficients are fields of the cells' own numbers.
    pub(crate) numeric: bool,
    pub(crate) input: I,
    pub(crate) each_stage: EachStage<I, S>,
    pub(crate) passes: P,
    number: PhantomData<W>,
}

impl<'a, E, W: Real, const D: usize, I, S> Draft<'a, E, W, D, [W; 0], I, S> {
    /// Gives each cell fields that no step changes: a `Vec` or a slice, laid out as the state is.
    ///
    /// They travel with the tile, and kernels read them with [`Site::coefficients`]. Beyond an edge
    /// they follow its rule: see [`Boundary::coefficients`](crate::Boundary::coefficients). On MPI ranks, each gives its own.
    pub fn coefficients<C: Element<W, Number = W>>(
        self,
        values: impl Into<Cow<'a, [C]>>,
    ) -> Draft<'a, E, W, D, C, I, S> {
        self.holding(values.into(), true)
    }

    /// Gives each cell a value of any [`Plain`] type that no step changes: a `bool` mask, a `u8` material, `f32` beside `f64` cells, or a tuple or struct of such.
    ///
    /// They are stored as they are given. Beyond an edge that is not periodic, they are mirrored.
    ///
    /// ```
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Integrator, schemes::Rk4};
    ///
    /// let solid = Vec::from_iter((0..8).map(|i| i == 3));
    /// let f = Simulation::<f64>::on([8])
    ///     .plain_coefficients(solid)
    ///     .derivative(Reach::<0, 0>, |s| if s.coefficients([0]) { 0.0 } else { 1.0 });
    /// let mut run = Integrator::new(Rk4, f, 0.0, vec![0.0; 8]);
    /// run.advance(1.0, 0.5)?;
    /// run.coefficients_mut()[3] = false;
    /// run.advance(3.0, 0.5)?;
    /// assert!((run.state()[3] - 2.0).abs() < 1e-14);
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    pub fn plain_coefficients<C: Plain>(
        self,
        values: impl Into<Cow<'a, [C]>>,
    ) -> Draft<'a, E, W, D, C, I, S> {
        self.holding(values.into(), false)
    }

    pub(crate) fn holding<C: Clone>(
        self,
        values: Cow<'a, [C]>,
        numeric: bool,
    ) -> Draft<'a, E, W, D, C, I, S> {
        let Self { shape, ends, input, each_stage, passes, number, .. } = self;
        Draft {
            shape,
            ends,
            coefficients: Some(values),
            numeric,
            input,
            each_stage,
            passes,
            number,
        }
    }
}

impl<'a, E, W, const D: usize, C: Clone> Draft<'a, E, W, D, C> {
    /// Calls `value(t, &input)` once for each stage, and shows kernels the result as [`Site::stage`].
    ///
    /// This is the place for whatever depends on time alone. Change the input between steps with
    /// [`input_mut`](crate::Integrator::input_mut), or give `()` if there is none.
    pub fn each_stage<I, S>(
        self,
        input: I,
        value: impl Fn(f64, &I) -> S + Send + Sync + 'static,
    ) -> Draft<'a, E, W, D, C, I, S> {
        let Self { shape, ends, coefficients, numeric, passes, number, .. } = self;
        Draft {
            shape,
            ends,
            coefficients,
            numeric,
            input,
            each_stage: Box::new(value),
            passes,
            number,
        }
    }
}

impl<'a, E, W: Real, const D: usize, C: Clone, I, S> Draft<'a, E, W, D, C, I, S> {
    /// Reduces `N` terms over all cells of each value that f is evaluated on. The passes and the derivative read the results with [`Site::reduced`].
    ///
    /// The kernel gives the terms of one cell, and reads no other. It runs while a stage is written. Each evaluation then
    /// takes a pass over memory, and the scheme's registers are held in full.
    ///
    /// ```
    /// use dsplit::rhs::{Reach, Simulation};
    /// use dsplit::{Integrator, Reduction, schemes::Rk4};
    ///
    /// // Each cell relaxes towards the mean of all.
    /// let f = Simulation::<f64>::on([4])
    ///     .reductions([Reduction::Mean], |s| [s.cell([0])])
    ///     .derivative(Reach::<0, 0>, |s| s.reduced()[0] - s.cell([0]));
    /// let mut run = Integrator::new(Rk4, f, 0.0, vec![0.0, 1.0, 2.0, 5.0]);
    /// run.advance(30.0, 0.5)?;
    /// assert!(run.state().iter().all(|x| (x - 2.0).abs() < 1e-11));
    /// # Ok::<(), dsplit::Error>(())
    /// ```
    #[expect(clippy::type_complexity, reason = "it holds the type of each closure")]
    pub fn reductions<K, const N: usize>(
        self,
        kinds: [Reduction; N],
        terms: K,
    ) -> Draft<'a, E, W, D, C, I, S, Reducing<Measure<K, [W; N], N>, W, N>>
    where
        K: Fn(Site<'_, E, D, C, S, [W; 0]>) -> [W; N],
    {
        self.then(|()| Reducing { terms: Measure::new(terms), kinds, values: [W::zero(); N] })
    }
}

impl<'a, E, W, const D: usize, C: Clone, I, S, P> Draft<'a, E, W, D, C, I, S, P> {
    pub(crate) fn then<Q>(self, add: impl FnOnce(P) -> Q) -> Draft<'a, E, W, D, C, I, S, Q> {
        let Self { shape, ends, coefficients, numeric, input, each_stage, passes, number } = self;
        Draft { shape, ends, coefficients, numeric, input, each_stage, passes: add(passes), number }
    }
}

impl<'a, E: Element<W>, W: Real, const D: usize, C: Clone, I, S, P: Passes<W, E, D, C, S>>
    Draft<'a, E, W, D, C, I, S, P>
{
    /// Adds a kernel whose result the next one reads with [`Site::passed`], such as a flux or a gradient.
    ///
    /// The result is a number, an array or a struct, as a cell is. It lives only in the tile.
    pub fn pass<K, O, const LOW: usize, const HIGH: usize>(
        self,
        _: Reach<LOW, HIGH>,
        kernel: K,
    ) -> Draft<'a, E, W, D, C, I, S, Pass<P, K, O, LOW, HIGH>>
    where
        K: Fn(Site<'_, E, D, C, S, P::Result, P::Reduced>) -> O,
        O: Element<W, Number = E::Number>,
    {
        self.then(|passes| Pass::new(passes, kernel))
    }
}
