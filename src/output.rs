//! What a command prints, and its exit status.

use std::io::Write;
use std::process::ExitCode;

use carryfree::{Error, ErrorKind, Result};
use serde_json::{Value, json};

/// A command's result, in words and as JSON.
pub struct Outcome {
    pub text: String,
    pub json: Value,
    /// Whether a check failed, which is exit status 1.
    pub failed: bool,
}

impl Outcome {
    pub fn done(text: String, json: Value) -> Self {
        Self { text, json, failed: false }
    }
}

pub fn finish(result: Result<Outcome>, as_json: bool) -> ExitCode {
    match result {
        Ok(outcome) => {
            let text = if as_json { format!("{:#}", outcome.json) } else { outcome.text };
            match print(&text) {
                Ok(()) => ExitCode::from(u8::from(outcome.failed)),
                Err(error) => fail(&error, false),
            }
        }
        Err(error) => fail(&error, as_json),
    }
}

fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        // A reader that has seen enough, such as `head`, is no fault.
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::new(ErrorKind::Io, format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

fn fail(error: &Error, as_json: bool) -> ExitCode {
    let help = error.help().map(|help| format!("\nhelp: {help}")).unwrap_or_default();
    // With both streams gone there is nobody left to tell.
    let _ = writeln!(std::io::stderr(), "error: {error}{help}");
    if as_json {
        let record =
            json!({ "kind": error.kind(), "message": error.to_string(), "help": error.help() });
        let _ = print(&format!("{:#}", json!({ "error": record })));
    }
    ExitCode::from(match error.kind() {
        ErrorKind::Failed => 1,
        ErrorKind::Tool => 3,
        _ => 2,
    })
}
