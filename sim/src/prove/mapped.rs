//! The proof of a design in a library's cells. Its manifest holds the portable design that it was mapped
//! from. That is proved as any other is, and then the two are proved to do the same.

use std::collections::BTreeSet;

use carryfree_generator::Manifest;
use carryfree_generator::internal::{Control, ManifestExt};
use carryfree_tools::Source;
use carryfree_tools::verilog::{PortMatch, match_ports};

use super::equivalence::{StateMiter, first_difference};
use super::yosys::Yosys;
use super::{Proof, Stop, datapath, text};

impl Proof<'_> {
    /// The reference is the last of the sources that Yosys was given.
    pub(super) fn mapped(
        &mut self,
        manifest: &Manifest,
        sources: &[Source],
        portable: &Manifest,
        reference: Source,
    ) -> Result<(), Stop> {
        let (module, interface) = (&manifest.module, &manifest.interface()?);
        let mut file = Yosys {
            sources: self.yosys.sources.drain(..sources.len()).collect(),
            ..self.yosys.clone()
        };
        let mut flat = self.yosys.clone();
        let outcome = self.portable(portable, &[reference]);
        self.facts
            .iter_mut()
            .filter(|fact| fact.part == "file")
            .for_each(|fact| fact.part = "reference");
        outcome.map_err(|stop| match stop {
            Stop::Wrong(_) => "the manifest's reference is wrong".to_owned().into(),
            Stop::NotProved(why) => format!("the manifest's reference is not proved: {why}").into(),
            error => error,
        })?;

        if let PortMatch::Different(how) = match_ports(manifest, sources) {
            return Err(how.into());
        }
        text::check_mapped(module, sources)?;
        self.establish(
            "the design and its models have nothing that tools read differently",
            "token by token",
        );
        file.runner.report("reading the cells");
        let (gates, wanted) = std::thread::scope(|scope| {
            let wanted = scope.spawn(|| flat.module("reference", module, &BTreeSet::new()));
            let gates = file.module("mapped", module, &BTreeSet::new());
            (gates, wanted.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        });
        let (gates, wanted) = (gates??, wanted??);
        let hints =
            manifest.mapping().map(|mapping| &mapping.reference.registers).into_iter().flatten();
        let on_legal_digits = portable.row().is_some() && !interface.has(Control::Clock);
        let miter = StateMiter::of(&gates, &wanted, interface, hints, on_legal_digits)?;
        self.establish("no signal depends on itself or on an X", "Yosys's netlist");

        file.runner.report("proving the cells equal to the reference");
        let Some(difference) = first_difference(&miter, || file.runner.may_go_on())? else {
            let outputs: usize = interface.outputs().iter().map(|port| port.bits()).sum::<usize>()
                + interface.flags().len();
            let registers = match miter.pairs.len() - outputs {
                0 => String::new(),
                count => {
                    format!(", and if {count} bits of registers agree, they agree a cycle later")
                }
            };
            let inputs = if on_legal_digits { "on legal digits, " } else { "" };
            self.establish(
                format!("{inputs}all {outputs} output bits equal the reference's{registers}"),
                "SAT sweeping",
            );
            return Ok(());
        };
        let why = difference.told("the file", "the manifest's reference", &miter);
        let found = datapath::counterexample(gates, interface, difference.sources.as_deref());
        Err(found.map_or_else(|| why.into(), |found| Stop::Wrong(Box::new(found))))
    }
}
