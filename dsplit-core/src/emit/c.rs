//! A header for C99 and C++.

use super::listing::{Array, Call, Listing, Precision, Routine, Statement, digits};
use crate::Compiled;

/// The declarations of a routine, and each of its statements.
fn pieces(
    routine: &Routine,
    name: &str,
    real: &str,
    precision: Precision,
) -> (String, Vec<String>) {
    let column =
        |array: &str, k: usize| if k == 0 { array.into() } else { format!("{array} + {k} * n") };
    let mut text = String::new();
    for (register, array) in routine.arrays.iter().enumerate() {
        let (constant, place) = match *array {
            Array::State => (if register == 0 { "" } else { "const " }, "x".into()),
            Array::Result => ("", "x_new".into()),
            Array::Error(k) => ("", column("error", k)),
            Array::Scratch(k) => ("", column("scratch", k)),
        };
        text += &format!("    {constant}{real} *const R{register} = {place};\n");
    }
    if !routine.arrays.contains(&Array::Scratch(0)) {
        text += "    (void)scratch;\n";
    }
    let statements =
        routine.statements(|x| literal(x, precision), |register| format!("r{register}[i]"));
    let statement = |Statement { comment, dst, sum, call }| {
        let mut text = format!("\n    /* {comment} */\n");
        if !sum.is_empty() {
            // f may reach the arrays in other ways too, so they are restricted only here.
            let sum = sum.join(if sum.len() > 2 { "\n                  " } else { " " });
            let read = (0..routine.arrays.len())
                .filter(|&k| k != dst && sum.contains(&format!("r{k}[i]")));
            let read =
                Vec::from_iter(read.map(|k| format!("*DSPLIT_RESTRICT r{k} = R{k}"))).join(", ");
            let read =
                if read.is_empty() { read } else { format!("        const {real} {read};\n") };
            text += &format!(
                "    {{\n        {real} *DSPLIT_RESTRICT r{dst} = R{dst};\n{read}        {name}_LOOP\n"
            );
            text += &format!(
                "        for (size_t i = 0; i < n; ++i)\n            r{dst}[i] = {sum};\n    }}\n"
            );
        }
        text.extend(call.map(|Call { time, alpha, src, beta }| {
            format!("    f({time}, {alpha}, R{src}, {beta}, R{dst}, n, user);\n")
        }));
        text
    };
    (text, statements.into_iter().map(statement).collect())
}

fn literal(x: f64, precision: Precision) -> String {
    digits(x, precision) + if precision == Precision::Single { "f" } else { "" }
}

/// The header, whose identifiers all start with `name`, or why there can be none.
pub fn header(compiled: &Compiled, name: &str, precision: Precision) -> Result<String, String> {
    let Listing { heading, constants, steps, trial, reversal } =
        Listing::new(compiled, name, precision)?;
    let real = if precision == Precision::Single { "float" } else { "double" };
    let constants: Vec<String> = constants
        .iter()
        .map(|(key, value)| format!("    {name}_{} = {value}", key.to_uppercase()))
        .collect();
    let (heading, constants) = (heading.join("\n * "), constants.join(",\n"));
    let arguments = format!("{name}_rhs f, void *user, size_t n, {real} t, {real} h");
    let body = |routine: &Routine| {
        let (declarations, statements) = pieces(routine, name, real, precision);
        declarations + &statements.concat()
    };
    let routine = |(title, purpose, routine): &(&str, String, Routine)| {
        format!(
            "
/* {purpose} scratch holds ({name}_REGISTERS - 1) * n numbers. The result is left in x. */
{name}_API void {name}_{title}({arguments}, {real} *x, {real} *scratch) {{
{}}}
",
            body(routine)
        )
    };
    let steps: String = steps.iter().map(routine).collect();
    let trial = trial.map(|trial| {
        format!(
            "
/* Tries a step from x, which it leaves alone. The result goes to x_new, and {name}_ESTIMATES estimates
 * of its error to error, n numbers each. scratch holds {name}_TRIAL_SCRATCH * n numbers. */
{name}_API void {name}_trial({arguments},
                                const {real} *x, {real} *x_new, {real} *error, {real} *scratch) {{
{}}}
",
            body(&trial)
        )
    });
    let adapt = reversal.map(|reversal| {
        let (declarations, statements) = pieces(&reversal.stages, name, real, precision);
        let cases: String = statements
            .iter()
            .enumerate()
            .map(|(k, text)| format!("    case {k}:{text}    break;\n"))
            .collect();
        let adapt = reversal.fill(include_str!("adapt.c"), |x| literal(x, precision));
        let limits = if precision == Precision::Single { "FLT" } else { "DBL" };
        format!(
            "
/* One stage of a step in two arrays, or one of those that undo it. */
static inline void {name}_stage_(int k, {arguments}, {real} *x, {real} *scratch) {{
{declarations}    switch (k) {{
{cases}    }}
}}
{}",
            adapt.replace("@REAL@", real).replace("@LIMITS@", limits).replace("@NAME@", name)
        )
    });
    Ok(format!(
        "/* {heading} */

#ifndef DSPLIT_{name}_H
#define DSPLIT_{name}_H

#include <float.h>
#include <stddef.h>

/* Define this as nothing in one source file, and another language can link the routines. */
#ifndef {name}_API
#define {name}_API static inline
#endif

#ifndef DSPLIT_RESTRICT
#ifdef __cplusplus
#define DSPLIT_RESTRICT __restrict
#else
#define DSPLIT_RESTRICT restrict
#endif
#endif

#if defined(_OPENMP) && _OPENMP >= 201511
#define {name}_LOOP _Pragma(\"omp parallel for simd if (parallel: n >= 32768)\")
#else
#define {name}_LOOP
#endif

#ifdef __cplusplus
extern \"C\" {{
#endif

enum {{
{constants}
}};

/* Sets y = beta * y + alpha * f(t, x), for n numbers. It must not read y when beta is 0. */
typedef void (*{name}_rhs)({real} t, {real} alpha, const {real} *x, {real} beta, {real} *y, size_t n, void *user);
{steps}{}{}
#ifdef __cplusplus
}}
#endif

#endif
",
        trial.unwrap_or_default(),
        adapt.unwrap_or_default()
    ))
}
