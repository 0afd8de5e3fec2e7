//! Importing a text, and comparing what comes of it.

mod code;
#[path = "../support/mod.rs"]
mod support;
mod tables;

use serde_json::Value;
use support::dsplit;

fn import(text: &str, flags: &[&str]) -> Value {
    let outcome = dsplit(&[&["import", "mine.json"], flags].concat(), text);
    assert_eq!(outcome.status, 0, "{text}\n{}", outcome.errors);
    let checked = dsplit(&["check", "mine.json", "--json"], &outcome.out);
    serde_json::from_str(&checked.out).unwrap()
}

fn refusal(text: &str, flags: &[&str]) -> String {
    let outcome = dsplit(&[&["import", "mine.json", "-o", "out.json"], flags].concat(), text);
    assert_eq!(outcome.status, 1, "{text}\n{}{}", outcome.out, outcome.errors);
    assert!(!outcome.folder.path().join("out.json").exists());
    outcome.errors
}

fn built_in(name: &str) -> Value {
    serde_json::from_str(&dsplit(&["check", name, "--json"], "").out).unwrap()
}

fn numbers(list: &Value) -> Vec<f64> {
    match list {
        Value::Array(items) => items.iter().flat_map(numbers).collect(),
        number => number.as_f64().into_iter().collect(),
    }
}

#[track_caller]
fn assert_same(found: &Value, wanted: &Value, within: f64, text: &str) {
    assert_eq!(found["order"], wanted["order"], "{text}");
    for key in ["A", "b", "b_hat"] {
        let [x, y] = [found, wanted].map(|report| numbers(&report["butcher"][key]));
        assert!(
            x.len() == y.len() && x.iter().zip(&y).all(|(x, y)| (x - y).abs() <= within),
            "{key} of\n{text}\n{x:?}\n{y:?}"
        );
    }
}
