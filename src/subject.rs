//! The design that a command works on: a manifest and its files on disk, or options of `generate`.

use std::path::{Path, PathBuf};

use carryfree::{Design, Error, ErrorKind, Extra, Manifest, Request, Result};
use carryfree_generator::internal::{ManifestExt, manifest_with};
use carryfree_synth::Block;
use carryfree_tools::verilog::{PortMatch, by_language, match_ports};
use carryfree_tools::{Keep, Source};
use clap::Args;

use crate::design_files::write_design;
use crate::files::{as_typed, placed, read_source, read_text};
use crate::lone_file::{LoneFiles, Marks};
use crate::options::{CellOptions, DesignOptions};
use crate::output::Outcome;

#[derive(Args)]
pub struct SubjectOptions {
    /// The .json file that `generate` wrote; or give the options of `generate` instead
    manifest: Option<PathBuf>,
    /// With the options of `generate`: also write the design, into this folder
    #[arg(long, value_name = "DIR", help_heading = "Files")]
    out: Option<PathBuf>,
    /// Replace files that carryfree did not write, and keep no copy of edited ones
    #[arg(long, help_heading = "Files")]
    force: bool,
    #[command(flatten)]
    design: DesignOptions,
}

/// What `--liberty` means to a command, where `--map` is not given.
#[derive(Clone, Copy, PartialEq)]
pub enum LibraryUse {
    Tuning,
    Measuring,
}

/// What a command does with a design's VHDL.
#[derive(Clone, Copy, PartialEq)]
pub enum VhdlUse {
    Never,
    /// It is read where a manifest lists it.
    IfListed,
    /// It is also made for a design that is given by options.
    Always,
}

pub struct Subject {
    pub manifest: Manifest,
    /// With any models, and any VHDL that was asked for.
    pub sources: Vec<Source>,
    /// Of the files on disk, or of the formula.
    pub warnings: Vec<String>,
    /// Where edited files now are, which the design has replaced.
    pub kept: Vec<PathBuf>,
}

impl From<&Design> for Subject {
    fn from(design: &Design) -> Self {
        Self::of(design, design.manifest().clone(), design.files())
    }
}

impl Subject {
    fn of(design: &Design, manifest: Manifest, files: Vec<(String, String)>) -> Self {
        let source = |name: &String| {
            let (name, text) = files.iter().find(|file| file.0 == *name)?.clone();
            Some(Source { name, text })
        };
        let sources = source_names(&manifest, VhdlUse::IfListed).filter_map(source).collect();
        Self { sources, manifest, warnings: design.report().warnings.clone(), kept: Vec::new() }
    }

    /// Adds a command's own edited files and warnings to the design's, and tells of all.
    pub fn told(
        &self,
        outcome: Outcome,
        kept: &[impl AsRef<Path>],
        warnings: &[String],
    ) -> Outcome {
        let kept: Vec<_> =
            self.kept.iter().map(|path| &**path).chain(kept.iter().map(AsRef::as_ref)).collect();
        outcome.with_kept(&kept).with_warnings(&[&self.warnings, warnings].concat())
    }
}

fn source_names(manifest: &Manifest, vhdl: VhdlUse) -> impl Iterator<Item = &String> {
    let vhdl = manifest.vhdl_sources().into_iter().filter(move |_| vhdl != VhdlUse::Never);
    manifest.files.iter().chain(&manifest.models).chain(vhdl)
}

fn read_manifest(path: &Path) -> Result<Manifest> {
    Manifest::from_json(&read_text(path)?).map_err(|error| placed(path.display(), &error))
}

impl SubjectOptions {
    pub fn cells(&self) -> &CellOptions {
        &self.design.cells
    }

    /// The options that describe the design.
    fn design(&self, library: LibraryUse) -> DesignOptions {
        let is_own = library == LibraryUse::Tuning || self.design.cells.map;
        let cells = if is_own { self.design.cells.clone() } else { CellOptions::default() };
        DesignOptions { cells, ..self.design.clone() }
    }

    /// The manifest's path, unless the design is given by options.
    fn manifest(&self, library: LibraryUse) -> Result<Option<&Path>> {
        let wrong = |message: &str, help: &str| {
            Err(Error::new(ErrorKind::Invalid, message).with_help(help))
        };
        match (&self.manifest, self.design(library) == DesignOptions::default()) {
            (None, true) => wrong(
                "no design is named",
                "name a manifest, or give --in and --expr, or --base and --width",
            ),
            (Some(_), false) => wrong(
                "a manifest and the options of `generate` are both given",
                "leave out the options to use the files on disk, or the manifest to make a new design",
            ),
            (manifest, _) => Ok(manifest.as_deref()),
        }
    }

    pub fn load(&self, library: LibraryUse) -> Result<Subject> {
        self.load_with(library, VhdlUse::Never)
    }

    pub fn load_with(&self, library: LibraryUse, vhdl: VhdlUse) -> Result<Subject> {
        let Some(path) = self.manifest(library)? else {
            let design = self.design(library).request()?.generate()?;
            let extras = Vec::from_iter((vhdl == VhdlUse::Always).then_some(Extra::Vhdl));
            let (files, name) = (design.files_with(&extras)?, &design.manifest().module);
            let write = |out| write_design(out, &files, &format!("{name}.json"), self.force);
            let kept = self.out.as_deref().map(write).transpose()?.map(|written| written.kept);
            let subject = Subject::of(&design, manifest_with(&design, &extras), files);
            return Ok(Subject { kept: kept.unwrap_or_default(), ..subject });
        };
        let manifest = read_manifest(path)?;
        let (mut sources, mut warnings) = (Vec::new(), Vec::new());
        for name in source_names(&manifest, vhdl) {
            let help =
                format!("{} names that file; `carryfree generate` makes it again", path.display());
            let (text, warning) =
                read_source(&path.with_file_name(name)).map_err(|error| error.with_help(help))?;
            sources.push(Source { name: name.clone(), text });
            warnings.extend(warning);
        }
        let (verilog, _) = by_language(&manifest, &sources);
        if match_ports(&manifest, &verilog) == PortMatch::Unread {
            let module = &manifest.module;
            warnings.push(format!("the ports of {module} could not be read, so they were not compared with the manifest's"));
        }
        Ok(Subject { manifest, sources, warnings, kept: Vec::new() })
    }

    /// The request, and its width if it has one. A manifest needs no files for that, but must fit any
    /// that it has.
    pub fn request(&self) -> Result<(Request, Option<u64>)> {
        let library = LibraryUse::Measuring;
        let Some(path) = self.manifest(library)? else {
            return Ok((self.design(library).request()?, self.design.block.width));
        };
        if let Ok(subject) = self.load(library) {
            Block::new(&subject.manifest, subject.sources)?;
        }
        let manifest = read_manifest(path)?;
        match (manifest.library(), &self.cells().liberty[..]) {
            (None, _) => Ok((manifest.request, None)),
            _ if manifest.request.is_formula() => Ok((manifest.request, None)),
            (Some(own), []) => Err(Error::new(
                ErrorKind::Invalid,
                format!("{} was made for the library {:?}", manifest.module, own.name),
            )
            .with_help("name its files with --liberty")),
            (Some(_), parts) => Ok((parts.iter().fold(manifest.request, Request::liberty), None)),
        }
    }

    /// The manifest as it is typed in a shell, or a stand-in for the options.
    pub fn as_typed(&self) -> String {
        self.manifest.as_deref().map_or("OPTIONS".into(), as_typed)
    }

    /// The folder under which results go by default.
    pub fn folder(&self) -> PathBuf {
        let beside = self.manifest.as_ref().map(|path| path.with_file_name(""));
        self.out.clone().or(beside).unwrap_or_else(|| "rtl-out".into())
    }

    pub fn keep(&self, folder: PathBuf) -> Keep {
        Keep { folder, force: self.force }
    }

    pub fn lone_files(&self, marks: Marks) -> LoneFiles {
        LoneFiles { marks, force: self.force }
    }
}
