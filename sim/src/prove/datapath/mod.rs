//! The proof of a design that is built from a formula. The manifest's ledger equals the formula, by algebra; and each of the
//! ledger's entries is what the file's gates do between its wires.

mod adders;
mod depth;
mod kinds;
mod logic;
mod loops;
mod witness;

use std::collections::BTreeSet;

use carryfree_generator::internal::{
    DataBit, Formula, Interface, Ledger, LedgerEntry, Protocol, Thoroughness, audit, stored_core,
    stored_ledger,
};
use carryfree_generator::{ErrorKind, Manifest};
use carryfree_tools::Source;

use super::gates::{GateList, NetId};
use super::{Counterexample, Fact, Proof, Stop, text};
use kinds::Kinds;
use logic::FileLogic;
use loops::{LedgerLinks, LoopCuts};

/// A place where the file differs from the ledger.
struct Mismatch {
    /// The file has the ledger's signals below this one right.
    proved_below: usize,
    /// Some of these nets differs from its bit of the ledger.
    suspects: Vec<(NetId, DataBit)>,
    /// A wire or an output.
    name: String,
}

/// A ledger, and the nets that its signals have in the file.
struct Matched<'a> {
    ledger: &'a Ledger,
    logic: &'a FileLogic,
    nets: Vec<Option<NetId>>,
    links: LedgerLinks,
}

impl Matched<'_> {
    fn mismatch(&self, signals: &[DataBit]) -> Mismatch {
        let suspects =
            signals.iter().filter_map(|&bit| Some((self.nets[bit.signal()]?, bit))).collect();
        let name = signals
            .iter()
            .find_map(|bit| self.ledger.wires[bit.signal()].clone())
            .unwrap_or_default();
        Mismatch {
            proved_below: signals.iter().map(|bit| bit.signal()).min().unwrap_or(0),
            suspects,
            name,
        }
    }
}

impl Proof<'_> {
    pub(super) fn datapath(
        &mut self,
        manifest: &Manifest,
        interface: &Interface,
        formula: &Formula,
        sources: &[Source],
    ) -> Result<(), Stop> {
        let core = stored_core(manifest, formula, interface.protocol == Protocol::Packets);
        let formula = core.as_ref().map_or(formula, |core| &core.formula);
        let (module, runner) = (&interface.core_name(&manifest.module), self.yosys.runner);
        let (interface, is_plain) =
            (&interface.core(), text::check(&self.handshake, module, sources));
        runner.report("reading the design");
        let (read, audited) = std::thread::scope(|scope| {
            let audited = scope.spawn(|| {
                let ledger = stored_ledger(manifest, formula)?;
                Ok(audit(formula, &ledger, Thoroughness::Proof).map(|outputs| (ledger, outputs)))
            });
            (
                self.yosys.module("design", module, &BTreeSet::new()),
                audited.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            )
        });
        let audited = audited.or_else(|error: carryfree_generator::Error| {
            if error.kind() == ErrorKind::Failed { Ok(Err(error.to_string())) } else { Err(error) }
        })?;
        if let Ok((ledger, _)) = &audited {
            let claim = format!(
                "the {} that the manifest lists, its ledger, add up to the formula, and no output overflows",
                contents(ledger)
            );
            self.facts.push(Fact {
                part: "mathematics",
                claim,
                method: "polynomials of bits".into(),
            });
            let steps: usize = ledger.chains.iter().map(|chain| chain.steps.len()).sum();
            let facts = (steps > 0).then(|| {
                (
                    format!(
                        "each step between digits keeps the value and gives legal codes; there {}",
                        there_are(steps)
                    ),
                    "polynomials, and decision diagrams",
                )
            });
            let assumed =
                formula.vouched.iter().map(|what| (format!("it is assumed that {what}"), "fit"));
            self.facts.extend(facts.into_iter().chain(assumed).map(|(claim, method)| Fact {
                part: "mathematics",
                claim,
                method: method.into(),
            }));
        }
        is_plain?;
        self.establish(
            "the design has no parameter, and nothing that tools read differently",
            "token by token",
        );
        let not_the_formula =
            |why| Stop::from(format!("the ledger is not that of the formula: {why}"));
        let cuts = match (&core, &audited) {
            (None, _) => LoopCuts::default(),
            (Some(core), Ok((ledger, _))) => LoopCuts::of(core, ledger),
            (Some(_), Err(why)) => return Err(not_the_formula(why)),
        };
        let logic = FileLogic::of(read??, interface, &cuts)?;
        let registers = match interface.latency {
            0 => String::new(),
            latency if cuts.has_packets => {
                format!(", and a packet's result stands still after {latency} cycles")
            }
            1 => ", and every path has one register".into(),
            latency => format!(", and every path has {latency} registers"),
        };
        let apart = if core.is_some() { "outside the totals' loops, " } else { "" };
        self.establish(
            format!("{apart}no signal depends on itself or on an X{registers}"),
            "Yosys's netlist",
        );

        let wrong = |found| Stop::Wrong(Box::new(found));
        let (ledger, outputs) = audited.as_ref().map_err(|why| {
            witness::at_random(interface, &logic).map_or_else(|| not_the_formula(why), wrong)
        })?;
        let links = core.as_ref().map(|core| LedgerLinks::of(core, outputs)).unwrap_or_default();
        let matched = Matched { ledger, logic: &logic, nets: logic.nets_of(ledger), links };
        let loop_bits = loops::check_registers(&matched)?;
        let Some(mismatch) = self.first_mismatch(&matched, interface, outputs)? else {
            if core.is_some() {
                let claim = format!(
                    "{loop_bits} registers close the totals' loops, and the controls steer them as they should"
                );
                self.establish(claim, "Yosys's netlist, and SAT");
            }
            return Ok(());
        };
        if core.is_some() {
            return Err(format!("the file differs from the ledger at {}", mismatch.name).into());
        }
        runner.report("looking for operands that show the difference");
        let found = witness::at_random(interface, &logic)
            .or_else(|| witness::by_solver(interface, &matched, outputs, &mismatch));
        let why = || {
            format!(
                "the file differs from the ledger at {}, though no operands were found that give a wrong result",
                mismatch.name
            )
        };
        Err(found.map_or_else(|| why().into(), wrong))
    }

    fn first_mismatch(
        &mut self,
        matched: &Matched,
        interface: &Interface,
        outputs: &[Vec<DataBit>],
    ) -> Result<Option<Mismatch>, Stop> {
        let runner = self.yosys.runner;
        runner.report("proving the gates, the counters and the adders");
        let (mut kinds, mut found, mut adders) = (Kinds::new(matched), Vec::new(), 0);
        for entry in &matched.ledger.entries {
            runner.may_go_on()?;
            let checked = match entry {
                LedgerEntry::Gate { output, .. } => kinds.add_signal(*output),
                LedgerEntry::Counter { sum, carry, .. } => {
                    kinds.add_signal(*carry).and_then(|()| kinds.add_signal(*sum))
                }
                LedgerEntry::Adder { sums, columns } => {
                    adders::check_sums(matched, columns, sums).map(|()| adders += 1)
                }
                LedgerEntry::Match { flag, columns, .. } => {
                    adders::check_flag(matched, columns, *flag).map(|()| adders += 1)
                }
                LedgerEntry::Word { .. } | LedgerEntry::Rows { .. } => Ok(()),
            };
            found.extend(checked.err());
            if !found.is_empty() {
                break;
            }
        }
        if found.is_empty() {
            found.extend(
                matched.links.chosen().into_iter().try_for_each(|bit| kinds.add_signal(bit)).err(),
            );
        }
        if found.is_empty() {
            let mut ports = interface.outputs().iter().zip(outputs);
            found.extend(
                ports.try_for_each(|(port, bits)| kinds.add_output(&port.name, bits)).err(),
            );
        }
        let (instances, distinct) = kinds.counts();
        found.extend(kinds.first_false(&self.yosys)?);
        if found.is_empty() {
            self.establish(format!("each of {instances} wires and output bits is the ledger's function of those before it"), format!("SAT, on {distinct} kinds of gate"));
        }
        if found.is_empty() && adders > 0 {
            self.establish(
                format!(
                    "each last adder adds its two rows, or compares them; there {}",
                    there_are(adders)
                ),
                "decision diagrams",
            );
        }
        Ok(found.into_iter().min_by_key(|mismatch| mismatch.proved_below))
    }
}

/// Operands on which a plain pipeline is wrong: random ones, or else these bits of its inputs, in order.
pub(super) fn counterexample(
    gates: GateList,
    interface: &Interface,
    suspect: Option<&[bool]>,
) -> Option<Counterexample> {
    let is_plain = interface.protocol == Protocol::Pipeline;
    let logic = FileLogic::of(gates, interface, &LoopCuts::default()).ok().filter(|_| is_plain)?;
    witness::at_random(interface, &logic)
        .or_else(|| witness::with_bits(interface, &logic, suspect?))
}

fn there_are(count: usize) -> String {
    if count == 1 { "is 1".into() } else { format!("are {count}") }
}

fn contents(ledger: &Ledger) -> String {
    let count = |is_kind: fn(&&LedgerEntry) -> bool| ledger.entries.iter().filter(is_kind).count();
    let (gates, counters) = (
        count(|entry| matches!(entry, LedgerEntry::Gate { .. })),
        count(|entry| matches!(entry, LedgerEntry::Counter { .. })),
    );
    format!(
        "gates ({gates}), full and half adders ({counters}) and word adders ({})",
        count(|entry| matches!(entry, LedgerEntry::Adder { .. } | LedgerEntry::Match { .. }))
    )
}
