//! The proof that the VHDL equals the Verilog. GHDL's synthesis makes Verilog of it, and Yosys gates of both.

mod text;

use std::collections::BTreeSet;

use carryfree_generator::Manifest;
use carryfree_generator::internal::{Interface, ManifestExt};
use carryfree_tools::{Source, Tool};

use super::equivalence::{StateMiter, first_difference};
use super::gates::GateList;
use super::row_text::group_size;
use super::yosys::Yosys;
use super::{Fact, Proof, Stop, datapath};
use crate::simulate::blames_design;

/// A longer row is not compared at its own width, which would take minutes.
const LONGEST_ROW: usize = 4096;

/// Each language's files, as the tools find them.
struct Printings<'a> {
    verilog: Yosys<'a>,
    vhdl: Vec<String>,
    module: &'a str,
}

/// What is read of a design.
#[derive(Clone, Copy)]
struct Portion<'a> {
    top: &'a str,
    /// `None` for the default.
    width: Option<usize>,
    black_box: Option<&'a str>,
}

impl Printings<'_> {
    /// Returns the name of the Verilog that GHDL makes.
    fn synthesised(&self, name: &str, Portion { top, width, .. }: Portion) -> Result<String, Stop> {
        let Yosys { runner, folder, .. } = self.verilog;
        let generic = width.map(|width| format!("-gN={width}"));
        let mut arguments = vec!["--synth", "--std=08", "--out=verilog"];
        arguments.extend(generic.iter().chain(&self.vhdl).map(String::as_str));
        arguments.extend(["-e", top]);
        let file = format!("{name}.v");
        let log = runner.run(Tool::GHDL, &arguments, folder, &file)?;
        // Its notes and warnings stand before the Verilog.
        let verilog = &log.text[log.text.find("module ").unwrap_or(0)..];
        match log.succeeded() {
            true => Ok(folder.write(&file, text::mended(verilog)).map(|()| file)?),
            false if blames_design(&log) || log.text.contains("cannot find entity") => {
                Err(format!("GHDL cannot take the VHDL:{}", log.excerpt()).into())
            }
            false => Err(log.failure().into()),
        }
    }

    /// The VHDL's gates, and the Verilog's.
    fn gates(&self, portion: Portion) -> Result<[GateList; 2], Stop> {
        let Portion { top, width, black_box } = portion;
        let name = format!("{top}{}", width.map_or(String::new(), |width| format!("_{width}")));
        let (wanted, own) = std::thread::scope(|scope| {
            let wanted = scope
                .spawn(|| self.verilog.flat(&format!("verilog-{name}"), top, width, black_box));
            let own = self.synthesised(&format!("vhdl-{name}"), portion).and_then(|file| {
                // GHDL keeps the case of the top entity alone.
                let black_box = black_box.map(str::to_lowercase);
                let yosys = Yosys { sources: vec![file], ..self.verilog.clone() };
                Ok(yosys.flat(&format!("vhdl-{name}"), top, None, black_box.as_deref())??)
            });
            (wanted.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), own)
        });
        Ok([own?, wanted??])
    }

    /// Why the two are not proved equal, if they are not.
    fn difference(
        &self,
        [own, wanted]: &[GateList; 2],
        box_outputs: &BTreeSet<String>,
    ) -> Result<Option<String>, Stop> {
        let miter = StateMiter::of_printings(own, wanted, box_outputs)
            .map_err(|why| format!("the VHDL cannot be held to the Verilog: {why}"))?;
        if miter.pairs.is_empty() {
            return Ok(None);
        }
        let found = first_difference(&miter, || self.verilog.runner.may_go_on())?;
        Ok(found.map(|found| found.told("the VHDL", "the Verilog", &miter)))
    }

    fn whole(&self, interface: &Interface) -> Result<String, Stop> {
        let both = self.gates(Portion { top: self.module, width: None, black_box: None })?;
        let Some(why) = self.difference(&both, &BTreeSet::new())? else {
            return Ok("every output equals the Verilog's, cycle by cycle".into());
        };
        let [own, _] = both;
        Err(datapath::counterexample(own, interface, None).map_or(why.into(), |mut found| {
            found.is_of_vhdl = true;
            Stop::Wrong(Box::new(found))
        }))
    }

    /// The cell once, and then the row around empty cells.
    fn row(&self, cell: &str, interface: &Interface, group: usize) -> Result<String, Stop> {
        let both = self.gates(Portion { top: cell, width: None, black_box: None })?;
        if let Some(why) = self.difference(&both, &BTreeSet::new())? {
            return Err(format!("in {cell}, {why}").into());
        }
        let outputs = both[1].outputs.keys().map(|name| name.to_lowercase()).collect();
        let own = interface.width();
        let mut widths = BTreeSet::from([own]);
        if interface.parameter.is_some() {
            widths.extend([1, 3 * group + 5]);
            widths.retain(|&width| width != own || own <= LONGEST_ROW);
        }
        for &width in &widths {
            let set = (width != own).then_some(width);
            let both =
                self.gates(Portion { top: self.module, width: set, black_box: Some(cell) })?;
            if let Some(why) = self.difference(&both, &outputs)? {
                return Err(format!("at {width} digits, {why}").into());
            }
        }
        let widths = widths.iter().map(usize::to_string).collect::<Vec<_>>().join(", ");
        Ok(format!("its cell equals the Verilog's, and so does its row, at the widths {widths}"))
    }
}

impl<'a> Proof<'a> {
    /// `verilog` reads the design's own files, which are proved already.
    pub(super) fn vhdl(
        &mut self,
        manifest: &'a Manifest,
        verilog: Yosys<'a>,
        sources: &[Source],
    ) -> Result<(), Stop> {
        let (module, interface) = (&manifest.module, &manifest.interface()?);
        let mut establish = |claim: String, method: &str| {
            self.facts.push(Fact { part: "VHDL", claim, method: method.into() })
        };
        sources.iter().try_for_each(text::check)?;
        establish(
            "it has no delay, no short sensitivity list, and nothing hidden from synthesis".into(),
            "word by word",
        );
        verilog.runner.report("proving the VHDL equal to the Verilog");
        let vhdl = verilog.folder.add_vhdl(sources)?;
        let printings = Printings { verilog, vhdl, module };
        let claim = match manifest.row() {
            Some(row) => printings.row(&row.cell, interface, group_size(row)),
            None => printings.whole(interface),
        }?;
        establish(claim, "GHDL's synthesis, and SAT sweeping where the gates differ");
        Ok(())
    }
}
