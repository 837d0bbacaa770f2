//! `build`: every design of a project file.

use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};

use carryfree::{Error, ErrorKind, Result};
use clap::Args;
use serde_json::json;

use super::generate::clock;
use crate::design_files::{stale, write_design};
use crate::files::{as_typed, read_text};
use crate::output::{Outcome, kept_line};
use crate::project::{self, EXAMPLE, Entry, in_keys};

/// Make every design of a project file, and leave unchanged files untouched
#[derive(Args)]
#[command(after_help = "\
A project file has one [[design]] table for each design. Its keys are the options of `generate`:

  format = 1
  out = \"rtl\"

  [[design]]
  name = \"adder\"
  base = 10
  width = 16
  emit = [\"core\", \"python\"]

Examples:
  carryfree build
  carryfree build hardware/carryfree.toml --check")]
pub struct Build {
    /// The project file, or its folder; paths in it are relative to it
    #[arg(default_value = "carryfree.toml")]
    project: PathBuf,
    /// Write nothing, and exit 1 if a file is missing or differs
    #[arg(long, conflicts_with = "force")]
    check: bool,
    /// Replace files that carryfree did not write, and keep no copy of edited ones
    #[arg(long)]
    force: bool,
}

/// A design that is generated, and not yet written.
struct Made {
    module: String,
    about: String,
    folder: PathBuf,
    files: Vec<(String, String)>,
    remark: Option<String>,
    warnings: Vec<String>,
}

impl Build {
    pub fn run(mut self) -> Result<Outcome> {
        if self.project.is_dir() {
            self.project.push("carryfree.toml");
        }
        let text = read_text(&self.project).map_err(|error| match self.project.exists() {
            true => error,
            false => error.with_help(format!("name a project file, or write one: {EXAMPLE}")),
        })?;
        // A fault in any design stops the build before a file is written.
        let designs = self.generate(project::parse(&self.project, &text)?)?;
        let (mut text, mut records, mut is_stale) = (String::new(), Vec::new(), false);
        let warnings: Vec<_> = designs.iter().flat_map(|made| made.warnings.clone()).collect();
        for Made { module, about, folder, files, remark, .. } in designs {
            let manifest = format!("{module}.json");
            let (changed, kept) = if self.check {
                (
                    stale(&folder, &files).iter().map(|file| folder.join(&file.0)).collect(),
                    Vec::new(),
                )
            } else {
                let written = write_design(&folder, &files, &manifest, self.force)?;
                (written.changed, written.kept)
            };
            let (changed, kept) = (shown(changed), shown(kept));
            is_stale |= self.check && !changed.is_empty();
            text += &match (&changed[..], self.check) {
                ([], _) => format!("{module}: up to date\n"),
                (_, true) => format!("{module}: stale: {}\n", changed.join(", ")),
                (_, false) => format!("{module}: wrote {}\n  {about}\n", changed.join(", ")),
            };
            text.extend(kept.iter().map(|path| format!("  {}\n", kept_line(path))));
            text.extend(remark.map(|remark| format!("  note: {remark}\n")));
            records.push(json!({
                "module": module,
                "manifest": folder.join(manifest).to_string_lossy(),
                "files": shown(files.iter().map(|file| folder.join(&file.0))),
                "changed": changed,
                "kept": kept,
            }));
        }
        if is_stale {
            text += &format!("`carryfree build {}` makes them again", as_typed(&self.project));
        }
        Ok(Outcome {
            text,
            json: json!({ "stale": is_stale, "designs": records }),
            failed: is_stale,
        }
        .with_warnings(&warnings))
    }

    fn generate(&self, entries: Vec<Entry>) -> Result<Vec<Made>> {
        let (mut designs, mut lines) = (Vec::new(), BTreeMap::new());
        for entry @ Entry { line, options, out, emit, .. } in &entries {
            let here = |error| entry.fault(&self.project, &error);
            let design = options.request().and_then(|request| request.generate()).map_err(here)?;
            let module = design.manifest().module.clone();
            // Some file systems do not tell `Adder.v` from `adder.v`.
            if let Some(first) = lines.insert((resolved(out), module.to_lowercase()), line) {
                let message =
                    format!("this design and the one at line {first} are both named {module}");
                return Err(here(
                    Error::new(ErrorKind::Invalid, message)
                        .with_help("give one of them another `name`, or another `out`"),
                ));
            }
            let files = design.files_with(emit).map_err(here)?;
            let warnings = design
                .report()
                .warnings
                .iter()
                .map(|warning| format!("{module}: {}", in_keys(warning)))
                .collect();
            let clock = clock(&design).map_or(String::new(), |clock| format!(", {clock}"));
            designs.push(Made {
                warnings,
                module,
                folder: out.clone(),
                about: format!(
                    "{}, latency {}{clock}",
                    design.report().title,
                    design.manifest().latency
                ),
                files,
                remark: design.report().remark.as_deref().map(in_keys),
            });
        }
        Ok(designs)
    }
}

fn shown(paths: impl IntoIterator<Item = PathBuf>) -> Vec<String> {
    paths.into_iter().map(|path| path.display().to_string()).collect()
}

/// One spelling for a folder that may not exist yet.
fn resolved(folder: &Path) -> PathBuf {
    let mut path = std::env::current_dir().unwrap_or_default();
    for part in folder.components() {
        match part {
            Component::ParentDir => drop(path.pop()),
            _ => path.push(part),
        }
        path = path.canonicalize().unwrap_or(path);
    }
    path
}
