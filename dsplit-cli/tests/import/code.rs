//! Tables inside programs, and other conventions. The expected tableaus are the methods' own.

use crate::{assert_same, built_in, dsplit, import, numbers, refusal};
use serde_json::json;

#[test]
fn one_scheme_in_many_languages() {
    let wanted = import("i A B\n1 0 1/3\n2 -5/9 15/16\n3 -153/128 8/15", &[]);
    for text in [
        "static const double A[3] = {0.0, -5.0/9.0, -153.0/128.0};\nstatic const double B[3] = {1.0/3.0, 15.0/16.0, 8.0/15.0};",
        "const float rka[] = {0.0f, -5.0f/9.0f, -153.f/128.f},\n rkb[] = {1.0f/3.0f, 15.0f/16.0f, 8.0f/15.0f};",
        "real(dp), parameter :: alpha(3) = (/ 0.0_dp, -5.0_dp/9.0_dp, &\n & -153.0_dp/128.0_dp /)\nreal(dp), parameter :: beta(3) = [1.d0/3, 15.d0/16, 8.d0/15]",
        "      DATA A /0.D0, -0.5555555555555556D0,\n     &  -1.1953125D0/\n      DATA B /0.3333333333333333D0, 0.9375D0, 0.5333333333333333D0/",
        "rk4a = [0.0 ...\n -5/9 ...\n -153/128];\nrk4b = [1/3 ...\n 15/16 8/15];",
        "function table(T)\n A2 = convert(T, -5 // 9)\n A3 = convert(T, -153 // 128)\n B1 = convert(T, 1 // 3)\n B2 = T(15) / 16\n B3 = convert(T, big\"8\" / 15)\nend",
        "const A: [f64; 3] = [0.0, -5.0 / 9.0, -153.0_f64 / 128.0];\nconst B: [f64; 3] = [1.0 / 3.0, 15.0 / 16.0, 8.0 / 15.0];",
        "third = 1/3\nself._a = (0, -5*third**2, -153/128)\nself._b = (third, 15/16, 8/15)",
        // The term that `A` multiplies is subtracted.
        "A = [0, 5/9, 153/128]\nB = [1/3, 15/16, 8/15]",
        "i A B\n1 0 1/3\n2 5/9 15/16\n3 153/128 8/15",
    ] {
        let found = import(text, &[]);
        assert_same(&found, &wanted, 1e-15, text);
        assert_eq!(json!([found["kind"], found["order"]]), json!(["williamson", 3]), "{text}");
    }
    assert_eq!(numbers(&wanted["butcher"]["b"]), [1.0 / 6.0, 3.0 / 10.0, 8.0 / 15.0]);
}

#[test]
fn a_tableau_is_found_whatever_its_lists_are_called() {
    let rk4 = built_in("Rk4");
    for text in [
        "double K[4][4] = {{0}, {0.5}, {0, 0.5}, {0, 0, 1}};\ndouble w[4] = {1./6, 1./3, 1./3, 1./6};",
        "const double packed[] = {.5, 0., .5, 0., 0., 1.};\nconst double sums[] = {1./6., 1./3., 1./3., 1./6.};",
        "static double h[] = {.5, .5, 1.}, r3[] = {0, .5}, r4[] = {0, 0, 1};\nstatic double g1 = 1./6, g2 = 1./3, g3 = 1./3, g4 = 1./6;",
        "T->m[1][0] = REAL(0.5);\nT->m[2][1] = REAL(0.5);\nT->m[3][2] = REAL(1.0);\nT->v[0] = REAL(1.0)/6;\nT->v[1] = REAL(1.0)/3;\nT->v[2] = T->v[1];\nT->v[3] = T->v[0];",
        "\\begin{array}{c|cccc}\n0 \\\\[4pt]\n1/2 & 1/2 \\\\[4pt]\n1/2 & 0 & 1/2 \\\\[1ex]\n1 & 0 & 0 & 1 \\\\[4pt] \\hline\n & 1/6 & 1/3 & 1/3 & 1/6\n\\end{array}",
    ] {
        assert_same(&import(text, &[]), &rk4, 1e-15, text);
    }
}

#[test]
fn dead_code_is_passed_over() {
    let (heun, midpoint) = ("a21 = 1.0\nb1 = 0.5\nb2 = 0.5\n", "a21 = 0.5\nb1 = 0.0\nb2 = 1.0\n");
    let lined = |start: &str, text: &str| {
        String::from_iter(text.lines().map(|line| format!("{start}{line}\n")))
    };
    for (dead, live) in [
        (format!("/* old\n{heun}*/\n"), midpoint.into()),
        (format!("#if 0\n{heun}#endif\n"), midpoint.into()),
        (format!("#=\n{heun}=#\n"), midpoint.into()),
        (format!("%{{\n{heun}%}}\n"), midpoint.into()),
        (format!("\"\"\"\n{heun}\"\"\"\n"), midpoint.into()),
        (lined("C     ", heun), lined("      ", midpoint)),
        (lined("c     ", heun), lined("      ", midpoint)),
        (lined("*     ", heun), lined("      ", midpoint)),
    ] {
        for text in [format!("{dead}{live}"), format!("{live}{dead}")] {
            assert_eq!(import(&text, &[])["butcher"]["b"], json!([0.0, 1.0]), "{text}");
        }
        assert!(refusal(&dead, &[]).contains("no table"), "{dead}");
    }
}

#[test]
fn several_schemes_are_listed_and_each_sees_the_constants_before_it() {
    let text = "half = 1/2\ndef kutta():\n  A = [[0, 0, 0], [half, 0, 0], [-1, 2, 0]]\n  b = [1/6, 2/3, 1/6]\n\
                def ralston():\n  A = [[0, 0, 0], [half, 0, 0], [0, 3/4, 0]]\n  b = [2/9, 1/3, 4/9]\n";
    assert!(refusal(text, &[]).contains("--lines: 3-4, 6-7"));
    assert_eq!(import(text, &["--lines", "6-7"])["butcher"]["c"], json!([0.0, 0.5, 0.75]));
}

#[test]
fn two_lists_that_merely_add_up_are_no_splitting() {
    refusal("double shares[] = {0.25, 0.75};\ndouble odds[] = {0.4, 0.6};", &[]);
}

#[test]
fn the_weights_may_be_given_only_as_the_last_row() {
    let rows = "a21 = 1/2\na32 = 3/4\na41 = 2/9\na42 = 1/3\na43 = 4/9\n";
    for (more, embedded) in [
        ("", json!(null)),
        ("btilde1 = 5/72\nbtilde2 = -1/12\nbtilde3 = -1/9\nbtilde4 = 1/8", json!(2)),
    ] {
        let found = import(&format!("{rows}{more}"), &[]);
        assert_eq!(
            json!([found["order"], found["order_embedded"], found["evaluations"]]),
            json!([3, embedded, 3])
        );
        assert_eq!(numbers(&found["butcher"]["b"])[..3], [2.0 / 9.0, 1.0 / 3.0, 4.0 / 9.0]);
    }
}

#[test]
fn half_of_a_symmetric_splitting_is_mirrored() {
    let [a1, a2, a3, b1, b2] = [
        "0.07920369643119565",
        "0.353172906049774",
        "-0.04206508035771952",
        "0.209515106613362",
        "-0.143851773179818",
    ];
    for text in [
        format!(
            "\\begin{{equation}} \\label{{eq:BM4}}\n\\begin{{array}}{{llll}}\n a_1={a1}, &\n a_2={a2}, &\n a_3={a3}, & a_4=1-2(a_1+a_2+a_3),\\\\\n \
             b_1={b1}, &\n b_2={b2}, & b_3=\\frac12-(b_1+b_2),\n\\end{{array}}\n\\end{{equation}}"
        ),
        format!("a1 = {a1}\na2 = {a2}\na3 = {a3}\nb1 = {b1}\nb2 = {b2}"),
        format!("a = [{a1}, {a2}, {a3}, 0.21937695575349974]\nb = [{b1}, {b2}, 0.434336666566456]"),
    ] {
        assert_same(&import(&text, &[]), &built_in("BlanesMoan4"), 1e-14, &text);
    }
}

/// Each weight is a flow of S. Blanes and P. C. Moan (2002), less the weight before it.
#[test]
fn a_method_and_its_adjoint_share_their_flows() {
    let half = [
        "0.0792036964311957",
        "0.1303114101821663",
        "0.2228614958676077",
        "-0.3667132690474257",
        "0.3246481886897062",
        "0.1096884778767498",
    ];
    let whole = Vec::from_iter(half.iter().chain(half.iter().rev()).copied());
    for text in [half.join("\n"), whole.join("\n")] {
        let found = import(&text, &[]);
        assert_eq!(found["evaluations"], 13);
        assert_same(&found, &built_in("BlanesMoan4"), 1e-14, &text);
        assert!(dsplit(&["import", "mine.json"], &text).errors.contains("adjoint"));
    }
}

/// What each of the suggestions for a file of several schemes imports as: its order, and that of any estimate.
fn suggested(text: &str) -> serde_json::Value {
    let error = refusal(text, &[]);
    let ranges = error.split_once("--lines: ").unwrap().1.trim().split(", ");
    let orders = |found: serde_json::Value| json!([found["order"], found["order_embedded"]]);
    ranges.map(|range| orders(import(text, &["--lines", range]))).collect()
}

#[test]
fn each_suggestion_is_a_whole_scheme() {
    let heun = "a = [[0, 0], [1, 0]]\n  b = [1/2, 1/2]\n  bhat = [1, 0]";
    let kutta = "a = [[0, 0, 0], [1/2, 0, 0], [-1, 2, 0]]\n  b = [1/6, 2/3, 1/6]";
    let classes =
        |first: &str, second: &str| format!("class A:\n  {first}\nclass B:\n  {second}\n");
    let pair = |estimate| format!("{kutta}\n  bhat = {estimate}");
    assert_eq!(suggested(&classes(heun, &pair("[0, 1, 0]"))), json!([[2, 1], [3, 2]]));
    assert_eq!(
        suggested(&classes(&pair("[0, 1, 0]"), &pair("[1/4, 1/2, 1/4]"))),
        json!([[3, 2], [3, 2]])
    );
}

#[test]
fn no_branch_of_a_program_goes_unmentioned() {
    let classical =
        "a(2,1) = 0.5d0\n a(3,2) = 0.5d0\n a(4,3) = 1.d0\n b = [1.d0/6, 1.d0/3, 1.d0/3, 1.d0/6]";
    let branches =
        |first: &str| format!("if (n == 3) then\n {first}\nelse\n {classical}\nend if\n");
    for (first, order) in [
        ("adt = [8.d0/15, 5.d0/12, 3.d0/4]\n bdt = [0.d0, -17.d0/60, -5.d0/12]", 3),
        ("p(2,1) = 0.5d0\n p(3,1) = 0.5d0\n p(3,2) = 0.5d0\n w = [1.d0/3, 1.d0/3, 1.d0/3]", 2),
        ("a(2,1) = 0.5d0\n a(3,1) = -1.d0\n a(3,2) = 2.d0\n b = [1.d0/6, 2.d0/3, 1.d0/6]", 3),
    ] {
        assert_eq!(suggested(&branches(first)), json!([[order, null], [4, null]]), "{first}");
    }
    let mistyped = branches("a(2,1) = 0.7d0\n a(3,2) = 2.d0\n b = [1.d0/6, 2.d0/5, 1.d0/6]");
    assert!(
        dsplit(&["import", "mine.json"], &mistyped)
            .errors
            .contains("lines 2-4 give the same lists")
    );
}

#[test]
fn wrays_form_is_read_in_either_order_and_without_its_zero() {
    for text in [
        "gam = [8./15, 5./12, 3./4]\nzet = [0., -17./60, -5./12]",
        "double rho[] = {-17./60, -5./12}, g[] = {8./15, 5./12, 3./4};",
        "k gamma zeta\n1 8/15 0\n2 5/12 -17/60\n3 3/4 -5/12",
        "8/15 0\n5/12 -17/60\n3/4 -5/12",
    ] {
        let found = import(text, &[]);
        assert_eq!(
            json!([found["order"], found["butcher"]["b"]]),
            json!([3, [0.25, 0.0, 0.75]]),
            "{text}"
        );
    }
}

#[test]
fn another_tools_json_is_imported_and_a_slip_in_ours_is_still_explained() {
    let lists = r#""A": [["0","0","0"],["1/2","0","0"],["-1","2","0"]], "b": ["1/6","2/3","1/6"]"#;
    for keys in [
        r#""title": "Kutta""#,
        r#""kind": "explicit", "order": 3, "url": "http://a.b/#c = [1, 2]""#,
    ] {
        for text in
            [format!("{{{keys}, {lists}}}"), format!("{{\n{keys},\n\"tableau\": {{{lists}}}\n}}")]
        {
            let found = import(&text, &[]);
            assert_eq!(
                json!([found["order"], found["butcher"]["c"]]),
                json!([3, [0.0, 0.5, 1.0]]),
                "{text}"
            );
        }
    }
    assert!(refusal(&format!(r#"{{"order": 4, {lists}}}"#), &[]).contains("order 4"));
    assert!(
        refusal(&format!(r#"{{"kind": "butcher", "order": 3, "colour": 1, {lists}}}"#), &[])
            .contains("colour")
    );
}
