//! A quick guess at a tableau's order, to tell which of many lists belong together. The proof comes later.

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

pub fn times(rows: &[Vec<f64>]) -> Vec<f64> {
    rows.iter().map(|row| row.iter().sum()).collect()
}

/// The order to which the weights meet the conditions of the bushy and the tall trees. Those of an error must give 0 for each.
pub fn order(rows: &[Vec<f64>], weights: &[f64], is_error: bool) -> u32 {
    let (times, ones) = (times(rows), vec![1.0; rows.len()]);
    let (mut bushy, mut tall, mut factorial) = (ones.clone(), ones, 1.0);
    let holds = |nodes: &u32| {
        factorial *= f64::from(*nodes);
        // A table may have few digits, and the terms of an error are small.
        let size = if is_error {
            weights.iter().map(|x| x.abs()).sum::<f64>().min(1.0) * 1e-2
        } else {
            1.0
        };
        let near = |vector: &[f64], density: f64| {
            (dot(weights, vector) * density - f64::from(!is_error)).abs() < 1e-4 * size
        };
        let holds = near(&bushy, f64::from(*nodes)) && near(&tall, factorial);
        bushy.iter_mut().zip(&times).for_each(|(x, time)| *x *= time);
        tall = rows.iter().map(|row| dot(row, &tall)).collect();
        holds
    };
    if weights.len() > rows.len() {
        0
    } else {
        (1..=dsplit_core::limits::ORDER).take_while(holds).count() as u32
    }
}

/// Whether a row of this order could be a scheme's weights. The inner stages of a long tableau reach low orders too.
pub fn is_result(order: u32, stages: usize) -> bool {
    order > 2 && stages <= 3 * order as usize
}

/// The rough order of a scheme in Williamson's form.
pub fn williamson(a: &[f64], b: &[f64]) -> u32 {
    let (mut rows, mut increment) = (vec![Vec::new()], Vec::new());
    for (a, b) in a.iter().zip(b) {
        increment = increment.iter().map(|x| a * x).chain([1.0]).collect();
        let before = rows[rows.len() - 1].iter().chain(&[0.0]);
        rows.push(before.zip(&increment).map(|(x, d)| x + b * d).collect());
    }
    let weights = rows.pop().unwrap_or_default();
    order(&rows, &weights, false)
}

/// The rough order of a scheme in van der Houwen's form.
pub fn van_der_houwen(diagonal: &[f64], b: &[f64]) -> u32 {
    let rows =
        diagonal.iter().enumerate().map(|(i, a)| b.iter().take(i).chain([a]).copied().collect());
    order(&Vec::from_iter([Vec::new()].into_iter().chain(rows)), b, false)
}

/// The rough order in Wray's form, where a stage adds `own` of its slope, and each after the first also `last` of the slope before.
pub fn wray(last: &[f64], own: &[f64]) -> u32 {
    let weights = Vec::from_iter(own.iter().zip(last.iter().chain(&[0.0])).map(|(x, y)| x + y));
    van_der_houwen(&own[..last.len()], &weights)
}
