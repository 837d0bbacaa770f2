//! What a simulation feeds a design: vectors, and around them the resets, stalls and flushes.

mod numerals;
mod palette;
mod stream;
mod vectors;
mod words;

use super::control::Control;
use super::cycle::Cycle;
use super::interface::{Interface, Protocol};
use vectors::{SERIAL_DIGITS, Vectors};

pub struct Stimulus<'a> {
    interface: &'a Interface,
    vectors: Vectors<'a>,
}

impl<'a> Stimulus<'a> {
    pub fn new(interface: &'a Interface, seed: u64, budget: u64) -> Self {
        Self { interface, vectors: Vectors::new(interface, seed, budget) }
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
            match self.interface.protocol {
                Protocol::Accumulator => self.accumulate(vector, &mut cycles),
                Protocol::Serial { .. } => self.serial(&vector, &mut cycles),
                Protocol::Pipeline | Protocol::Stream | Protocol::Packets => {
                    self.stall(&mut cycles);
                    cycles.push(vector);
                }
            }
        }
        match self.interface.has_handshake() {
            true => stream::traffic(self.interface, cycles, Some(&mut self.vectors.random)),
            false => framed(self.interface, cycles),
        }
    }

    fn one_in(&mut self, odds: u8) -> bool {
        self.vectors.random.u8(..odds) == 0
    }

    /// Now and then, cycles without `en`, whose operands the design must ignore.
    fn stall(&mut self, cycles: &mut Vec<Cycle>) {
        while self.interface.has(Control::Enable) && !cycles.is_empty() && self.one_in(6) {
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
        flush(self.interface, cycles);
    }
}

fn flush(interface: &Interface, cycles: &mut Vec<Cycle>) {
    cycles.extend(vec![Cycle::zeros(interface); interface.flush().unwrap_or(0)]);
    cycles.push(Cycle { counts: true, ..Cycle::zeros(interface) });
}

/// The cycles that apply the user's own operands: vectors, one packet, or the digits of one serial word.
pub fn applied(interface: &Interface, mut cycles: Vec<Cycle>) -> Vec<Cycle> {
    match interface.protocol {
        Protocol::Serial { .. } => flush(interface, &mut cycles),
        _ => cycles.iter_mut().for_each(|cycle| cycle.counts = true),
    }
    match interface.has_handshake() {
        true => stream::traffic(interface, cycles, None),
        false => framed(interface, cycles),
    }
}

/// Adds the reset before, and the cycles in which the last result comes out.
fn framed(interface: &Interface, mut cycles: Vec<Cycle>) -> Vec<Cycle> {
    let zeros = Cycle::zeros(interface);
    if interface.has(Control::Reset) {
        cycles.insert(0, Cycle { rst: true, ..zeros.clone() });
    }
    let drain = interface.latency.max(interface.accumulates().into()) as usize;
    cycles.extend(vec![zeros; drain]);
    cycles
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    use crate::contract::samples::{accumulator, adder, butterfly, word_and_numeral};

    #[test]
    fn few_inputs_are_all_given_once() {
        let (interface, all) = (butterfly(), 2 * 13 * 13 * 13);
        assert_eq!(Stimulus::new(&interface, 1, all - 1).all(), None);
        let mut stimulus = Stimulus::new(&interface, 1, all);
        assert_eq!(stimulus.all(), Some(all));
        let seen: BTreeSet<_> =
            stimulus.run(all).into_iter().map(|cycle| (cycle.operands, cycle.sub)).collect();
        assert_eq!(seen.len() as u64, all);
    }

    #[test]
    fn drawn_operands_are_legal_and_fill_their_ports() {
        for interface in [adder(9, 10), butterfly(), word_and_numeral()] {
            for cycle in Stimulus::new(&interface, 7, 0).run(200) {
                for (port, codes) in interface.inputs().iter().zip(&cycle.operands) {
                    let legal = |&bits: &u128| {
                        port.code()
                            .map_or(bits >> port.bits() == 0, |code| code.decode(bits).is_some())
                    };
                    assert!(codes.len() == port.digits && codes.iter().all(legal), "{cycle:?}");
                }
            }
        }
    }

    #[test]
    fn a_total_meets_every_control_after_a_reset() {
        let cycles = Stimulus::new(&accumulator(), 1, 0).run(1000);
        let seen: BTreeSet<_> =
            cycles.iter().map(|cycle| (cycle.rst, cycle.en, cycle.clear)).collect();
        assert!(cycles[0].rst);
        assert_eq!(seen.len(), 8);
    }
}
