//! The referee of a block with a handshake.

use super::{Breach, Reading, Referee, Ruling, Sample};
use crate::contract::judge::{Fault, RunningTotals, judge};
use crate::contract::{Codes, Cycle, Equation, Interface, Protocol, Sign};

/// A result that is still to be taken.
pub struct Owed {
    /// One item, or all those of a packet.
    items: Vec<Cycle>,
    /// What was offered in a stall, and so must stay.
    offered: Option<Vec<Codes>>,
}

impl Owed {
    fn last(&self) -> &Cycle {
        self.items.last().expect("a packet has an item")
    }

    fn judge(&self, interface: &Interface, results: &[Codes]) -> Result<(), Fault> {
        let (last, count) = (self.last(), self.items.len());
        if self.offered.as_ref().is_some_and(|offered| offered != results) {
            Err(Fault::Handshake("the result changed while it waited for out_ready".into()))
        } else if interface.protocol == Protocol::Stream {
            judge(interface, &last.operands, last.sub, results)
        } else if interface.has_totals() {
            let mut totals = RunningTotals::default();
            self.items[..count - 1]
                .iter()
                .for_each(|item| totals.add(interface, &item.operands, true));
            totals.judge(interface, &last.operands, true, results)
        } else {
            // A row's packet is a sum that wraps.
            let ports = [vec![interface.ports[0].clone(); count], interface.outputs().into()];
            let equation =
                Equation { wraps: true, ..Equation::sum(vec![Sign::Plus; count], count) };
            let sum = Interface::new(interface.base.clone(), ports.concat(), vec![equation]);
            let operands: Vec<_> = self.items.iter().map(|item| item.operands[0].clone()).collect();
            judge(&sum, &operands, false, results)
        }
    }
}

impl Referee<'_> {
    pub(super) fn stream(&mut self, cycle: Cycle, reading: Reading) -> Ruling {
        let ruling = if self.was_reset { self.offer(&cycle, reading)? } else { None };
        if cycle.rst {
            self.restart();
            self.was_reset = true;
            return Ok(ruling);
        }
        let takes = self.handshake.takes(&cycle);
        self.handshake.tick(&cycle);
        let ends = takes && (cycle.last || self.interface.protocol == Protocol::Stream);
        self.pending.extend(takes.then_some(cycle));
        if ends {
            self.owed.push_back(Owed { items: self.pending.drain(..).collect(), offered: None });
        }
        Ok(ruling)
    }

    /// Holds the flags to the stream's timing, and a result that is offered to its items.
    fn offer(&mut self, cycle: &Cycle, reading: Reading) -> Ruling {
        let mut results = self.known(self.owed.front().map_or(cycle, Owed::last), reading)?;
        let flags = self.interface.flags().iter().zip(results.pop().unwrap_or_default());
        let due = [self.handshake.in_ready, self.handshake.out_valid()];
        if let Some(((name, given), _)) = flags.zip(due).find(|(flag, due)| flag.1 != (*due).into())
        {
            let fault = Fault::Handshake(format!("{name} is {given} out of turn"));
            let sample = Sample { cause: cycle.clone(), results: Vec::new() };
            return Err(Box::new(Breach { fault, sample }));
        }
        let Some(owed) = self.owed.front_mut().filter(|_| due[1]) else { return Ok(None) };
        let ruling = owed.judge(self.interface, &results);
        let cause = Cycle { counts: false, ..owed.last().clone() };
        owed.offered = Some(results.clone());
        if ruling.is_ok() && !cycle.stalls {
            self.passed += owed.items.iter().filter(|item| item.counts).count() as u64;
            self.owed.pop_front();
        }
        self.ruled(ruling, Sample { cause, results })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contract::samples::{accumulator, numeral};

    /// A packet of 1 and 2, whose total waits for one cycle. Gives the items that pass, or the fault.
    fn run(outputs: [(i128, [u128; 2]); 7]) -> Result<u64, String> {
        let interface = accumulator().streamed();
        let item = |digit| Cycle { counts: true, ..Cycle::of(vec![numeral(&[digit])]) };
        let idle = || Cycle { en: false, ..item(0) };
        let (reset, last) = (Cycle { rst: true, ..idle() }, Cycle { last: true, ..item(2) });
        let cycles =
            [reset, item(1), last, idle(), Cycle { stalls: true, ..idle() }, idle(), idle()];
        let mut referee = Referee::new(&interface);
        for (cycle, (z, flags)) in cycles.into_iter().zip(outputs) {
            let reading = Reading::Known(vec![numeral(&[z]), flags.into()]);
            referee.observe(cycle, reading).map_err(|breach| breach.fault.to_string())?;
        }
        Ok(referee.passed)
    }

    #[test]
    fn a_total_is_offered_in_its_turn_and_stays_until_it_is_taken() {
        let (idle, total) = ((0, [1, 0]), (3, [1, 1]));
        let right = [idle, idle, idle, idle, total, total, idle];
        assert_eq!(run(right), Ok(2));
        for (cycle, wrong, fault) in [
            (3, total, "out_valid is 1 out of turn"),
            (5, idle, "out_valid is 0 out of turn"),
            (2, (0, [0, 0]), "in_ready is 0 out of turn"),
            (4, (2, [1, 1]), "wrong"),
            (5, (4, [1, 1]), "changed while it waited"),
        ] {
            let mut outputs = right;
            outputs[cycle] = wrong;
            assert!(run(outputs).unwrap_err().contains(fault), "{fault}");
        }
    }
}
