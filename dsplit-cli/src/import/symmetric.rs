//! Splittings that papers print in a shorter form: as half of a palindrome, or as a method composed with its adjoint.

use super::cells::{Cell, near, sum};
use super::draft::{Draft, Standing};
use dsplit_core::name::Kind;

/// The splitting of these flows in turn. The first is of `b` if `lead` is 1.
fn splitting(flows: Vec<Cell>, lead: usize) -> Draft {
    let zero = flows[0].implied("0");
    let mut flows = [vec![zero.clone(); lead], flows].concat();
    flows.resize(flows.len().next_multiple_of(2), zero);
    let list = |first: usize| flows.iter().skip(first).step_by(2).cloned().collect();
    Draft::new(Kind::Splitting).list("a", list(0)).list("b", list(1))
}

/// The name that the file gives a flow.
fn name(place: usize) -> String {
    format!("{}{}", ["a", "b"][place % 2], place / 2 + 1)
}

/// The palindromes of which `a` and `b` could be the first half.
pub fn halves(a: &[Cell], b: &[Cell]) -> Vec<Draft> {
    // What follows the numbers is a formula that closes the sums, or a zero that ends the table.
    let [a, b] = [a, b].map(|list| {
        let list = &list[usize::from(list.first().is_some_and(Cell::is_zero))..];
        Vec::from_iter(list.iter().take_while(|cell| cell.is_number() && !cell.is_zero()).cloned())
    });
    let mut drafts = Vec::new();
    for (lead, [first, second]) in [[&a, &b], [&b, &a]].into_iter().enumerate() {
        if second.is_empty() || !(second.len()..=second.len() + 1).contains(&first.len()) {
            continue;
        }
        let given: Vec<Cell> = (0..first.len() + second.len())
            .map(|k| [first, second][k % 2][k / 2].clone())
            .collect();
        for missing in 0..3 {
            let mut half = given.clone();
            for left in (0..missing).rev() {
                let earlier: Vec<String> =
                    (half.len() % 2..half.len()).step_by(2).map(|k| name(k + lead)).collect();
                half.push(given[0].implied(format!(
                    "{}({})",
                    if left == 0 { "1 - 2*" } else { "1/2 - " },
                    earlier.join(" + ")
                )));
            }
            let back =
                Vec::from_iter((0..half.len() - 1).rev().map(|k| half[k].implied(name(k + lead))));
            let note = format!(
                "the lists are read as half of a symmetric splitting of {} flows",
                2 * half.len() - 1
            );
            drafts.push(splitting([half, back].concat(), lead).guessed(Standing::Yields, &note));
        }
    }
    drafts
}

/// The splittings of which these could be the weights of a method and its adjoint in turn, or half of them.
///
/// The last flow of each is of the same part as the first of the next, so the two are merged.
pub fn adjoints(weights: &[Cell]) -> Vec<Draft> {
    let mirrored = |half: Vec<Cell>| [half.clone(), half.into_iter().rev().collect()].concat();
    let readings = match sum(weights) {
        total if near(total, 1.0) && weights.len().is_multiple_of(2) => vec![weights.to_vec()],
        total if near(total, 0.5) => {
            vec![mirrored(weights.to_vec()), mirrored(weights.iter().rev().cloned().collect())]
        }
        _ => Vec::new(),
    };
    let read = |all: Vec<Cell>| {
        let merged = all
            .windows(2)
            .map(|pair| pair[0].implied(format!("{} + ({})", pair[0].text, pair[1].text)));
        let flows = [all[0].clone()].into_iter().chain(merged).chain(all.last().cloned()).collect();
        splitting(flows, 0).guessed(Standing::Prevails, "the weights are read as those of a method and its adjoint; --kind composition reads them as Strang steps")
    };
    readings.into_iter().map(read).collect()
}
