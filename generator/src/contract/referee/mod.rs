//! Follows a design's outputs cycle by cycle, pairs each result with its operands, and has it judged.

mod stream;

use std::collections::VecDeque;

use super::cycle::{Codes, Cycle, zeros};
use super::handshake::Handshake;
use super::interface::{Interface, Protocol};
use super::judge::{Fault, RunningTotals, judge};
use stream::Owed;

/// What the outputs held in one cycle.
#[derive(Clone, Debug)]
pub enum Reading {
    /// After a stream's ports come its flags, as one more.
    Known(Vec<Codes>),
    /// This bit of all the outputs together was X or Z.
    Unknown(usize),
}

/// Results, and the cycle that they are due to. Its operands are as the judge takes them.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub cause: Cycle,
    pub results: Vec<Codes>,
}

/// A result that breaks the contract.
#[derive(Clone, Debug)]
pub struct Breach {
    pub fault: Fault,
    pub sample: Sample,
}

type Ruling = Result<Option<Sample>, Box<Breach>>;

pub struct Referee<'a> {
    interface: &'a Interface,
    /// The vectors that have passed.
    pub passed: u64,
    /// The cycles whose results are still to come.
    pending: VecDeque<Cycle>,
    /// An accumulator's last totals; a serial block's digits so far.
    earlier: Vec<Codes>,
    was_reset: bool,
    totals: RunningTotals,
    handshake: Handshake,
    /// The results that a stream has yet to give.
    owed: VecDeque<Owed>,
}

impl<'a> Referee<'a> {
    pub fn new(interface: &'a Interface) -> Self {
        let (passed, pending, earlier, was_reset, totals, owed) = Default::default();
        let handshake = Handshake::new(interface);
        Self { interface, passed, pending, earlier, was_reset, totals, handshake, owed }
    }

    /// Forgets all state, for a new run of the simulator.
    pub fn restart(&mut self) {
        *self = Self { passed: self.passed, ..Self::new(self.interface) };
    }

    /// Takes a cycle's inputs and outputs, and gives the right result that they complete, if any.
    pub fn observe(&mut self, cycle: Cycle, reading: Reading) -> Ruling {
        match self.interface.protocol {
            Protocol::Pipeline => self.pipeline(cycle, reading),
            Protocol::Accumulator if self.interface.has_totals() => {
                self.formula_totals(cycle, reading)
            }
            Protocol::Stream | Protocol::Packets => self.stream(cycle, reading),
            Protocol::Accumulator => self.accumulator(cycle, reading),
            Protocol::Serial { .. } => self.serial(cycle, reading),
        }
    }

    fn pipeline(&mut self, cycle: Cycle, reading: Reading) -> Ruling {
        let latency = self.interface.latency as usize;
        // A stalled result is checked again in the next cycle, and counted then.
        let cause = match cycle.en {
            true => {
                self.pending.push_back(cycle);
                (self.pending.len() > latency).then(|| self.pending.pop_front()).flatten()
            }
            false => {
                let oldest = self.pending.front().cloned().unwrap_or(cycle);
                (self.pending.len() == latency).then_some(Cycle { counts: false, ..oldest })
            }
        };
        let Some(cause) = cause else { return Ok(None) };
        let results = self.known(&cause, reading)?;
        self.check(Sample { cause, results })
    }

    fn formula_totals(&mut self, cycle: Cycle, reading: Reading) -> Ruling {
        self.pending.push_back(cycle);
        let is_due = self.pending.len() > self.interface.latency as usize;
        let Some(cause) = is_due.then(|| self.pending.pop_front()).flatten() else {
            return Ok(None);
        };
        self.was_reset |= cause.rst;
        if !self.was_reset {
            return Ok(None);
        }
        let (results, adds) = (self.known(&cause, reading)?, cause.en && !cause.rst);
        if cause.rst || cause.en && cause.clear {
            self.totals = RunningTotals::default();
        }
        let ruling = self.totals.judge(self.interface, &cause.operands, adds, &results);
        self.totals.add(self.interface, &cause.operands, adds);
        self.ruled(ruling, Sample { cause, results })
    }

    fn accumulator(&mut self, cycle: Cycle, reading: Reading) -> Ruling {
        let last = self.pending.pop_front().filter(|_| self.was_reset);
        self.was_reset |= cycle.rst;
        self.pending.push_back(cycle);
        let Some(mut cause) = last else { return Ok(None) };
        let results = self.known(&cause, reading)?;
        let mut totals = std::mem::replace(&mut self.earlier, results.clone());
        if cause.rst || !cause.en {
            cause.operands = self.interface.inputs().iter().map(zeros).collect();
        }
        if cause.rst || cause.en && cause.clear {
            totals = self.interface.outputs().iter().map(zeros).collect();
        }
        cause.operands.extend(totals);
        self.check(Sample { cause, results })
    }

    fn serial(&mut self, cycle: Cycle, reading: Reading) -> Ruling {
        if cycle.rst {
            self.restart();
            self.was_reset = true;
        } else if self.was_reset && cycle.en {
            let digits = self.known(&cycle, reading)?;
            self.earlier.resize(self.interface.ports.len(), vec![]);
            for (word, digit) in self.earlier.iter_mut().zip(cycle.operands.iter().chain(&digits)) {
                word.insert(0, digit[0]);
            }
            if cycle.counts {
                let mut operands = std::mem::take(&mut self.earlier);
                let results = operands.split_off(cycle.operands.len());
                return self.check(Sample { cause: Cycle { operands, ..cycle }, results });
            }
        }
        Ok(None)
    }

    fn known(&self, cause: &Cycle, reading: Reading) -> Result<Vec<Codes>, Box<Breach>> {
        let mut bit = match reading {
            Reading::Known(results) => return Ok(results),
            Reading::Unknown(bit) => bit,
        };
        let mut place = ("", 0);
        for port in self.interface.outputs() {
            place = (&port.name, if port.code().is_some() { bit / port.digit_bits() } else { bit });
            let Some(rest) = bit.checked_sub(port.bits()) else { break };
            bit = rest;
            place = self.interface.flags().get(bit).map_or(place, |flag| (flag, 0));
        }
        let fault = Fault::Unknown { port: place.0.into(), position: place.1 };
        Err(Box::new(Breach { fault, sample: Sample { cause: cause.clone(), results: vec![] } }))
    }

    fn check(&mut self, sample: Sample) -> Ruling {
        let ruling =
            judge(self.interface, &sample.cause.operands, sample.cause.sub, &sample.results);
        self.ruled(ruling, sample)
    }

    fn ruled(&mut self, ruling: Result<(), Fault>, sample: Sample) -> Ruling {
        match ruling {
            Ok(()) => {
                self.passed += u64::from(sample.cause.counts);
                Ok(Some(sample))
            }
            Err(fault) => Err(Box::new(Breach { fault, sample })),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contract::samples::{accumulator, adder, numeral};

    fn cycle(digits: &[i128]) -> Cycle {
        Cycle { counts: true, ..Cycle::of(digits.iter().map(|&digit| numeral(&[digit])).collect()) }
    }

    /// The vectors that pass, or else the cycle in which a fault shows.
    fn run(interface: &Interface, cycles: &[Cycle], outputs: &[i128]) -> Result<u64, usize> {
        let mut referee = Referee::new(interface);
        for (index, (cycle, &z)) in cycles.iter().zip(outputs).enumerate() {
            referee
                .observe(cycle.clone(), Reading::Known(vec![numeral(&[z])]))
                .map_err(|_| index)?;
        }
        Ok(referee.passed)
    }

    #[test]
    fn a_pipelines_result_is_due_after_its_latency_and_holds_in_a_stall() {
        let interface = adder(1, 1).pipelined(1, true);
        let cycles =
            [cycle(&[1, 1]), Cycle { en: false, ..cycle(&[3, 3]) }, cycle(&[1, 2]), cycle(&[0, 0])];
        assert_eq!(run(&interface, &cycles, &[5, 2, 2, 3]), Ok(2));
        assert_eq!(run(&interface, &cycles, &[5, 2, 6, 3]), Err(2));
        assert_eq!(run(&interface, &cycles, &[2, 6, 3, 0]), Err(1));
    }

    #[test]
    fn a_total_is_reset_held_and_cleared() {
        let cycles = [
            Cycle { rst: true, ..cycle(&[4]) },
            cycle(&[2]),
            Cycle { en: false, ..cycle(&[1]) },
            cycle(&[3]),
            Cycle { clear: true, ..cycle(&[1]) },
            cycle(&[0]),
        ];
        let right = [6, 0, 2, 2, 5, 1];
        assert_eq!(run(&accumulator(), &cycles, &right), Ok(5));
        for (index, wrong) in [(1, 4), (3, 3), (5, 6)] {
            let mut outputs = right;
            outputs[index] = wrong;
            assert_eq!(run(&accumulator(), &cycles, &outputs), Err(index));
        }
    }

    #[test]
    fn a_serial_word_is_judged_when_it_is_flushed() {
        let digit = |x, y| Cycle { counts: false, ..cycle(&[x, y]) };
        let cycles = [Cycle { rst: true, ..digit(0, 0) }, digit(6, 6), digit(0, 0), cycle(&[0, 0])];
        let interface = adder(1, 1).serial(1, 0);
        assert_eq!(run(&interface, &cycles, &[5, 1, 2, 0]), Ok(1));
        assert_eq!(run(&interface, &cycles, &[5, 0, 1, 2]), Err(3));
    }

    #[test]
    fn an_unknown_bit_is_placed_in_its_digit() {
        let breach =
            Referee::new(&adder(1, 2)).observe(cycle(&[0, 0]), Reading::Unknown(5)).unwrap_err();
        assert_eq!(breach.fault.to_string(), "z has an X or a Z at position 1");
    }
}
