//! Running the command in a folder of its own.

use std::process::Command;

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub errors: String,
    pub folder: tempfile::TempDir,
}

/// Runs `dsplit` in a folder where `mine.json` holds `text`.
pub fn dsplit(arguments: &[&str], text: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.json"), text).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_dsplit"))
        .args(arguments)
        .current_dir(&folder)
        .env("NO_COLOR", "1")
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome {
        status: output.status.code().unwrap(),
        out: text(output.stdout),
        errors: text(output.stderr),
        folder,
    }
}
