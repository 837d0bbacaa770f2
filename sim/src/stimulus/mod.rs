//! What a simulation feeds a design: vectors, and around them the resets, stalls and flushes.

mod palette;
mod vectors;

use carryfree_generator::internal::flush_cycles;
use carryfree_generator::{Manifest, Op};

use crate::cycle::{Cycle, resized};
use vectors::Vectors;

/// The digits of the longest word that a serial adder is fed.
const SERIAL_DIGITS: usize = 32;

pub struct Stimulus<'a> {
    manifest: &'a Manifest,
    vectors: Vectors,
}

impl<'a> Stimulus<'a> {
    pub fn new(manifest: &'a Manifest, seed: u64, budget: u64) -> Self {
        let vectors = match manifest.op {
            Op::Serial => Vectors::new(&resized(manifest, SERIAL_DIGITS), seed, budget),
            _ => Vectors::new(manifest, seed, budget),
        };
        Self { manifest, vectors }
    }

    /// How many vectors there are in all, if that is within the budget.
    pub fn all(&self) -> Option<u64> {
        self.vectors.all
    }

    /// The next vector alone.
    pub fn vector(&mut self) -> Cycle {
        self.vectors.next()
    }

    /// The cycles of one run of a simulator, from power-up, with the next `count` vectors.
    pub fn run(&mut self, count: u64) -> Vec<Cycle> {
        let mut cycles = Vec::new();
        for _ in 0..count {
            let vector = self.vectors.next();
            match self.manifest.op {
                Op::Accumulate => self.accumulate(vector, &mut cycles),
                Op::Serial => self.serial(&vector, &mut cycles),
                _ => {
                    self.stall(&mut cycles);
                    cycles.push(vector);
                }
            }
        }
        framed(self.manifest, cycles)
    }

    fn one_in(&mut self, odds: u8) -> bool {
        self.vectors.random.u8(..odds) == 0
    }

    /// Now and then, cycles without `en`, whose operands the design must ignore.
    fn stall(&mut self, cycles: &mut Vec<Cycle>) {
        while self.manifest.has_control("en") && !cycles.is_empty() && self.one_in(6) {
            let other = self.vectors.random.u32(..cycles.len() as u32) as usize;
            cycles.push(Cycle { en: false, rst: false, counts: false, ..cycles[other].clone() });
        }
    }

    fn accumulate(&mut self, vector: Cycle, cycles: &mut Vec<Cycle>) {
        if self.one_in(5) {
            let (rst, clear) = (self.one_in(4), self.one_in(2));
            let en = rst && self.one_in(2);
            cycles.push(Cycle { rst, en, clear, counts: false, ..vector.clone() });
        }
        cycles.push(Cycle { clear: self.one_in(24), ..vector });
    }

    /// One word and its flush. Some words come after a reset that cuts another short.
    fn serial(&mut self, word: &Cycle, cycles: &mut Vec<Cycle>) {
        let digit =
            |j: usize| Cycle::of(word.operands.iter().map(|codes| vec![codes[j]]).collect());
        let length = self.vectors.random.u8(1..=SERIAL_DIGITS as u8).into();
        if self.one_in(4) {
            cycles.extend((0..length).map(digit));
            cycles.push(Cycle { rst: true, ..digit(0) });
        }
        for j in (0..length).rev() {
            self.stall(cycles);
            cycles.push(digit(j));
        }
        flush(self.manifest, cycles);
    }
}

fn flush(manifest: &Manifest, cycles: &mut Vec<Cycle>) {
    cycles.extend(vec![Cycle::zeros(manifest); flush_cycles(manifest)]);
    cycles.push(Cycle { counts: true, ..Cycle::zeros(manifest) });
}

/// The cycles that apply the user's own operands: vectors, or the digits of one serial word.
pub fn applied(manifest: &Manifest, mut cycles: Vec<Cycle>) -> Vec<Cycle> {
    match manifest.op {
        Op::Serial => flush(manifest, &mut cycles),
        _ => cycles.iter_mut().for_each(|cycle| cycle.counts = true),
    }
    framed(manifest, cycles)
}

/// Adds the reset before, and the cycles in which the last result comes out.
fn framed(manifest: &Manifest, mut cycles: Vec<Cycle>) -> Vec<Cycle> {
    let zeros = Cycle::zeros(manifest);
    if manifest.has_control("rst") {
        cycles.insert(0, Cycle { rst: true, ..zeros.clone() });
    }
    let drain = if manifest.op == Op::Accumulate { 1 } else { manifest.latency as usize };
    cycles.extend(vec![zeros; drain]);
    cycles
}
