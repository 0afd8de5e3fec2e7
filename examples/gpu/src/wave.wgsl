// The wave equation on a periodic grid of unit cells. A cell is the height and its rate.
// `device.rs` puts the constants, the registers, `load` and `store` before this text.

struct Term {
    weight: f64,
    first: u32,
    // The register that is taken from it, or NONE.
    less: u32,
}

struct Operation {
    terms: array<Term, MAX_TERMS>,
    gain: f64,
    time: f64,
    relative: f64,
    absolute: f64,
    count: u32,
    written: u32,
    source: u32,
}

const NONE = 0xffffffffu;

@group(0) @binding(0) var<storage, read> op: Operation;
@group(0) @binding(1) var<storage, read_write> largest: atomic<u32>;

fn height(row: u32, column: u32) -> f64 {
    return load(op.source, row % ROWS * COLUMNS + column % COLUMNS).x;
}

// The right-hand side, with a push that dies away in the first cell.
fn f(cell: u32) -> vec2<f64> {
    let row = cell / COLUMNS + ROWS;
    let column = cell % COLUMNS + COLUMNS;
    let here = load(op.source, cell);
    let around = height(row - 1, column) + height(row + 1, column) + height(row, column - 1) + height(row, column + 1);
    let push = select(0.0lf, 1.0lf / (1.0lf + op.time * op.time), cell == 0);
    return vec2(here.y, around - 4.0lf * here.x + push);
}

fn total(cell: u32) -> vec2<f64> {
    var sum = vec2(0.0lf);
    for (var k = 0u; k < op.count; k++) {
        var value = load(op.terms[k].first, cell);
        if op.terms[k].less != NONE {
            value -= load(op.terms[k].less, cell);
        }
        sum += op.terms[k].weight * value;
    }
    return sum;
}

// A whole stage of any scheme is this one kernel.
@compute @workgroup_size(GROUP)
fn stage(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < ROWS * COLUMNS {
        store(op.written, id.x, total(id.x) + op.gain * f(id.x));
    }
}

@compute @workgroup_size(GROUP)
fn combine(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < ROWS * COLUMNS {
        store(op.written, id.x, total(id.x));
    }
}

// The bits of sizes are in the order of the sizes, and those of a NaN are above all.
@compute @workgroup_size(GROUP)
fn norm(@builtin(global_invocation_id) id: vec3<u32>) {
    if id.x < ROWS * COLUMNS {
        let value = abs(load(op.written, id.x));
        let share = vec2<f32>(abs(load(op.source, id.x)) / (op.absolute + op.relative * value));
        let bits = bitcast<vec2<u32>>(share) & vec2(0x7fffffffu);
        let lost = select(0u, 0x7f800000u, any(value > vec2(1.7e308lf)));
        atomicMax(&largest, max(max(bits.x, bits.y), lost));
    }
}
