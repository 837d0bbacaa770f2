//! A design as files: those that it always has, and those on request.

use super::{Design, verify};
use crate::contract::{Extra, Manifest, Op, VhdlRecord};
use crate::emit::{self, Datasheet, Language, Picture, VhdlDesign};
use crate::error::{Error, Result};
use crate::json;
use crate::seal::{BLANK_SEAL, checksum, sealed};

/// Where an extra's files go. The first is its main one.
pub fn extra_paths(module: &str, extra: Extra) -> Vec<String> {
    let endings: &[_] = match extra {
        Extra::Core => &["@.core"],
        Extra::FileList => &["@.f", "@_vhdl.f"],
        // With the ending, no design's name is a keyword or hides one of Python's modules.
        Extra::Python => &["@_ports.py"],
        Extra::Svg => &["@.svg"],
        Extra::Dot => &["@.dot"],
        Extra::Vhdl => &["@.vhd", "tb/@_tb.vhd", "tb/@_models.vhd"],
        Extra::Package => &["@_pkg.sv"],
    };
    endings.iter().map(|ending| ending.replace('@', module)).collect()
}

impl Design {
    /// The Verilog, the test bench, any models and, last, the manifest: each a relative path and its text.
    pub fn files(&self) -> Vec<(String, String)> {
        self.around(self.manifest.clone(), Vec::new())
    }

    /// [`Design::files`] with more before the manifest, which records their checksums too.
    pub fn files_with(&self, extras: &[Extra]) -> Result<Vec<(String, String)>> {
        let (manifest, mut more) = (manifest_with(self, extras), Vec::new());
        for (index, &extra) in extras.iter().enumerate() {
            if !extras[..index].contains(&extra) {
                more.extend(self.extra_files(&manifest, extra)?);
            }
        }
        more.sort();
        Ok(self.around(manifest, more))
    }

    /// One further file: its relative path and its text. A block that is no row has no cell to draw. The VHDL's
    /// test bench comes only with [`Design::files_with`].
    pub fn extra(&self, extra: Extra) -> Result<(String, String)> {
        Ok(self.extra_files(&manifest_with(self, &[extra]), extra)?.remove(0))
    }

    fn extra_files(&self, manifest: &Manifest, extra: Extra) -> Result<Vec<(String, String)>> {
        let sheet = &Datasheet { manifest, interface: &self.interface, title: &self.report.title };
        let paths = extra_paths(&manifest.module, extra);
        let texts = match extra {
            Extra::Core => vec![emit::core(sheet)],
            Extra::FileList => {
                let vhdl = manifest.vhdl.iter().map(emit::vhdl_file_list);
                [emit::file_list(manifest, &paths[1])].into_iter().chain(vhdl).collect()
            }
            Extra::Python if self.interface.has_points() => {
                return Err(Error::invalid(
                    "--emit python is for digits that are consecutive integers",
                )
                .with_help("leave it out; the manifest has each code's coordinates"));
            }
            Extra::Python => vec![emit::python(sheet)],
            Extra::Svg => vec![match &self.circuit.datapath {
                Some(facts) => emit::dot_diagrams(sheet, &facts.diagrams),
                None => self.picture(sheet)?.svg(),
            }],
            Extra::Dot => vec![self.picture(sheet)?.dot()],
            Extra::Vhdl => self.vhdl(sheet)?,
            Extra::Package => vec![emit::package(sheet)],
        };
        Ok(paths.into_iter().zip(texts).collect())
    }

    /// The design, its test bench and any models.
    fn vhdl(&self, sheet: &Datasheet) -> Result<Vec<String>> {
        let (manifest, (cells, own)) =
            (sheet.manifest, super::parted(&self.circuit, sheet.manifest));
        let (design, transcript) =
            (VhdlDesign::new(cells, own)?, verify::transcript(&self.interface, &self.circuit)?);
        let mut texts = vec![design.design(&emit::header(sheet, Language::Vhdl), manifest.latency)];
        texts.extend(manifest.vhdl.iter().map(|own| emit::vhdl_bench(manifest, own, &transcript)));
        texts.extend(self.models.iter().map(|_| design.models(&emit::models_header(manifest))));
        Ok(texts)
    }

    fn picture(&self, sheet: &Datasheet) -> Result<Picture> {
        if self.circuit.datapath.is_some() {
            let block = if self.manifest.op == Op::Formula {
                "a formula".into()
            } else {
                format!("--op {}", self.manifest.op)
            };
            return Err(Error::invalid(format!("{block} has no cell for Graphviz to draw"))
                .with_help("use --emit svg, which draws its heaps"));
        }
        let (network, _) = self.circuit.cell.as_ref().ok_or_else(|| {
            Error::invalid(format!("--op {} has no cell to draw", self.manifest.op))
                .with_help("leave svg and dot out of --emit")
        })?;
        Ok(Picture::of(sheet, network))
    }

    fn around(&self, mut manifest: Manifest, more: Vec<(String, String)>) -> Vec<(String, String)> {
        manifest.checksums.extend(more.iter().map(|(path, text)| (path.clone(), checksum(text))));
        let mut files = vec![
            (manifest.files[0].clone(), self.verilog.clone()),
            (manifest.testbench.clone(), self.testbench.clone()),
        ];
        files.extend(manifest.models.iter().cloned().zip(self.models.clone()));
        files.extend(more);
        let mut json = json::value(&manifest);
        json["seal"] = BLANK_SEAL.into();
        files.push((format!("{}.json", manifest.module), sealed(json::pretty(&json))));
        files
    }
}

/// The manifest that names those of the extras that are sources.
pub fn manifest_with(design: &Design, extras: &[Extra]) -> Manifest {
    let paths =
        |extra| extras.contains(&extra).then(|| extra_paths(&design.manifest.module, extra));
    let vhdl = paths(Extra::Vhdl).map(|paths| VhdlRecord {
        files: paths[..1].into(),
        testbench: paths[1].clone(),
        models: design.models.iter().map(|_| paths[2].clone()).collect(),
    });
    let package = paths(Extra::Package).map(|mut paths| paths.remove(0));
    let mut manifest = design.manifest.clone();
    (manifest.vhdl, manifest.package) = (vhdl, package);
    manifest
}
