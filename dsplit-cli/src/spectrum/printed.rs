//! What programs print around a list of eigenvalues. Each is rewritten to plain text with the same lines.

/// The two parts of a complex number, if the text is just those.
fn pair(inside: &str) -> Option<String> {
    let mut parts = inside.split([',', ' ', '\t']).filter(|part| !part.is_empty());
    let (re, im) = (parts.next()?, parts.next()?);
    let is_real = |part: &str| part.replace(['d', 'D'], "e").parse::<f64>().is_ok();
    (parts.next().is_none() && is_real(re) && is_real(im)).then(|| format!(" {re}+{im}i "))
}

/// Fortran and C++ print a complex number as `(re,im)`. In a list of lists, each inner one is a pair or else a row.
fn brackets(text: &str) -> String {
    let plain: String = text.chars().filter(|c| !c.is_whitespace()).take(4096).collect();
    let is_nested = ["[[", "{{", "],[", "][", "},{"].iter().any(|marks| plain.contains(marks));
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    while let Some(end) = rest.find([')', ']', '}']) {
        let (before, close) = (&rest[..end], &rest[end..=end]);
        let open = before.rfind(['(', '[', '{']).filter(|_| close == ")" || is_nested);
        match open.map(|open| (&before[..open], &before[open + 1..])) {
            Some((ahead, inside)) => match pair(inside) {
                Some(number) => out.extend([ahead, &number]),
                None if close == ")" => out.extend([before, close]),
                None => {
                    out.extend([&ahead.replace(['[', '{'], " "), &inside.replace('\n', " "), "\n"])
                }
            },
            None => out.extend([before, close]),
        }
        rest = &rest[end + 1..];
    }
    out + rest
}

/// A dense column, or the diagonal of a sparse matrix.
fn matrix_market(text: &str) -> Result<String, String> {
    let banner = text.lines().next().unwrap_or_default().to_lowercase();
    let (sparse, complex) = (banner.contains("coordinate"), banner.contains("complex"));
    let (mut out, mut sizes, mut count) = (String::new(), Vec::<usize>::new(), 0);
    for line in text.lines() {
        let words: Vec<&str> =
            line.split('%').next().unwrap_or_default().split_whitespace().collect();
        let (place, parts) = words.split_at(if sparse { words.len().min(2) } else { 0 });
        if sizes.is_empty() {
            sizes = words.iter().map_while(|word| word.parse().ok()).collect();
        } else if !words.is_empty() {
            if !(sizes.iter().take(2).any(|&size| size == 1) || matches!(place, [i, j] if i == j)) {
                return Err("it is a matrix: save its eigenvalues, as one column".into());
            }
            out.extend([pair(&parts.join(" "))
                .filter(|_| complex)
                .unwrap_or_else(|| format!("{} + 0i", parts.join(" ")))]);
            count += 1;
        }
        out.push('\n');
    }
    let promised = if sparse {
        sizes.get(2).copied()
    } else {
        sizes.iter().try_fold(1_usize, |count, &size| count.checked_mul(size))
    };
    if promised == Some(count) {
        Ok(out)
    } else {
        Err(format!("it has {count} entries, and its header says otherwise: is it cut short?"))
    }
}

/// A line without R's index or Julia's types.
fn line(whole: &str) -> String {
    let line = whole.trim_start();
    let index = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
    match index.filter(|(index, rest)| {
        index.trim_end_matches(',').parse::<usize>().is_ok() && !rest.trim().is_empty()
    }) {
        // The zero says that each number is an eigenvalue, even if there are two to a line.
        Some((_, rest)) => format!("{rest}; 0i"),
        None if !line.contains(['t', 'l', '[', '$']) => whole.into(),
        None if line.contains("-element ")
            || line.starts_with("Eigen{")
            || line.starts_with("$values")
            || line.starts_with("[,1]") =>
        {
            String::new()
        }
        None => ["ComplexF64[", "ComplexF32[", "Complex{Float64}[", "Float64["]
            .iter()
            .fold(whole.into(), |line, name| line.replace(name, "[")),
    }
}

pub fn plain(text: &str) -> Result<String, String> {
    if text.trim_start().starts_with("%%MatrixMarket") {
        return matrix_market(text.trim_start());
    }
    // NumPy, R and Julia go on to the eigenvectors.
    let text = text.split("eigenvectors=").next().unwrap_or_default();
    let values = text.lines().take_while(|line| !["$vectors", "vectors:"].contains(&line.trim()));
    let text: String = values.flat_map(|whole| [line(whole), "\n".into()]).collect();
    Ok(brackets(&text))
}
