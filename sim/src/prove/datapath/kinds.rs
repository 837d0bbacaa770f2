//! The small claims: a wire is its signal's function of the wires before it. Most are alike but for their
//! names, so each kind goes to Yosys's SAT solver once.

use std::fmt::Write;

use carryfree_generator::Result;
use carryfree_generator::internal::DataBit;
use rustc_hash::FxHashMap;

use super::logic::LogicNet;
use super::loops::LedgerLinks;
use super::{Matched, Mismatch};
use crate::prove::claims::Claim;
use crate::prove::gates::NetId;
use crate::prove::yosys::Yosys;

/// A claim with more gates than this is not small, and is taken to be false.
const MAX_GATES: usize = 200;

/// One claim's wires, numbered as they are met.
struct SmallClaim<'a> {
    matched: &'a Matched<'a>,
    text: String,
    /// The nets that are the claim's inputs, and then the file's gates.
    names: FxHashMap<NetId, String>,
    inputs: usize,
    wires: usize,
    /// Those that were entered, which bounds the recursion too.
    gates: usize,
}

impl SmallClaim<'_> {
    fn wire(&mut self, value: String) -> String {
        self.wires += 1;
        let name = format!("n{}", self.wires);
        let _ = writeln!(self.text, "  wire {name} = {value};");
        name
    }

    fn count_gate(&mut self) -> Option<()> {
        self.gates += 1;
        (self.gates <= MAX_GATES).then_some(())
    }

    /// A bit of the ledger: an input of the claim if the file has it, or else its definition.
    fn bit(&mut self, bit: DataBit) -> Option<String> {
        let name = match self.matched.nets[bit.signal()] {
            _ if bit.is_constant() => "1'b0".into(),
            Some(net) => self.input(net),
            None => self.definition(bit.signal())?,
        };
        Some(if bit.is_inverted() { format!("(~{name})") } else { name })
    }

    fn input(&mut self, net: NetId) -> String {
        if let LogicNet::Constant(value) = self.matched.logic.nets[net] {
            return format!("1'b{}", u8::from(value));
        }
        let next = || {
            self.inputs += 1;
            format!("in[{}]", self.inputs - 1)
        };
        self.names.entry(net).or_insert_with(next).clone()
    }

    fn definition(&mut self, signal: usize) -> Option<String> {
        self.count_gate()?;
        let choice = self.matched.links.choices.get(&signal);
        let choice = choice.map(|pins| (LedgerLinks::CHOICE_TABLE, &pins[..]));
        let (table, inputs) = choice.or(self.matched.ledger.definitions[signal].table())?;
        let pins = inputs.iter().rev().map(|&input| self.bit(input)).collect::<Option<Vec<_>>>()?;
        let (rows, row) = (
            1 << inputs.len(),
            pins.into_iter().fold("1'b0".to_owned(), |row, pin| format!("{row}, {pin}")),
        );
        Some(
            self.wire(format!(
                "|({rows}'h{:x} >> {{{row}}} & 1'b1)",
                table & u64::MAX >> (64 - rows)
            )),
        )
    }

    /// The file's gates, back to the claim's inputs.
    fn net(&mut self, net: NetId) -> Option<String> {
        let name = match &self.matched.logic.nets[net] {
            _ if self.names.contains_key(&net) => return self.names.get(&net).cloned(),
            LogicNet::Constant(_) => return Some(self.input(net)),
            LogicNet::Input | LogicNet::Unread => return None,
            LogicNet::Gate(gate, pins) => {
                self.count_gate()?;
                let pins = pins.iter().map(|&pin| self.net(pin)).collect::<Option<Vec<_>>>()?;
                self.wire(gate.verilog(&pins))
            }
        };
        self.names.insert(net, name.clone());
        Some(name)
    }
}

pub struct Kinds<'a> {
    matched: &'a Matched<'a>,
    /// Each kind's Verilog, and its place in `firsts`.
    seen: FxHashMap<String, usize>,
    /// For each kind, where it first occurs.
    firsts: Vec<Mismatch>,
    instances: usize,
}

impl<'a> Kinds<'a> {
    pub fn new(matched: &'a Matched<'a>) -> Self {
        Self { matched, seen: FxHashMap::default(), firsts: Vec::new(), instances: 0 }
    }

    /// The claims, and their kinds.
    pub fn counts(&self) -> (usize, usize) {
        (self.instances, self.firsts.len())
    }

    fn add(
        &mut self,
        net: NetId,
        wanted: impl FnOnce(&mut SmallClaim) -> Option<String>,
        place: impl Fn() -> Mismatch,
    ) -> Result<(), Mismatch> {
        let mut claim = SmallClaim {
            matched: self.matched,
            text: String::new(),
            names: FxHashMap::default(),
            inputs: 0,
            wires: 0,
            gates: 0,
        };
        let wanted = wanted(&mut claim).ok_or_else(&place)?;
        let given = claim.net(net).ok_or_else(&place)?;
        let SmallClaim { text, inputs, .. } = claim;
        let verilog = format!(
            "module carryfree__claim (input wire [{inputs}:0] in, output wire legal, holds);\n{text}  assign legal = 1'b1, holds = {given} == {wanted};\nendmodule\n"
        );
        self.instances += 1;
        self.seen.entry(verilog).or_insert_with(|| {
            self.firsts.push(place());
            self.firsts.len() - 1
        });
        Ok(())
    }

    /// A signal without a wire needs no claim: those that read it take its definition.
    pub fn add_signal(&mut self, bit: DataBit) -> Result<(), Mismatch> {
        let matched = self.matched;
        matched.nets[bit.signal()].map_or(Ok(()), |net| {
            self.add(net, |claim| claim.definition(bit.signal()), || matched.mismatch(&[bit]))
        })
    }

    pub fn add_output(&mut self, port: &str, bits: &[DataBit]) -> Result<(), Mismatch> {
        let (nets, proved_below) = (&self.matched.logic.outputs[port], self.matched.nets.len());
        nets.iter().zip(bits).enumerate().try_for_each(|(place, (&net, &bit))| {
            self.add(
                net,
                |claim| claim.bit(bit),
                || Mismatch {
                    proved_below,
                    suspects: vec![(net, bit)],
                    name: format!("{port}[{place}]"),
                },
            )
        })
    }

    pub fn first_false(mut self, yosys: &Yosys) -> Result<Option<Mismatch>> {
        let mut kinds: Vec<_> =
            self.seen.into_iter().map(|(verilog, index)| (index, verilog)).collect();
        kinds.sort();
        let claim = |(index, verilog): (usize, String)| {
            let about = format!(
                "// The file's gates for {}, and for all that are like them, do what the ledger says.",
                self.firsts[index].name.escape_default()
            );
            Claim { name: format!("kind{index}"), verilog: format!("{about}\n{verilog}") }
        };
        let claims: Vec<_> = kinds.into_iter().map(claim).collect();
        let refuted = yosys.prove(&claims.iter().collect::<Vec<_>>(), false)?;
        Ok(refuted.map(|refuted| {
            self.firsts.swap_remove(
                claims.iter().position(|claim| claim.name == refuted.claim).unwrap_or(0),
            )
        }))
    }
}
