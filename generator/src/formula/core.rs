//! A formula that accumulates, as a plain one and the links that close its loops.
//!
//! The core has a further input for each thing that a loop holds, and a further output for each sum in it.
//! So a datapath for it is built, and proved, as any other. docs/trust.md shows why its links make totals of
//! those sums. Stored designs depend on the order of its ports and values.

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use super::algebra::Algebra;
use super::blocks::BlockFormula;
use super::{
    BCD_RADIX, Extract, Formula, FormulaPort, NumeralType, Operator, PortType, Total, ValueId,
    WordType,
};

/// How the totals are kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum LoopForm {
    /// The total is one more term of the addend's own sum.
    Merged,
    /// The addend is finished first, and is 0 in an idle cycle. Stages may cut the loop's carry, and then each
    /// part of the total runs a cycle behind the one below.
    Whole,
    /// The same in segments of at most so many bits. Each keeps its carry for the next cycle, so the total is
    /// redundant, and is resolved outside the loop.
    Segments(u16),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LinkPin {
    Constant(bool),
    /// A port of the core, and one of its bits.
    Input(usize, usize),
    Output(usize, usize),
}

/// What drives one bit of a further input.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LoopLink {
    /// The second where the first is set, else the third.
    Choice([LinkPin; 3]),
    /// That bit of that input, as it was for the cycle before.
    Earlier(usize, usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct CoreFormula {
    /// Its inputs are the design's, the controls, and the linked ones. The design's outputs come first too.
    pub formula: Formula,
    pub form: LoopForm,
    /// Those of the last total that is in segments.
    pub segment_bits: Option<usize>,
    pub inputs: usize,
    pub outputs: usize,
    /// For each bit of each linked input.
    pub links: Vec<Vec<LoopLink>>,
    /// What each linked input is, in words.
    pub captions: Vec<&'static str>,
    /// The inputs that change only when a packet's totals are shown.
    pub shown: Vec<usize>,
}

type LinkPins = Vec<LinkPin>;

const NO: LinkPin = LinkPin::Constant(false);
const YES: LinkPin = LinkPin::Constant(true);
const BIT: PortType = PortType::Word(WordType { bits: 1, signed: false });

/// The controls, of which a packet's core has `in_last` in place of `rst`.
#[derive(Clone, Copy)]
struct Switches {
    rst: LinkPin,
    en: LinkPin,
    clear: LinkPin,
    shows: Option<LinkPin>,
    /// Whether the addend counts, and whether the total so far is dropped.
    adds: LinkPin,
    restarts: LinkPin,
}

struct CoreWriter {
    block: BlockFormula,
    first_link: usize,
    segment_bits: Option<usize>,
    links: Vec<Vec<LoopLink>>,
    captions: Vec<&'static str>,
    shown: Vec<usize>,
}

/// The end of a linked input's name, and what it is.
const CAPTIONS: [(&str, &str); 12] = [
    ("adds", "Whether this cycle's addend counts"),
    ("clears", "Whether clear counts"),
    ("restarts", "Whether the total so far is dropped"),
    ("_item", "The addend, or 0 in an idle cycle"),
    ("_before", "The total so far"),
    ("_carried", "The carries that its segments gave in the cycle before"),
    ("_start", "What is added to"),
    ("_next", "An idle cycle keeps the total"),
    ("_total", "The new total"),
    ("_carries", "The carries between its segments, which belong to it"),
    ("_held", "What is held of the last packet"),
    ("_shown", "It is held while its packet's result is worked out and taken"),
];

/// Unsigned, in the same radix.
fn resized(kind: &PortType, digits: usize) -> PortType {
    match kind.numeral() {
        Some(numeral) => PortType::Numeral(NumeralType { digits, ..numeral.clone() }),
        None => PortType::Word(WordType { bits: digits, signed: false }),
    }
}

fn choices(select: LinkPin, yes: &[LinkPin], no: &[LinkPin], bits: usize) -> Vec<LoopLink> {
    let pin = |pins: &[LinkPin], bit: usize| pins.get(bit).copied().unwrap_or(NO);
    (0..bits).map(|bit| LoopLink::Choice([select, pin(yes, bit), pin(no, bit)])).collect()
}

impl CoreWriter {
    fn pins(&self, port: usize) -> LinkPins {
        let bits = self.block.formula.inputs[port].kind.bits();
        (0..bits).map(|bit| LinkPin::Input(port, bit)).collect()
    }

    fn value(&self, port: usize) -> ValueId {
        self.block.formula.inputs[port].value
    }

    /// An input whose links are still to come.
    fn input(&mut self, name: &str, kind: &PortType) -> usize {
        self.block.input(name, kind.clone());
        self.links.push(Vec::new());
        self.captions.push(
            CAPTIONS.iter().find(|known| name.ends_with(known.0)).map_or("", |known| known.1),
        );
        self.block.formula.inputs.len() - 1
    }

    fn chosen(
        &mut self,
        name: &str,
        kind: &PortType,
        select: LinkPin,
        arms: [&[LinkPin]; 2],
    ) -> usize {
        let port = self.input(name, kind);
        self.links[port - self.first_link] = choices(select, arms[0], arms[1], kind.bits());
        port
    }

    fn switch(&mut self, name: &str, [select, yes, no]: [LinkPin; 3]) -> LinkPin {
        LinkPin::Input(self.chosen(name, &BIT, select, [&[yes], &[no]]), 0)
    }

    fn close(&mut self, before: usize, now: usize) {
        let bits = 0..self.pins(now).len();
        self.links[before - self.first_link] =
            bits.map(|bit| LoopLink::Earlier(now, bit)).collect();
    }

    fn output(&mut self, name: &str, kind: &PortType, value: ValueId) -> LinkPins {
        self.block.output(name, kind.clone(), value);
        let port = self.block.formula.outputs.len() - 1;
        (0..kind.bits()).map(|bit| LinkPin::Output(port, bit)).collect()
    }

    /// Those of these digits that an input has, unsigned.
    fn part(&mut self, input: usize, digits: std::ops::Range<usize>) -> ValueId {
        let (kind, algebra) = (&self.block.formula.inputs[input].kind, &mut self.block.algebra);
        let (low, bits) =
            (digits.start, digits.end.min(kind.digits()).saturating_sub(digits.start));
        match kind.numeral() {
            _ if bits == 0 => algebra.constant(0),
            Some(numeral) => algebra.numeral(numeral, Extract { input, low, bits }),
            None => algebra
                .add(Operator::Bits(Extract { input, low, bits }), resized(kind, bits).range()),
        }
    }

    fn sum(&mut self, terms: impl IntoIterator<Item = ValueId>) -> ValueId {
        self.block.algebra.sum(terms.into_iter().map(|term| (term, 1.into())), 0)
    }

    /// The input that the rest of the formula reads for one that a loop keeps.
    fn seen(&mut self, port: usize, switches: Switches) -> usize {
        let Some(shows) = switches.shows else { return port };
        let FormulaPort { name, kind, .. } = self.block.formula.inputs[port].clone();
        let before = self.input(&format!("{name}_held"), &kind);
        let arms = [self.pins(port), self.pins(before)];
        let shown = self.chosen(&format!("{name}_shown"), &kind, shows, [&arms[0], &arms[1]]);
        self.close(before, shown);
        self.shown.push(shown);
        shown
    }

    fn merged(
        &mut self,
        Total { name, kind, .. }: &Total,
        addend: ValueId,
        switches: Switches,
    ) -> ValueId {
        let before = self.input(&format!("{name}_before"), kind);
        let old = self.pins(before);
        let start = self.chosen(&format!("{name}_start"), kind, switches.clear, [&[], &old]);
        let sum = self.sum([self.value(start), addend]);
        let sum = self.block.algebra.wrap_to(sum, kind);
        let sum = self.output(&format!("{name}_sum"), kind, sum);
        let next = self.chosen(&format!("{name}_next"), kind, switches.en, [&sum, &old]);
        let next = self.pins(next);
        let kept = self.chosen(&format!("{name}_total"), kind, switches.rst, [&[], &next]);
        self.close(before, kept);
        let seen = self.seen(kept, switches);
        self.value(seen)
    }

    /// The input that is the addend modulo the total's type, or 0 in an idle cycle.
    fn gated(&mut self, Total { name, kind, .. }: &Total, addend: ValueId, adds: LinkPin) -> usize {
        let addend = self.block.algebra.wrap_to(addend, kind);
        let range = self.block.algebra.range(addend);
        let kind = &match kind {
            PortType::Word(_) if range.word().signed => kind.clone(),
            PortType::Word(_) => resized(kind, range.word().bits),
            PortType::Numeral(_) => resized(kind, range.most.to_string().len()),
        };
        let addend = self.output(&format!("{name}_addend"), kind, addend);
        self.chosen(&format!("{name}_item"), kind, adds, [&addend, &[]])
    }

    fn in_segments(
        &mut self,
        total: &Total,
        addend: ValueId,
        most_bits: usize,
        switches: Switches,
    ) -> ValueId {
        let Total { name, kind, .. } = total;
        let (digits, digit_bits) = (kind.digits(), kind.bits() / kind.digits());
        let size = digits.div_ceil(digits.div_ceil((most_bits / digit_bits).max(1)));
        let (count, item) = (digits.div_ceil(size), self.gated(total, addend, switches.adds));
        let before = self.input(&format!("{name}_before"), kind);
        let carries_kind = &resized(&BIT, count - 1);
        let carried = (count > 1).then(|| self.input(&format!("{name}_carried"), carries_kind));
        let (mut sums, mut carries) = (LinkPins::new(), LinkPins::new());
        for segment in 0..count {
            let own = segment * size..digits.min((segment + 1) * size);
            let carry =
                carried.filter(|_| segment > 0).map(|port| self.part(port, segment - 1..segment));
            let terms = [self.part(before, own.clone()), self.part(item, own.clone())];
            let sum = self.sum(terms.into_iter().chain(carry));
            let label =
                if count > 1 { format!("{name}_sum{segment}") } else { format!("{name}_sum") };
            let sum = self.output(&label, &resized(kind, own.len() + 1), sum);
            sums.extend(&sum[..own.len() * digit_bits]);
            carries.push(sum[own.len() * digit_bits]);
        }
        let start = self.pins(item);
        let kept = self.chosen(&format!("{name}_total"), kind, switches.restarts, [&start, &sums]);
        self.close(before, kept);
        let seen = self.seen(kept, switches);
        let mut terms = vec![(self.value(seen), BigInt::from(1))];
        if let Some(carried) = carried {
            self.segment_bits = Some(size * digit_bits);
            let name = format!("{name}_carries");
            let kept = self.chosen(&name, carries_kind, switches.restarts, [&[], &carries]);
            self.close(carried, kept);
            let (seen, radix) =
                (self.seen(kept, switches), kind.numeral().map_or(2, |_| BCD_RADIX));
            for segment in 1..count {
                let weight = BigInt::from(radix).pow((segment * size) as u32);
                terms.push((self.part(seen, segment - 1..segment), weight));
            }
        }
        let sum = self.block.algebra.sum(terms, 0);
        self.block.algebra.wrap_to(sum, kind)
    }

    fn switches(&mut self, has_packets: bool) -> Switches {
        let names = if has_packets { ["en", "clear", "in_last"] } else { ["en", "clear", "rst"] };
        let [en, clear, third] = names.map(|name| {
            self.block.input(name, BIT);
            LinkPin::Input(self.block.formula.inputs.len() - 1, 0)
        });
        self.first_link = self.block.formula.inputs.len();
        if has_packets {
            // The handshake sets `clear` only where the total so far is of no more use.
            return Switches { rst: NO, en, clear, shows: Some(third), adds: en, restarts: clear };
        }
        let (adds, clears) =
            (self.switch("adds", [third, NO, en]), self.switch("clears", [en, clear, NO]));
        let restarts = self.switch("restarts", [third, YES, clears]);
        Switches { rst: third, en, clear, shows: None, adds, restarts }
    }
}

impl CoreFormula {
    pub fn first_link(&self) -> usize {
        self.formula.inputs.len() - self.links.len()
    }
}

impl Formula {
    pub fn core(&self, form: LoopForm, has_packets: bool) -> CoreFormula {
        let (inputs, outputs, totals, values) = Default::default();
        let formula = Self { inputs, outputs, totals, values, ..self.clone() };
        let block = BlockFormula { algebra: Algebra::in_base(&self.base), formula };
        let mut writer = CoreWriter {
            block,
            first_link: 0,
            segment_bits: None,
            links: Vec::new(),
            captions: Vec::new(),
            shown: Vec::new(),
        };
        self.inputs.iter().for_each(|port| _ = writer.block.input(&port.name, port.kind.clone()));
        // Their values come last.
        writer.block.formula.outputs = self.outputs.clone();
        let (switches, mut moved) = (writer.switches(has_packets), Vec::new());
        for value in &self.values {
            let id = if let Operator::Total(index) = value.operator {
                let (total, addend) = (&self.totals[index], moved[self.totals[index].addend]);
                match form {
                    LoopForm::Merged => writer.merged(total, addend, switches),
                    LoopForm::Whole => writer.in_segments(total, addend, usize::MAX, switches),
                    LoopForm::Segments(bits) => {
                        writer.in_segments(total, addend, bits.into(), switches)
                    }
                }
            } else {
                let mut operator = value.operator.clone();
                operator.operands_mut().into_iter().for_each(|operand| *operand = moved[*operand]);
                writer.block.algebra.add(operator, value.range.clone())
            };
            let name = &mut writer.block.algebra.values[id].name;
            *name = name.take().or(value.name.clone());
            moved.push(id);
        }
        let CoreWriter {
            block: BlockFormula { algebra, mut formula },
            segment_bits,
            links,
            captions,
            shown,
            ..
        } = writer;
        let (inputs, outputs) = (self.inputs.len(), self.outputs.len());
        formula.outputs[..outputs].iter_mut().for_each(|port| port.value = moved[port.value]);
        formula.take_values(algebra);
        CoreFormula { formula, form, segment_bits, inputs, outputs, links, captions, shown }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first output after each item, by the core's own formula and links. The first item comes with `clear`.
    fn totals(core: &CoreFormula, items: &[u32]) -> Vec<BigInt> {
        let mut earlier = vec![BigInt::from(-1); core.formula.inputs.len()];
        let step = |(index, &item): (usize, &u32)| {
            let mut now: Vec<BigInt> = [item, 1, (index == 0).into(), 0].map(BigInt::from).into();
            now.resize(earlier.len(), BigInt::ZERO);
            for _ in 0..now.len() {
                let outputs = core.formula.evaluate(&now);
                for (port, links) in (core.first_link()..).zip(&core.links) {
                    let pin = |pin| match pin {
                        LinkPin::Constant(value) => value,
                        LinkPin::Input(port, bit) => now[port].bit(bit as u64),
                        LinkPin::Output(port, bit) => outputs[port].bit(bit as u64),
                    };
                    let bit = |link: &LoopLink| match *link {
                        LoopLink::Choice([select, yes, no]) => {
                            pin(if pin(select) { yes } else { no })
                        }
                        LoopLink::Earlier(port, bit) => earlier[port].bit(bit as u64),
                    };
                    now[port] = links
                        .iter()
                        .rfold(BigInt::ZERO, |word, link| 2 * word + u8::from(bit(link)));
                }
            }
            earlier = now;
            core.formula.evaluate(&earlier).swap_remove(0)
        };
        items.iter().enumerate().map(step).collect()
    }

    #[test]
    fn every_form_keeps_the_total_whatever_its_loop_held() {
        let formula = Formula::sample("x:u6", "z:u7 = accumulate(x + 1)").unwrap();
        let wanted = [64, 127, 0, 42, 106, 42].map(BigInt::from);
        for form in
            [LoopForm::Merged, LoopForm::Whole, LoopForm::Segments(1), LoopForm::Segments(3)]
        {
            assert_eq!(
                totals(&formula.core(form, false), &[63, 62, 0, 41, 63, 63]),
                wanted,
                "{form:?}"
            );
        }
    }
}
