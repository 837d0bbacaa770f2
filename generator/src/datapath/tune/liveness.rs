//! Which signals an output depends on, and what each of them drives.

use crate::datapath::circuit::{Datapath, DatapathStep, SummationEnd};
use crate::datapath::model::{self, HEAP_LOAD, OUTPUT_LOAD};
use crate::ledger::DataBit;

/// Counts the loads again, without the logic that nothing reads. Returns which signals are read.
pub fn count_loads(path: &mut Datapath) -> Vec<bool> {
    let (mut live, mut loads) = (vec![false; path.signals()], vec![0; path.signals()]);
    let mut read = |live: &mut [bool], bit: &DataBit, load: u32| {
        live[bit.signal()] = true;
        loads[bit.signal()] += load;
    };
    path.outputs.iter().flatten().for_each(|bit| read(&mut live, bit, OUTPUT_LOAD));
    for step in path.steps.iter().rev() {
        match step {
            DatapathStep::Gate(gate) if live[gate.output.signal()] => gate
                .pins()
                .iter()
                .for_each(|pin| read(&mut live, pin, model::gate(gate.shape).load)),
            DatapathStep::Gate(_) => {}
            DatapathStep::Sum(sum) => {
                let needed = match &sum.end {
                    SummationEnd::Adder(adder) => adder
                        .sums
                        .iter()
                        .rposition(|bit| live[bit.signal()])
                        .map_or(0, |top| top + 1),
                    SummationEnd::Match { flag, .. }
                        if !flag.is_constant() && live[flag.signal()] =>
                    {
                        sum.columns.len()
                    }
                    _ => 0,
                };
                for (place, column) in sum.columns.iter().enumerate().rev() {
                    column
                        .rest
                        .iter()
                        .filter(|_| place < needed)
                        .for_each(|bit| read(&mut live, bit, HEAP_LOAD));
                    for counter in column.counters.iter().rev() {
                        if live[counter.sum.signal()] || live[counter.carry.signal()] {
                            counter.pins.iter().for_each(|pin| read(&mut live, pin, HEAP_LOAD));
                        }
                    }
                }
            }
        }
    }
    path.loads = loads;
    live
}
