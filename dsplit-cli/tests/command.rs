//! The command, as a user runs it.

mod support;

use serde_json::{Value, json};
use support::dsplit;

const STRANG: &str = r#"{"kind": "splitting", "order": 2, "a": [0.5, 0.5], "b": [1, 0]}"#;

#[test]
fn check_gives_the_tableau_of_strangs_method() {
    let report: Value =
        serde_json::from_str(&dsplit(&["check", "mine.json", "--json"], STRANG).out).unwrap();
    let summary = ["kind", "order", "evaluations", "registers", "order_structure", "stage_times"]
        .map(|key| report[key].clone());
    assert_eq!(json!(summary), json!(["splitting", 2, 3, 2, 5, [0.0, 1.0]]));
    assert_eq!(
        report["butcher"],
        json!({"A": [[0.0, 0.0, 0.0], [0.5, 0.0, 0.0], [0.0, 1.0, 0.0]], "b": [0.25, 0.5, 0.25], "c": [0.0, 0.5, 1.0]})
    );
}

#[test]
fn check_and_plot_know_the_stabilised_methods() {
    for (name, order, limit) in
        [("Rkl1:4", 1, 20.0), ("rkl2:10", 2, 54.0), ("Rkl2", 2, 44.0), ("Rkc2:25", 2, 407.7)]
    {
        let report: Value =
            serde_json::from_str(&dsplit(&["check", name, "--json"], "").out).unwrap();
        let [used, found] =
            ["radius_limit", "real_stability_limit"].map(|key| report[key].as_f64().unwrap());
        assert!(
            report["order"] == order
                && (used - limit).abs() < 0.05
                && (used - 1e-6..1.1 * used).contains(&found),
            "{report}"
        );
    }
    assert!(dsplit(&["check", "Rkl2:25"], "").out.contains("324.0000"));
    assert_eq!(dsplit(&["plot", "Rkl2:5", "Rk4", "-o", "out.svg"], "").status, 0);
    for arguments in
        [["check", "Rkl2:1"], ["check", "Rkc2:many"], ["check", "Rkl1:99999"], ["expand", "Rkl2"]]
    {
        let outcome = dsplit(&arguments, "");
        assert!(outcome.status == 1 && outcome.errors.contains("sta"), "{}", outcome.errors);
    }
}

#[test]
fn check_prints_a_report() {
    insta::assert_snapshot!(dsplit(&["check", "BlanesMoan4"], "").out);
}

#[test]
fn an_unsound_file_exits_with_1_and_says_where() {
    let text = "{\"kind\": \"splitting\", \"order\": 2,\n \"a\": [0.5, 0.5],\n \"b\": [0.9991, 0]}";
    let outcome = dsplit(&["check", "mine.json", "--json"], text);
    let report: Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!(
        json!([
            outcome.status,
            report["sound"],
            report["errors"][0]["line"],
            report["errors"][0]["column"]
        ]),
        json!([1, false, 3, 8])
    );
    insta::assert_snapshot!(outcome.errors);
    for broken in ["", "{", "{\"a\": \"é", "\n\n"] {
        assert_eq!(dsplit(&["expand", "mine.json"], broken).status, 1);
    }
    let missing = dsplit(&["check", "absent.json"], "");
    assert!(missing.status == 1 && missing.errors.contains("looked for"));
}

#[test]
fn wrong_usage_exits_with_2_and_writes_nothing() {
    for arguments in [
        &[][..],
        &["check"],
        &["frobnicate"],
        &["plot", "mine.json"],
        &["expand", "mine.json", "--language", "c", "-o", "mine.json"],
        &["expand", "mine.json", "--language", "c", "--name", "4th order"],
        &["expand", "mine.json", "--precision", "single"],
        &["plot", "Rk4", "-o", "mine.json"],
    ] {
        let outcome = dsplit(arguments, STRANG);
        assert_eq!(outcome.status, 2, "{arguments:?}");
        assert_eq!(
            std::fs::read_to_string(outcome.folder.path().join("mine.json")).unwrap(),
            STRANG
        );
    }
}

#[test]
fn expand_prints_the_generated_code() {
    for name in ["Strang2", "Williamson3", "KennedyCarpenterLewis3", "Rk4"] {
        insta::assert_snapshot!(format!("expand_{name}"), dsplit(&["expand", name], "").out);
    }
}

#[test]
fn list_gives_the_published_figures() {
    let list: Vec<Value> = serde_json::from_str(&dsplit(&["list", "--json"], "").out).unwrap();
    let figure = |name: &str, key: &str| {
        list.iter().find(|entry| entry["name"] == name).unwrap()[key].as_f64().unwrap()
    };
    for (name, limit) in [("BlanesMoan4", 0.25), ("CarpenterKennedy4", 0.67), ("Rk4", 0.71)] {
        assert!((figure(name, "imag_stability_limit_1e-4_per_evaluation") - limit).abs() < 5e-3);
    }
    for (name, error) in [
        ("BlanesMoan4", 1.516),
        ("Rk4", 1.388),
        ("BlanesMoan6", 3.590),
        ("BlanesEscorihuela6", 3.766),
        ("Butcher6", 2.916),
        ("KahanLi8", 9.871),
    ] {
        assert!((figure(name, "effective_error") - error).abs() < 5e-4, "{name}");
    }
}

#[test]
fn text_from_a_file_stays_text() {
    let name = r#""name": "</text><script>&\u001b[31m\u202e", "note": "*/\n```\npanic!()\n```","#;
    let hostile = STRANG.replacen('{', &format!("{{{name}"), 1);
    let broken = "{\"kind\": \"\u{1b}[31m\u{202e}\", \"\u{1b}]0;x\": 1}";
    for (command, text) in [("check", hostile.as_str()), ("expand", &hostile), ("check", broken)] {
        let outcome = dsplit(&[command, "mine.json"], text);
        assert!(!(outcome.out + &outcome.errors).contains(['\u{1b}', '\u{202e}']));
    }
    let code = dsplit(&["expand", "mine.json"], &hostile).out;
    assert!(
        code.contains(r"/// \</text\>\<script\>") && code.contains(r"Note: \*/ \`\`\` panic!()"),
        "{code}"
    );

    let outcome = dsplit(&["plot", "mine.json", "Rk4", "-o", "out.svg"], &hostile);
    let svg = std::fs::read_to_string(outcome.folder.path().join("out.svg")).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().all(|node| !node.has_tag_name("script")));
    assert!(
        document
            .descendants()
            .any(|node| node.text().is_some_and(|text| text.contains("</text><script>&")))
    );
}

#[test]
fn the_manuals_catalogue_is_current() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/catalogue.md"))
            .unwrap();
    assert!(
        page.replace('\r', "").contains(&dsplit(&["list"], "").out),
        "paste the output of `dsplit list` into docs/catalogue.md"
    );
}

#[test]
fn the_json_keys_of_the_first_release_stay() {
    const REPORT: &str = "name source note kind complex order order_measured order_u order_v \
        order_average order_embedded order_guard order_linear order_structure evaluations registers \
        tolerance max_residual next_order_residual error_norm effective_error real_stability_limit \
        imag_stability_limit imag_stability_limit_1e-4 real_stability_limit_per_evaluation \
        imag_stability_limit_per_evaluation imag_stability_limit_1e-4_per_evaluation stage_times";
    let run =
        |arguments, text| serde_json::from_str::<Value>(&dsplit(arguments, text).out).unwrap();
    let checked = run(&["check", "KennedyCarpenterLewis4", "--json"], "");
    let refused = run(&["check", "mine.json", "--json"], "{}");
    for (object, keys) in [
        (&checked, REPORT),
        (&checked, "sound coefficients"),
        (&checked["butcher"], "A b c b_hat"),
        (&refused, "sound"),
        (&refused["errors"][0], "file line column message notes help"),
    ] {
        assert_eq!(keys.split(' ').find(|&key| object.get(key).is_none()), None);
    }
}

#[test]
fn expand_writes_c_and_fortran_for_real_schemes() {
    for language in ["c", "fortran"] {
        let expand = |file| dsplit(&["expand", file, "--language", language], STRANG);
        insta::assert_snapshot!(format!("expand_{language}"), expand("mine.json").out);
        let complex = expand("BlanesEscorihuelaComplex4");
        assert!(complex.status == 1 && complex.errors.contains("complex coefficients"));
    }
}

#[test]
fn the_manual_shows_the_step_that_is_emitted() {
    let page =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/own-arrays.md"))
            .unwrap();
    let shown = page.split("```text").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(
        shown.contains("fn step")
            && words(&dsplit(&["expand", "Strang2"], "").out).contains(&words(shown))
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("step.rs");
    std::fs::write(&path, "old").unwrap();
    // The limit on a file's size stands for a disk that fills.
    let script = r#"trap '' XFSZ; ulimit -f 1; exec "$0" expand BlanesMoan4 -o step.rs"#;
    let mut shell = std::process::Command::new("sh");
    let outcome = shell
        .args(["-c", script, env!("CARGO_BIN_EXE_dsplit")])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&outcome.stderr).contains("cannot write step.rs: File too large"),
        "{outcome:?}"
    );
    assert_eq!(std::fs::read_to_string(path).unwrap(), "old");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}
