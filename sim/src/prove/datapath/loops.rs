//! The links that make totals of a core's sums, as signals of its ledger.

use carryfree_generator::internal::{CoreFormula, DataBit, Ledger, LinkPin, LoopLink, input_words};
use rustc_hash::FxHashMap;

use super::Matched;

/// Where the file's loops are opened, so that the rest reads as a pipeline.
#[derive(Default)]
pub struct LoopCuts<'a> {
    /// The core's inputs that are controls.
    pub controls: Vec<&'a str>,
    /// The wires that copy a loop's register, each with the stage that reads it.
    pub opened: Vec<(&'a str, u32)>,
    /// The wires that hold a packet's finished totals.
    pub shown: Vec<&'a str>,
    pub has_packets: bool,
}

impl<'a> LoopCuts<'a> {
    pub fn of(core: &'a CoreFormula, ledger: &'a Ledger) -> Self {
        let (words, wire) =
            (input_words(&core.formula), |signal: usize| ledger.wires[signal].as_deref());
        let controls = &core.formula.inputs[core.inputs..core.first_link()];
        let opened =
            ledger.loop_stages.iter().filter_map(|&(signal, stage)| Some((wire(signal)?, stage)));
        let shown = core.shown.iter().flat_map(|&port| &words[port].bits);
        Self {
            controls: controls.iter().map(|control| &control.name[..]).collect(),
            opened: opened.collect(),
            shown: shown.filter_map(|bit| wire(bit.signal())).collect(),
            has_packets: !core.shown.is_empty(),
        }
    }
}

/// They come from the formula, and not from the ledger.
#[derive(Default)]
pub struct LedgerLinks {
    /// For a signal: the one that selects, and those that it gives where that is set and where it is not.
    pub choices: FxHashMap<usize, [DataBit; 3]>,
    /// Each of these is what the second was for the cycle before.
    earlier: Vec<[DataBit; 2]>,
}

impl LedgerLinks {
    pub const CHOICE_TABLE: u64 = 0xd8;

    /// `outputs` are the core's, as the audit found them.
    pub fn of(core: &CoreFormula, outputs: &[Vec<DataBit>]) -> Self {
        let (words, mut found) = (input_words(&core.formula), Self::default());
        let bit = |pin| match pin {
            LinkPin::Constant(value) => DataBit::ZERO.invert_if(value),
            LinkPin::Input(port, bit) => words[port].bits[bit],
            LinkPin::Output(port, bit) => outputs[port][bit],
        };
        for (word, links) in words[core.first_link()..].iter().zip(&core.links) {
            for (&own, link) in word.bits.iter().zip(links) {
                match *link {
                    LoopLink::Choice(pins) => _ = found.choices.insert(own.signal(), pins.map(bit)),
                    LoopLink::Earlier(port, bit) => {
                        found.earlier.push([own, words[port].bits[bit]])
                    }
                }
            }
        }
        found
    }

    /// In the ledger's order.
    pub fn chosen(&self) -> Vec<DataBit> {
        let mut signals: Vec<_> = self.choices.keys().copied().collect();
        signals.sort_unstable();
        signals.into_iter().map(DataBit::of).collect()
    }
}

/// Returns how many registers close a loop.
pub fn check_registers(matched: &Matched) -> Result<usize, String> {
    let mut count = 0;
    for [before, kept] in &matched.links.earlier {
        let Some(net) = matched.nets[before.signal()] else { continue };
        let taken = matched.logic.loops.get(&net).copied();
        if taken.is_none() || taken != matched.nets[kept.signal()] {
            let name = matched.mismatch(&[*before]).name;
            return Err(format!("{name} is not what its loop held in the cycle before"));
        }
        count += 1;
    }
    Ok(count)
}
