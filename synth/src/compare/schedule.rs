//! Writes operations into the stages of a pipeline, each as early as a clock period allows.

use std::collections::HashMap;

use carryfree_generator::internal::{Control, Interface, ValueRange, WordType};

use super::shell::{self, declared};

/// Time is counted in bits of a carry chain. The way into and out of an operator takes this many.
pub const LEVEL: u32 = 10;

/// A wire or a register.
#[derive(Clone)]
pub struct StagedWord {
    pub name: String,
    pub range: ValueRange,
    /// The operators on its longest path, by which a tree is balanced.
    pub levels: u32,
    stage: u32,
    /// Since the stage's registers.
    time: u32,
    /// Whether it stays until it has been used, as a constant or a packet's total does.
    is_steady: bool,
}

impl StagedWord {
    pub fn input(name: &str, range: ValueRange) -> Self {
        Self { name: name.into(), range, levels: 0, stage: 0, time: 0, is_steady: false }
    }

    /// One unsigned operand would make a whole expression unsigned.
    pub fn signed(&self) -> String {
        match self.range.word().signed {
            true => self.name.clone(),
            false => format!("$signed({{1'b0, {}}})", self.name),
        }
    }

    pub fn bits(&self) -> usize {
        self.range.word().bits
    }
}

pub struct StageWriter<'a> {
    core: &'a Interface,
    stem: String,
    period: u32,
    pub text: String,
    /// Whether all so far keeps to the period and the latency.
    pub fits: bool,
    names: usize,
    /// The register after each word that has one.
    registers: HashMap<String, String>,
}

pub fn unsigned(bits: usize) -> ValueRange {
    WordType { bits, signed: false }.range()
}

impl<'a> StageWriter<'a> {
    pub fn new(core: &'a Interface, stem: String, period: u32) -> Self {
        let (text, names, registers) = Default::default();
        Self { core, stem, period, text, fits: true, names, registers }
    }

    fn declare(&mut self, kind: &str, range: &ValueRange, ending: &str) -> String {
        self.names += 1;
        let name = format!("{}{}", self.stem, self.names);
        self.text += &format!("  {kind} {}{name}{ending};\n", declared(range.word()));
        name
    }

    /// The same word in its own or a later stage.
    fn at(&mut self, word: &StagedWord, stage: u32) -> StagedWord {
        self.fits &= stage <= self.core.latency;
        let mut word = word.clone();
        while self.fits && word.stage < stage && !(word.is_steady && word.time == 0) {
            if !self.registers.contains_key(&word.name) {
                let register = self.declare("reg", &word.range, "");
                self.text +=
                    &format!("  {} {register} <= {};\n", shell::on_edge(self.core), word.name);
                self.registers.insert(word.name.clone(), register);
            }
            let name = self.registers[&word.name].clone();
            word = StagedWord { name, stage: word.stage + 1, time: 0, ..word };
        }
        word
    }

    /// The stage and the time at which an operation on these can begin.
    fn start(&mut self, operands: &[&StagedWord], cost: u32) -> (u32, u32) {
        self.fits &= cost <= self.period;
        let (stage, time) =
            operands.iter().map(|word| (word.stage, word.time)).max().unwrap_or_default();
        if time + cost > self.period { (stage + 1, 0) } else { (stage, time) }
    }

    /// An operation that is not cut. Mere wiring has no cost.
    pub fn step(
        &mut self,
        operands: &[&StagedWord],
        cost: u32,
        range: ValueRange,
        expression: impl FnOnce(&[StagedWord]) -> String,
    ) -> StagedWord {
        let (stage, time) = self.start(operands, cost);
        let operands: Vec<_> = operands.iter().map(|word| self.at(word, stage)).collect();
        let name = self.declare("wire", &range, &format!(" = {}", expression(&operands)));
        let levels = operands.iter().map(|word| word.levels).max().unwrap_or(0);
        let is_steady = operands.iter().all(|word| word.is_steady);
        let (levels, time) = (levels + u32::from(cost >= LEVEL), time + cost);
        StagedWord { name, range, levels, stage, time, is_steady }
    }

    /// The word divided by a power of two, rounded down, and wrapped into a range.
    pub fn shifted(&mut self, word: &StagedWord, places: usize, range: ValueRange) -> StagedWord {
        self.step(&[word], 0, range, |own| format!("{} >>> {places}", own[0].signed()))
    }

    /// The lowest bit and the bits of each piece of a carry chain.
    fn segments(&self, bits: usize) -> Vec<(usize, usize)> {
        let count = bits.div_ceil((self.period - LEVEL) as usize);
        let edge = |index: usize| bits * index / count;
        (0..count).map(|index| (edge(index), edge(index + 1) - edge(index))).collect()
    }

    /// The lowest part comes first.
    fn joined(&mut self, parts: &[StagedWord], range: ValueRange) -> StagedWord {
        self.step(&Vec::from_iter(parts), 0, range, |parts| {
            let names: Vec<_> = parts.iter().rev().map(|part| &part.name[..]).collect();
            format!("{{{}}}", names.join(",\n    "))
        })
    }

    /// An adder that is too long for a stage is cut into segments, each a cycle behind the one below.
    pub fn add(&mut self, one: &StagedWord, other: &StagedWord, subtracts: bool) -> StagedWord {
        let range = one.range.plus(&other.range.scaled(&if subtracts { -1 } else { 1 }.into()));
        let (bits, sign) = (range.word().bits, if subtracts { '-' } else { '+' });
        if LEVEL + bits as u32 <= self.period {
            return self.step(&[one, other], LEVEL + bits as u32, range, |own| {
                format!("{} {sign} {}", own[0].signed(), own[1].signed())
            });
        }
        let mut carry = self.step(&[], 0, unsigned(1), |_| format!("1'b{}", u8::from(subtracts)));
        let mut parts = Vec::new();
        for (low, bits) in self.segments(bits) {
            let [a, b] = [one, other].map(|word| self.shifted(word, low, unsigned(bits)));
            let sum =
                self.step(&[&a, &b, &carry], LEVEL + bits as u32, unsigned(bits + 1), |own| {
                    let inverse = if subtracts { "~" } else { "" };
                    format!("{} + {{{inverse}{}}} + {}", own[0].name, own[1].name, own[2].name)
                });
            carry = self.shifted(&sum, bits, unsigned(1));
            parts.push(self.shifted(&sum, 0, unsigned(bits)));
        }
        self.joined(&parts, range)
    }

    fn control(&mut self, control: Control, stage: u32) -> Option<String> {
        let word = StagedWord::input(control.name(), unsigned(1));
        self.core.has(control).then(|| self.at(&word, stage).name)
    }

    /// A running total in skewed segments. Its controls are delayed with each segment's addend.
    pub fn total(&mut self, addend: &StagedWord, range: ValueRange) -> StagedWord {
        let segments = self.segments(range.word().bits);
        let (first, _) = self.start(&[addend], LEVEL + segments[0].1 as u32);
        let (mut carry, mut parts) = (String::new(), Vec::new());
        for (stage, (low, bits)) in (first..).zip(segments) {
            let x = self.shifted(addend, low, unsigned(bits));
            let x = self.at(&x, stage).name;
            let [reset, enable, clear] = [Control::Reset, Control::Enable, Control::Clear]
                .map(|control| self.control(control, stage).unwrap_or("1'b0".into()));
            let sum = self.declare("reg", &unsigned(bits + 1), "");
            let own = format!("{sum}[{}:0]", bits - 1);
            self.text += &format!(
                "  always @(posedge clk) if ({reset}) {sum} <= 0;
    else if ({enable}) {sum} <= {clear} ? {x} : {own} + {x}{carry};\n"
            );
            carry = format!(" + {sum}[{bits}]");
            let part = StagedWord::input("", unsigned(bits));
            parts.push(match self.control(Control::InLast, stage + 1) {
                // One packet's total is under way at a time, so one register lines a segment up.
                Some(last) => {
                    let name = self.declare("reg", &part.range, "");
                    self.text += &format!("  always @(posedge clk) if ({last}) {name} <= {own};\n");
                    StagedWord { name, stage: stage + 2, is_steady: true, ..part }
                }
                None => {
                    let name = self.declare("wire", &part.range, &format!(" = {own}"));
                    StagedWord { name, stage: stage + 1, ..part }
                }
            });
        }
        self.joined(&parts, range)
    }

    /// Drives an output from the last stage's registers.
    pub fn output(&mut self, port: &str, word: &StagedWord) {
        let last = self.at(word, self.core.latency);
        self.fits &= last.stage <= self.core.latency && last.time == 0;
        self.text += &format!("  assign {port} = {};\n", last.name);
    }
}
