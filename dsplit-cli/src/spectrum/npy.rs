//! What `numpy.save` writes: a list of real or complex numbers, or two columns of real ones.

use super::Z;

/// `bytes` follow the magic string.
pub fn read(bytes: &[u8]) -> Result<Vec<Z>, String> {
    let damaged = || "it is a damaged NumPy file".to_owned();
    let (length, rest) = match *bytes {
        [1, _, a, b, ref rest @ ..] => (u16::from_le_bytes([a, b]).into(), rest),
        [2 | 3, _, a, b, c, d, ref rest @ ..] => (u32::from_le_bytes([a, b, c, d]), rest),
        _ => return Err(damaged()),
    };
    let (header, data) = rest.split_at_checked(length as usize).ok_or_else(damaged)?;
    let header = String::from_utf8_lossy(header).replace(' ', "");
    let field = |start: &str, end: char| Some(header.split_once(start)?.1.split_once(end)?.0);
    let (kind, shape) =
        field("'descr':'", '\'').zip(field("'shape':(", ')')).ok_or_else(damaged)?;
    let shape: Result<Vec<usize>, _> = shape.split_terminator(',').map(str::parse).collect();
    let shape = shape.map_err(|_| damaged())?;

    let (big, kind) =
        kind.split_at_checked(1).map(|(order, kind)| (order == ">", kind)).ok_or_else(damaged)?;
    macro_rules! numbers {
        ($type:ty) => {
            data.as_chunks().0.iter().map(|&x| if big { <$type>::from_be_bytes(x) } else { <$type>::from_le_bytes(x) } as f64).collect()
        };
    }
    let numbers: Vec<f64> = match kind {
        "f8" | "c16" => numbers!(f64),
        "f4" | "c8" => numbers!(f32),
        "i8" => numbers!(i64),
        "i4" => numbers!(i32),
        _ => {
            return Err(
                "its numbers are not of the types `float` or `complex`: save them as one".into()
            );
        }
    };
    let complex = kind.contains('c');
    let count = shape.iter().try_fold(1 + usize::from(complex), |count, &n| count.checked_mul(n));
    if count != Some(numbers.len()) {
        return Err(damaged());
    }
    let by_column = header.contains("'fortran_order':True");
    let pairs = || numbers.chunks_exact(2).map(|pair| Z::new(pair[0], pair[1])).collect();
    let halves = || {
        let (re, im) = numbers.split_at(numbers.len() / 2);
        re.iter().zip(im).map(|(&re, &im)| Z::new(re, im)).collect()
    };
    match shape[..] {
        [_] | [_, 1] | [1, _] if complex => Ok(pairs()),
        [_, 2] if !complex => Ok(if by_column { halves() } else { pairs() }),
        [_] | [_, 1] | [1, _] => Ok(numbers.iter().map(|&re| Z::from(re)).collect()),
        [2, _] if !complex => Ok(if by_column { pairs() } else { halves() }),
        _ => Err(format!("it is an array of shape {shape:?}: save its eigenvalues, as one list")),
    }
}
