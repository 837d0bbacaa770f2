//! Follows a design's outputs cycle by cycle, and pairs each result with its operands.

use std::collections::VecDeque;
use std::fmt;

use carryfree_generator::internal::{Codes, Fault, judge};
use carryfree_generator::{Manifest, Op, Port};
use serde::Serialize;

use crate::cycle::{Cycle, hex};

/// The digits that a message shows on each side of a fault.
const SHOWN_DIGITS: usize = 32;

/// What the outputs held in one cycle.
#[derive(Clone, Debug)]
pub enum Reading {
    Known(Vec<Codes>),
    /// This bit of all the outputs together was X or Z.
    Unknown(usize),
}

/// A fault that a design showed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// What is wrong.
    pub fault: String,
    /// The digit of the result, or the bit of a binary word, at which it shows.
    pub position: Option<usize>,
    /// How many vectors came before.
    pub vector: u64,
    /// The operands and the result.
    pub ports: Vec<Shown>,
    /// The controls that were 1, but for a pipeline's `en`.
    pub controls: Vec<String>,
}

/// What a port held.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Shown {
    /// The port.
    pub name: String,
    /// All its bits.
    pub hex: String,
    /// Its digits around the fault, most significant first, with `?` for an illegal code.
    pub digits: Option<String>,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.fault)?;
        let width = self.ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
        for Shown { name, hex, digits } in &self.ports {
            match digits {
                Some(digits) if hex.len() > 160 => write!(f, "\n  {name:width$} = {digits}")?,
                Some(digits) => write!(f, "\n  {name:width$} = {digits}  ('h{hex})")?,
                None => write!(f, "\n  {name:width$} = 'h{hex}")?,
            }
        }
        self.controls.iter().try_for_each(|name| write!(f, "\n  {name:width$} = 1"))
    }
}

fn show(port: &Port, codes: &Codes, position: usize) -> Shown {
    let mut port = port.clone();
    let digits = port.code().map(|code| {
        let from = if codes.len() <= 2 * SHOWN_DIGITS + 8 {
            0
        } else {
            position.saturating_sub(SHOWN_DIGITS)
        };
        let (from, to) = (from.min(codes.len()), codes.len().min(from + 2 * SHOWN_DIGITS + 8));
        let digit = |&bits: &u128| code.decode(bits).map_or("?".into(), |digit| digit.to_string());
        let mut shown: Vec<_> = codes[from..to].iter().rev().map(digit).collect();
        if to - from < codes.len() {
            shown.push(format!("(digits {} down to {from})", to.saturating_sub(1)));
        }
        shown.join(" ")
    });
    if digits.is_some() {
        port.digits = codes.len();
    }
    Shown { hex: hex(&port, codes), name: port.name, digits }
}

pub struct Referee<'a> {
    manifest: &'a Manifest,
    /// The vectors that have passed.
    pub passed: u64,
    /// The cycles whose results are still to come.
    pending: VecDeque<Cycle>,
    /// An accumulator's last total; a serial adder's digits so far.
    earlier: Vec<Codes>,
    was_reset: bool,
}

type Verdict = Result<(), Box<Failure>>;

impl<'a> Referee<'a> {
    pub fn new(manifest: &'a Manifest) -> Self {
        Self { manifest, passed: 0, pending: VecDeque::new(), earlier: vec![], was_reset: false }
    }

    /// Forgets all state, for a new run of the simulator.
    pub fn restart(&mut self) {
        *self = Self { passed: self.passed, ..Self::new(self.manifest) };
    }

    pub fn observe(&mut self, cycle: Cycle, reading: Reading) -> Verdict {
        match self.manifest.op {
            Op::Accumulate => self.accumulator(cycle, reading),
            Op::Serial => self.serial(cycle, reading),
            _ => self.pipeline(cycle, reading),
        }
    }

    fn pipeline(&mut self, cycle: Cycle, reading: Reading) -> Verdict {
        let advances = cycle.en;
        self.pending.push_back(cycle);
        let is_full = self.pending.len() > self.manifest.latency as usize;
        if is_full {
            let source = &self.pending[0];
            self.check(source, &source.operands, &self.known(source, reading)?)?;
            // A stalled result is checked again in the next cycle, and counted then.
            self.passed += u64::from(source.counts && advances);
        }
        if !advances {
            self.pending.pop_back();
        } else if is_full {
            self.pending.pop_front();
        }
        Ok(())
    }

    fn accumulator(&mut self, cycle: Cycle, reading: Reading) -> Verdict {
        if let Some(last) = self.pending.pop_front().filter(|_| self.was_reset) {
            let total = self.known(&last, reading)?;
            let zeros = |port: &Port| vec![port.code().map_or(0, |code| code.zero()); port.digits];
            let mut operands: Vec<_> =
                self.manifest.inputs().chain(self.manifest.outputs()).map(zeros).collect();
            if last.en && !last.rst {
                operands[0].clone_from(&last.operands[0]);
            }
            if !(last.rst || last.en && last.clear) {
                operands[1].clone_from(&self.earlier[0]);
            }
            self.check(&last, &operands, &total)?;
            self.passed += u64::from(last.counts);
            self.earlier = total;
        }
        self.was_reset |= cycle.rst;
        self.pending.push_back(cycle);
        Ok(())
    }

    fn serial(&mut self, cycle: Cycle, reading: Reading) -> Verdict {
        if cycle.rst {
            self.restart();
            self.was_reset = true;
        } else if self.was_reset && cycle.en {
            let digit = self.known(&cycle, reading)?;
            self.earlier.resize(cycle.operands.len() + 1, vec![]);
            for (word, digit) in self.earlier.iter_mut().zip(cycle.operands.iter().chain(&digit)) {
                word.insert(0, digit[0]);
            }
            if cycle.counts {
                let words = std::mem::take(&mut self.earlier);
                let (operands, result) = words.split_at(cycle.operands.len());
                self.check(&cycle, operands, result)?;
                self.passed += 1;
            }
        }
        Ok(())
    }

    fn known(&self, source: &Cycle, reading: Reading) -> Result<Vec<Codes>, Box<Failure>> {
        let mut bit = match reading {
            Reading::Known(results) => return Ok(results),
            Reading::Unknown(bit) => bit,
        };
        let mut place = ("z", 0);
        for port in self.manifest.outputs() {
            place = (&port.name, if port.code().is_some() { bit / port.digit_bits() } else { bit });
            let Some(rest) = bit.checked_sub(port.bits()) else { break };
            bit = rest;
        }
        let fault = format!("{} has an X or a Z at position {}", place.0, place.1);
        Err(self.failure(fault, Some(place.1), source, &source.operands, &[]))
    }

    fn check(&self, source: &Cycle, operands: &[Codes], results: &[Codes]) -> Verdict {
        judge(self.manifest, operands, source.sub, results).map_err(|fault: Fault| {
            self.failure(fault.to_string(), Some(fault.position()), source, operands, results)
        })
    }

    /// A failure that has no result to show.
    pub fn stopped(&self, fault: String, at: Option<&Cycle>) -> Box<Failure> {
        let cycle = at.cloned().unwrap_or_default();
        self.failure(fault, None, &cycle, &cycle.operands, &[])
    }

    fn failure(
        &self,
        fault: String,
        position: Option<usize>,
        source: &Cycle,
        operands: &[Codes],
        results: &[Codes],
    ) -> Box<Failure> {
        let manifest = self.manifest;
        let show = |(port, codes)| show(port, codes, position.unwrap_or(0));
        let mut ports: Vec<_> =
            manifest.inputs().chain(manifest.outputs()).zip(operands).map(show).collect();
        if let (Op::Accumulate, [_, total]) = (manifest.op, &mut ports[..]) {
            total.name.insert_str(0, "old ");
        }
        ports.extend(manifest.outputs().zip(results).map(show));
        let matters =
            |name: &&String| *name != "clk" && (*name != "en" || manifest.op == Op::Accumulate);
        let set = manifest.controls.iter().filter(matters).filter(|name| source.control(name));
        let controls = set.cloned().collect();
        Box::new(Failure { fault, position, vector: self.passed, ports, controls })
    }
}
