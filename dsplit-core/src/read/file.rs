//! From bytes on disk to text, in whatever encoding an editor chose.

use crate::limits;
use std::{fs, io, io::Read, path::Path};

/// Reads and decodes a coefficient file.
pub fn load(path: &Path) -> io::Result<String> {
    let mut bytes = Vec::new();
    fs::File::open(path)?.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limits::FILE_BYTES {
        return Err(io::Error::other("it is larger than the limit of 1 MiB"));
    }
    decode(&bytes).map_err(io::Error::other)
}

/// Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, and makes every line end in `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    // JSON opens with an ASCII character, so the zero bytes around it tell what a mark would.
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => String::from_utf8(bytes.to_vec()).ok(),
        _ => String::from_utf8(bytes.to_vec())
            .ok()
            .or_else(|| is_western(bytes).then(|| bytes.iter().map(windows_1252).collect())),
    };
    let text = text.ok_or(
        "its text encoding is damaged, mixed, or an unknown code page; save it again as UTF-8",
    )?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().copied().map(unit).map(char::from_u32).collect()
}

/// Whether Windows-1252 is a safe guess. Other scripts put many high bytes in a row, and damaged
/// UTF-8 still has whole characters in it.
fn is_western(bytes: &[u8]) -> bool {
    let other_script =
        bytes.windows(4).any(|run| run.iter().all(|&byte| byte > 0x7F && byte != 0xA0));
    let unassigned = bytes.iter().any(|byte| matches!(byte, 0x81 | 0x8D | 0x8F | 0x90 | 0x9D));
    !other_script && !unassigned && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
}

/// Latin-1, but for the 32 bytes from 0x80.
fn windows_1252(&byte: &u8) -> char {
    const HIGH: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|n| HIGH.chars().nth(n.into())).unwrap_or(byte.into())
}
