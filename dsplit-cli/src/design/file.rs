//! The winner as a coefficient file.

use super::options::Options;
use super::polish::DECIMALS;
use dsplit_core::number::Number;
use serde_json::json;

pub fn text(options: &Options, unknowns: &[Number], starts: u64) -> String {
    let goal = &options.goal;
    let stages = goal.evaluations.div_ceil(2);
    let list = |first: usize| -> Vec<String> {
        unknowns.iter().skip(first).step_by(2).map(|x| x.to_decimal(DECIMALS)).collect()
    };
    let (a, mut b) = (list(0), list(1));
    let odd = goal.evaluations % 2 == 1;
    if odd && !goal.symmetric {
        b.push("0".into());
    }
    let name = format!("D-splitting of order {} with {} evaluations", goal.order, goal.evaluations);
    let mut file = json!({
        "name": options.name.clone().unwrap_or(name),
        "source": "found by dsplit design",
        "note": options.command(starts),
        "kind": "splitting",
        "order": goal.order,
        "tolerance": 1e-40,
        "stages": stages,
        "a": a,
        "b": b,
    });
    if goal.symmetric {
        file["symmetry"] =
            if odd { json!("aba") } else { json!([format!("b_{{{}-i}} = a_i", stages + 1)]) };
    }
    format!("{file:#}\n")
}
