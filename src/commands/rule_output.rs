//! Where `explain` and `search` write a rule file.

use std::path::Path;

use carryfree::{Error, ErrorKind, Result, RuleSummary};
use serde_json::Value;

use crate::files;

/// A path that may be written: it holds nothing of the user's, or they said `--force`.
pub struct RuleOutput<'a>(&'a Path);

fn is_ours_or_empty(path: &Path) -> bool {
    let Ok(text) = files::read_text(path) else { return false };
    let ours = |file: Value| {
        file["stages"].is_array()
            && file["generator"].as_str().is_some_and(|name| name.starts_with("carryfree "))
    };
    text.is_empty() || serde_json::from_str(&text).is_ok_and(ours)
}

impl<'a> RuleOutput<'a> {
    pub fn claim(path: &'a Path, force: bool) -> Result<Self> {
        if path.is_dir() {
            return Err(files::io_error("write", path, &std::io::ErrorKind::IsADirectory.into()));
        } else if path.is_file() && !force && !is_ours_or_empty(path) {
            return Err(Error::new(
                ErrorKind::Io,
                format!("{} exists, and is no rule file that carryfree wrote", path.display()),
            )
            .with_help("choose another name, or replace it with --force"));
        }
        Ok(Self(path))
    }

    /// Fails now if a later write would, rather than after a long search.
    pub fn try_folder(&self) -> Result<()> {
        if self.is_stream() { Ok(()) } else { files::stage(self.0, "").map(drop) }
    }

    /// Whether this is a pipe or a device, which must be written only once.
    pub fn is_stream(&self) -> bool {
        self.0.exists() && !self.0.is_file()
    }

    pub fn write(&self, rule: &RuleSummary) -> Result<()> {
        files::write_file(self.0, &rule.file)
    }
}
