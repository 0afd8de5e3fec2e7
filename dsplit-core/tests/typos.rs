//! A wrong digit is found and named, and is not confused with a short table.

use dsplit_core::compile;

fn file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../schemes/{name}.json", env!("CARGO_MANIFEST_DIR")))
        .unwrap()
}

fn the_error(text: &str) -> String {
    let errors = compile(text).err().unwrap();
    assert_eq!(errors.len(), 1, "{errors:?}");
    errors[0].text()
}

#[test]
fn any_leading_digit_of_a2_is_traced() {
    let right = "0.353172906049774";
    for place in 2..12 {
        let mut wrong = right.as_bytes().to_vec();
        wrong[place] = b'0' + (wrong[place] - b'0' + 3) % 10;
        let error = the_error(
            &file("splitting/blanes-moan-4").replace(right, str::from_utf8(&wrong).unwrap()),
        );
        assert!(
            error.contains("has order 2, but claims order 4")
                && error.contains(&format!("a2 looks mistyped: with {right} ")),
            "{error}"
        );
    }
}

#[test]
fn typos_are_traced_in_every_kind() {
    let cases = [
        (
            "splitting/blanes-moan-6",
            "-0.188054853819569",
            "0.188054853819569",
            "a4",
            "-0.18805485381956",
        ),
        (
            "composition/kahan-li-8",
            "0.56116298177510838456196441",
            "0.56116928177510838456196441",
            "w2",
            "0.561162981775108384561964",
        ),
        (
            "williamson/carpenter-kennedy-4",
            "-567301805773/",
            "-567301806773/",
            "A2",
            "-0.4178904744998",
        ),
        ("williamson/stanescu-habashi-4", "0.4653797", "0.4635797", "B2", "0.4653"),
        (
            "van-der-houwen/kennedy-carpenter-lewis-5-c",
            "1183947748311/",
            "118394748311/",
            "a7",
            "0.1294",
        ),
        ("butcher/rk4", "[0, \"1/2\"]", "[0, \"1/3\"]", "A3_2", "0.5 "),
    ];
    for (name, right, wrong, culprit, likely) in cases {
        let text = file(name);
        assert!(text.contains(right), "{name}");
        let error = the_error(&text.replacen(right, wrong, 1));
        assert!(
            error.contains(&format!("{culprit} looks mistyped: with {likely}")),
            "{name}: {error}"
        );
    }
}

#[test]
fn a_short_table_names_the_tolerance_that_passes() {
    let short = file("splitting/blanes-moan-4")
        .replace("69643119565", "70")
        .replace("906049774", "91")
        .replace("08035771952", "08")
        .replace("106613362", "11")
        .replace("773179818", "77");
    for text in
        [file("williamson/stanescu-habashi-4"), file("williamson/bernardini-pirozzoli-2"), short]
    {
        let text = text.replace("\"tolerance\": 1e-6,", "");
        let error = the_error(&text);
        assert!(error.contains("too few digits"), "{error}");
        let advice = error.rsplit("with ").next().unwrap();
        assert!(compile(&text.replacen('{', &format!("{{{advice},"), 1)).is_ok(), "{advice}");
    }
}

#[test]
fn too_high_a_claim_is_no_typo() {
    let error = the_error(&file("butcher/rk4").replace("\"order\": 4", "\"order\": 5"));
    // The worst is 1/80, of the tree whose root has two chains of two.
    assert!(
        error.contains("has order 4, but claims order 5")
            && error.contains("1.3e-2")
            && error.contains("claim \"order\": 4"),
        "{error}"
    );
}

#[test]
fn independent_mistakes_come_together() {
    let errors = compile(
        r#"{"kind": "splitting", "order": 2, "nmae": "x", "a": ["1/0", "a9"], "b": ["b2", "b1"]}"#,
    )
    .unwrap_err();
    let expected =
        ["unknown key `nmae`", "division by zero", "unknown name `a9`", "cycle: b1 -> b2 -> b1"];
    assert!(
        errors.len() == 4
            && errors.iter().zip(expected).all(|(error, text)| error.message.contains(text)),
        "{errors:?}"
    );
}
