//! A module for Fortran 2008. Each routine is generic, for states of rank 1 to 3.

use super::listing::{Array, Call, Listing, Precision, Routine, Statement, digits};
use crate::Compiled;

/// What a module uses itself, and so cannot be called. Its other names are marked with `$` here, and give way to the module's.
const TAKEN: &str = "abs all alpha beta epsilon error f h huge i kind long max maxval merge min scratch selected_int_kind \
                     selected_real_kind size t tiny unused wp x x_new y";
const INDICES: [&str; 3] = ["i", "$j", "$k"];

/// The routines for states of one rank.
struct Rank<'a> {
    name: &'a str,
    rank: usize,
    precision: Precision,
}

impl Rank<'_> {
    fn suffix(&self) -> String {
        if self.rank == 1 { String::new() } else { format!("_{}d", self.rank) }
    }

    fn all(&self) -> String {
        [":"; 3][..self.rank].join(", ")
    }

    fn literal(&self, x: f64) -> String {
        digits(x, self.precision) + "_wp"
    }

    /// The declarations of a routine, and each of its statements. Loops are written out, as an assignment between sections of one
    /// array may allocate a copy.
    fn pieces(&self, routine: &Routine) -> (String, Vec<String>) {
        let (all, indices) = (self.all(), INDICES[..self.rank].join(", "));
        let place = |register: usize, index: &str| match routine.arrays[register] {
            Array::State => format!("x({index})"),
            Array::Result => format!("x_new({index})"),
            Array::Error(k) => format!("error({index}, {})", k + 1),
            Array::Scratch(k) => format!("scratch({index}, {})", k + 1),
        };
        let statements =
            routine.statements(|x| self.literal(x), |register| place(register, &indices));
        let loops = statements.iter().any(|statement| !statement.sum.is_empty());
        let mut head =
            if loops { format!("    integer(long) :: {indices}\n\n") } else { "\n".into() };
        head.extend(
            (0..routine.arrays.len())
                .map(|register| format!("    ! R{register} is {}.\n", place(register, &all))),
        );
        if !routine.arrays.contains(&Array::Scratch(0)) {
            head += "    associate (unused => scratch)\n    end associate\n";
        }
        let statement = |Statement { comment, dst, sum, call }| {
            let mut text = format!("\n    ! {comment}\n");
            if !sum.is_empty() {
                let assignment = format!("{} = {}\n", place(dst, &indices), sum.join(" &\n    "));
                let nested =
                    (1..).zip(&INDICES[..self.rank]).fold(assignment, |inner, (axis, index)| {
                        let inner: String =
                            inner.lines().map(|line| format!("  {line}\n")).collect();
                        format!("do {index} = 1, size(x, {axis}, kind=long)\n{inner}end do\n")
                    });
                text += &format!(
                    "    !$omp parallel do if (size(x, kind=long) >= 32768)\n{}",
                    super::indent(&nested)
                );
            }
            let call = call.map(|Call { time, alpha, src, beta }| {
                format!(
                    "    call f({time}, {alpha}, {}, {beta}, {})\n",
                    place(src, &all),
                    place(dst, &all)
                )
            });
            text + &call.unwrap_or_default()
        };
        (head, statements.into_iter().map(statement).collect())
    }

    fn interface(&self) -> String {
        let (name, suffix, all) = (self.name, self.suffix(), self.all());
        format!(
            "    subroutine {name}_rhs{suffix}(t, alpha, x, beta, y)
      import :: wp
      real(wp), intent(in) :: t, alpha, x({all}), beta
      real(wp), intent(inout) :: y({all})
    end subroutine
"
        )
    }

    fn routines(&self, Listing { steps, trial, reversal, .. }: &Listing) -> String {
        let (name, suffix, all) = (self.name, self.suffix(), self.all());
        let common =
            format!("    procedure({name}_rhs{suffix}) :: f\n    real(wp), intent(in) :: t, h");
        let arrays = format!("    real(wp), intent(inout) :: x({all}), scratch({all}, :)\n");
        let body = |routine: &Routine| {
            let (head, statements) = self.pieces(routine);
            head + &statements.concat()
        };
        let step = |(title, purpose, routine): &(&str, String, Routine)| {
            format!(
                "
  ! {purpose} scratch has {name}_registers - 1 columns. The result is left in x.
  subroutine {name}_{title}{suffix}(f, t, h, x, scratch)
{common}
{arrays}{}  end subroutine
",
                body(routine)
            )
        };
        let mut text: String = steps.iter().map(step).collect();
        text.extend(trial.as_ref().map(|trial| {
            format!(
                "
  ! Tries a step from x, which it leaves alone. The result goes to x_new, and estimates of its error to
  ! the {name}_estimates columns of error. scratch has {name}_trial_scratch columns.
  subroutine {name}_trial{suffix}(f, t, h, x, x_new, error, scratch)
{common}, x({all})
    real(wp), intent(inout) :: x_new({all}), error({all}, :), scratch({all}, :)
{}  end subroutine
",
                body(trial)
            )
        }));
        text.extend(reversal.as_ref().map(|reversal| {
            let (head, statements) = self.pieces(&reversal.stages);
            let cases: String = statements
                .iter()
                .enumerate()
                .map(|(k, text)| format!("    case ({k}){text}"))
                .collect();
            let adapt = reversal.fill(include_str!("adapt.f90"), |x| self.literal(x));
            format!(
                "{}
  ! One stage of a step in two arrays, or one of those that undo it.
  subroutine $stage{suffix}($which, f, t, h, x, scratch)
    integer, intent(in) :: $which
{common}
{arrays}{head}    select case ($which)
{cases}    end select
  end subroutine
",
                adapt.replace("@RANK@", &suffix).replace("@ALL@", &all).replace("@NAME@", name)
            )
        }));
        text
    }
}

/// Drops the marks, and lengthens each marked name that the module has too.
fn unmarked(source: &str, module: &str) -> String {
    let mut pieces = source.split('$');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let (word, rest) = piece.split_at(
            piece.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(piece.len()),
        );
        let mark = if word == "omp" { "$" } else { "" };
        format!(
            "{text}{mark}{word}{}{rest}",
            if mark.is_empty() && word.eq_ignore_ascii_case(module) { "_" } else { "" }
        )
    })
}

/// The module `name`, or why there can be none.
pub fn module(compiled: &Compiled, name: &str, precision: Precision) -> Result<String, String> {
    if TAKEN.split(' ').any(|taken| taken.eq_ignore_ascii_case(name)) {
        return Err(format!(
            "a Fortran module cannot be called `{name}`, which its own code uses: choose another with --name"
        ));
    }
    let listing @ Listing { heading, constants, steps, trial, reversal } =
        &Listing::new(compiled, name, precision)?;
    let (digits, ranks) = (
        if precision == Precision::Single { "6, 37" } else { "15, 307" },
        [1, 2, 3].map(|rank| Rank { name, rank, precision }),
    );
    let each = |title: &str| {
        ranks.each_ref().map(|rank| format!("{name}_{title}{}", rank.suffix())).join(", ")
    };
    let titles = steps
        .iter()
        .map(|(title, ..)| *title)
        .chain(trial.as_ref().map(|_| "trial"))
        .chain(reversal.as_ref().map(|_| "adapt"));
    let generic = |title| {
        format!(
            "\n  public :: {name}_{title}\n  interface {name}_{title}\n    module procedure {}\n  end interface\n",
            each(title)
        )
    };
    let control = reversal.as_ref().map(|_| {
        format!(
            "
  ! What error control keeps from call to call. Make one of the two tolerances, and a new one if f or x jumps.
  type, public :: {name}_control
    real(wp) :: relative, absolute
    ! The size of the next step, or at first a bound on that. Then how far the two arrays have lately parted within a step.
    real(wp) :: h = 0, spread = 0
    integer(long) :: steps = 0, rejected = 0
  end type
"
        )
    });
    let module = format!(
        "module {name}
  implicit none
  private
  public :: {}

  integer, parameter :: wp = selected_real_kind({digits}), long = selected_int_kind(18)
{}{}
  ! Each sets y = beta * y + alpha * f(t, x). It must not read y when beta is 0.
  abstract interface
{}  end interface
{}
contains
{}
end module
",
        each("rhs"),
        constants
            .iter()
            .map(|(key, value)| format!("  integer, parameter, public :: {name}_{key} = {value}\n"))
            .collect::<String>(),
        control.unwrap_or_default(),
        ranks.iter().map(Rank::interface).collect::<String>(),
        titles.map(generic).collect::<String>(),
        ranks.iter().map(|rank| rank.routines(listing)).collect::<String>(),
    );
    Ok(super::wrap::fortran(&format!("! {}\n\n{}", heading.join("\n! "), unmarked(&module, name))))
}
