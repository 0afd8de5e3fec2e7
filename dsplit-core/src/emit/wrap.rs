//! Lines that every compiler takes.

/// Text as lines of at most so many bytes, which end at spaces where they can.
pub(super) fn lines(text: &str, most: usize) -> Vec<&str> {
    let (mut rest, mut lines) = (text, Vec::new());
    while rest.len() > most {
        let end = (0..=most).rfind(|&end| rest.is_char_boundary(end)).unwrap_or(0);
        let end = rest[..end].rfind(' ').filter(|&space| space > 0).unwrap_or(end);
        lines.push(&rest[..end]);
        rest = rest[end..].trim_start();
    }
    lines.push(rest);
    lines
}

/// Fortran in which no line, comment or code, passes column 132.
pub(super) fn fortran(source: &str) -> String {
    let folded = |line: &str| {
        let (indent, text) = line.split_at(line.len() - line.trim_start().len());
        let pieces = match text.strip_prefix("! ") {
            _ if line.len() <= 132 => return format!("{line}\n"),
            Some(comment) => format!("! {}", lines(comment, 110).join(&format!("\n{indent}! "))),
            None => lines(text, 110).join(&format!(" &\n{indent}    ")),
        };
        format!("{indent}{pieces}\n")
    };
    source.lines().map(folded).collect()
}
