//! From a plan to a netlist, step by step.

mod gates;
mod words;

use rustc_hash::FxHashMap;

pub use words::{digit_from_dots, dots};

use super::{Bit, Link, Netlist};
use crate::numeration::{Alphabet, Code, Digit, Spelling};
use crate::plan::{Plan, SignalId, Split, Step, Term};
use crate::rule::{Condition, Stage};

/// What a cell is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Gates alone, for narrow digits.
    Gates,
    /// Word-level sums and comparisons, which an FPGA flow maps to its carry chains.
    Words,
}

/// The bits of one signal.
#[derive(Clone)]
struct Number<'a> {
    bits: Vec<Bit>,
    code: &'a Code,
}

/// A stage's carry, as one position reads it. `bits[i]` is set from `values[i + 1]` on, in the
/// order given.
struct Levels {
    bits: Vec<Bit>,
    values: Vec<Digit>,
}

struct Lowering<'a> {
    plan: &'a Plan,
    style: Style,
    netlist: Netlist,
    signals: Vec<Vec<Bit>>,
    links: FxHashMap<SignalId, Vec<Bit>>,
}

/// The cell of a checked plan. Its input ports are the plan's, then `sub` if it negates.
pub fn lower(plan: &Plan, style: Style) -> Netlist {
    let signals = vec![Vec::new(); plan.signals.len()];
    let links = FxHashMap::default();
    let mut cell = Lowering { plan, style, netlist: Netlist::default(), signals, links };
    for (port, input) in plan.inputs.iter().enumerate() {
        cell.signals[input.signal] = cell.netlist.input(port, plan.code(input.signal).bits());
    }
    for step in &plan.steps {
        cell.step(step);
    }
    cell.netlist.wire("z".into(), &cell.signals[plan.output]);
    cell.netlist.swept()
}

/// Weights and an offset that agree with a code wherever it is legal, if the plain ones do.
fn weights(code: &Code) -> Option<(Vec<Digit>, Digit)> {
    if let Spelling::Weights { weights, offset } = code.spelling() {
        return Some((weights.clone(), *offset));
    }
    // Legal codes that differ in one bit tell that bit's weight.
    let legal = code.legal_codes()?;
    let weight = |place: usize| {
        let clear = legal.iter().filter(|entry| entry.0 >> place & 1 == 0);
        clear.filter_map(|&(bits, digit)| Some(code.decode(bits | 1 << place)? - digit)).next()
    };
    let weights: Vec<_> = (0..code.bits()).map(|place| weight(place).unwrap_or(0)).collect();
    let sum = |bits: u128| {
        (0..weights.len()).map(|i| weights[i] * (bits >> i & 1) as Digit).sum::<Digit>()
    };
    let offset = legal[0].1 - sum(legal[0].0);
    legal.iter().all(|&(bits, digit)| offset + sum(bits) == digit).then_some((weights, offset))
}

impl<'a> Lowering<'a> {
    fn step(&mut self, step: &Step) {
        match step {
            Step::Unpack(wiring) => {
                for part in &wiring.parts {
                    let bit =
                        |&place: &usize| self.signals[wiring.whole][place].invert_if(part.inverted);
                    self.signals[part.term.signal] = part.places.iter().map(bit).collect();
                }
            }
            Step::Pack(wiring) => {
                let mut whole = vec![Bit::constant(false); self.plan.code(wiring.whole).bits()];
                for part in &wiring.parts {
                    for (bit, &place) in self.read(part.term).bits.iter().zip(&part.places) {
                        whole[place] = bit.invert_if(part.inverted);
                    }
                }
                self.signals[wiring.whole] = whole;
            }
            Step::Split(split) => self.split(split),
            Step::Carry { stage, input, output } => self.carry(stage, *input, *output),
            Step::Negate { input, output } => self.negate(*input, *output),
        }
    }

    /// A term's bits. The first read from another position makes the signal a link.
    fn read(&mut self, term: Term) -> Number<'a> {
        let code = self.plan.code(term.signal);
        if term.shift == 0 {
            return Number { bits: self.signals[term.signal].clone(), code };
        }
        if !self.links.contains_key(&term.signal) {
            let carries = self.plan.carries().into_iter().filter(|carry| carry.0 == term.signal);
            self.netlist.carries.extend(carries.map(|carry| (0, carry.1)));
            let index = self.netlist.carries.len() - 1;
            let (weights, _) = weights(code).expect("a plan's carries are binary or unary");
            let name = &self.plan.signals[term.signal].name;
            let link = |(&bit, weight)| {
                self.netlist.link(Link { name: name.clone(), carry: Some((index, weight)) }, bit)
            };
            let links = self.signals[term.signal].iter().zip(weights).map(link).collect();
            self.links.insert(term.signal, links);
        }
        Number {
            bits: self.links[&term.signal].iter().map(|bit| bit.at(term.shift)).collect(),
            code,
        }
    }

    fn split(&mut self, split: &Split) {
        let terms: Vec<_> =
            split.takes.iter().map(|&term| (self.read(term), term.weight)).collect();
        let (high, low) = match self.style {
            Style::Gates => gates::split(&mut self.netlist, self.plan, split, &terms),
            Style::Words => words::split(&mut self.netlist, self.plan, split, &terms),
        };
        for (term, bits) in [(split.high, high), (split.low, low)] {
            if let Some(term) = term {
                self.signals[term.signal] = bits;
            }
        }
    }

    fn carry(&mut self, stage: &Stage, input: SignalId, output: SignalId) {
        let number = self.read(Term::here(input, 1));
        let mut values: Vec<_> = stage.cases.iter().map(|case| case.carry).chain([0]).collect();
        values.sort_unstable();
        values.dedup();
        let mut tests = Tests::new(self, input, &number);
        let holds: Vec<_> = stage.cases.iter().map(|case| tests.condition(&case.when)).collect();
        let reaches = |&level: &Digit| {
            let cases = stage.cases.iter().zip(&holds).rev();
            cases.fold(Bit::constant(0 >= level), |rest, (case, &holds)| {
                self.netlist.mux(holds, Bit::constant(case.carry >= level), rest)
            })
        };
        let own: Vec<_> = values[1..].iter().map(reaches).collect();

        self.netlist.carries.push((0, stage.zero.clone()));
        let (name, index) = (self.plan.carry_name(output), self.netlist.carries.len() - 1);
        let link = |(&bit, pair): (&Bit, &[Digit])| {
            self.netlist
                .link(Link { name: name.clone(), carry: Some((index, pair[1] - pair[0])) }, bit)
        };
        let links: Vec<_> = own.iter().zip(values.windows(2)).map(link).collect();
        let read = |(power, coefficient): (i32, Digit)| Levels {
            bits: if power == 0 {
                own.clone()
            } else {
                links.iter().map(|bit| bit.at(-power)).collect()
            },
            values: values.iter().map(|value| value * coefficient).collect(),
        };
        let carries: Vec<_> = stage.zero.terms().map(read).collect();
        let result = (stage.output, self.plan.code(output));
        self.signals[output] = match self.style {
            Style::Gates => gates::add_carries(&mut self.netlist, &number, &carries, result),
            Style::Words => words::add_carries(&mut self.netlist, &number, &carries, result),
        };
    }

    fn negate(&mut self, input: SignalId, output: SignalId) {
        let sub = self.netlist.input(self.plan.inputs.len(), 1)[0];
        let (number, result) = (self.read(Term::here(input, 1)), self.plan.code(output));
        self.signals[output] = match self.style {
            _ if self.plan.negates_by_inversion(input, output) => {
                number.bits.iter().map(|&bit| self.netlist.xor(bit, sub)).collect()
            }
            Style::Gates => gates::negate(&mut self.netlist, &number, sub, result),
            Style::Words => words::negate(&mut self.netlist, &number, sub, result),
        };
    }
}

/// A stage's comparisons. Each is made once, where the digit is, and neighbours read the answer.
struct Tests<'a, 'b> {
    cell: &'b mut Lowering<'a>,
    name: String,
    number: &'b Number<'a>,
    word: Option<words::Word>,
    range: Alphabet,
    made: FxHashMap<(Digit, bool), Bit>,
}

impl<'a, 'b> Tests<'a, 'b> {
    fn new(cell: &'b mut Lowering<'a>, input: SignalId, number: &'b Number<'a>) -> Self {
        let word = (cell.style == Style::Words).then(|| words::Word::of(&mut cell.netlist, number));
        let (name, range) = (cell.plan.signals[input].name.clone(), cell.plan.range(input));
        Self { cell, name, number, word, range, made: FxHashMap::default() }
    }

    fn condition(&mut self, condition: &Condition) -> Bit {
        let mut each =
            |parts: &[Condition]| parts.iter().map(|part| self.condition(part)).collect();
        match condition {
            Condition::All(parts) => {
                let bits = each(parts);
                self.cell.netlist.all(bits)
            }
            Condition::Any(parts) => {
                let bits = each(parts);
                self.cell.netlist.any(bits)
            }
            Condition::Not(inner) => !self.condition(inner),
            &Condition::AtLeast { offset: 0, threshold } => self.at_least(threshold, false),
            &Condition::AtLeast { offset, threshold } => self.at_least(threshold, true).at(offset),
        }
    }

    fn at_least(&mut self, threshold: Digit, linked: bool) -> Bit {
        if threshold <= self.range.low() || threshold > self.range.high() {
            return Bit::constant(threshold <= self.range.low());
        }
        if let Some(&bit) = self.made.get(&(threshold, linked)) {
            return bit;
        }
        let bit = if linked {
            let sign = if threshold < 0 { "m" } else { "" };
            let name = format!("{}_ge{sign}{}", self.name, threshold.abs());
            let own = self.at_least(threshold, false);
            self.cell.netlist.link(Link { name, carry: None }, own)
        } else if let Some(word) = &self.word {
            word.at_least(&mut self.cell.netlist, threshold)
        } else {
            let listed = gates::listed(self.number, 1);
            self.cell.netlist.table(&listed, 1, |digit| Some((digit >= threshold).into()))[0]
        };
        self.made.insert((threshold, linked), bit);
        bit
    }
}
