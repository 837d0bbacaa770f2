//! When each signal arrives, and how long it still has to go.
//!
//! Between steps these are times. Inside a summation they are weights, counted from its latest input and
//! its most urgent output, so that no depth of logic can overflow them.

use super::adder::{AdderTimer, ColumnKind, ColumnTiming};
use crate::datapath::circuit::{
    Counter, CounterKind, Datapath, DatapathStep, Summation, SummationEnd,
};
use crate::datapath::model::{self, AND_AREA, HEAP_LOAD, XOR_AREA, delay, drive, later, weight};
use crate::ledger::DataBit;
use crate::netlist::Cost;

const NEVER: f64 = f64::NEG_INFINITY;
/// Between these, a product of two weights stays finite and is not 0.
const LIGHTEST: f64 = 1e-60;
pub const HEAVIEST: f64 = 1e150;

fn ready((arrivals, loads): (&[f64], &[u32]), bit: DataBit) -> f64 {
    arrivals[bit.signal()] + drive(loads[bit.signal()])
}

/// When a bit is there for a counter, whose own load its delays include.
pub fn on_heap(path: &Datapath, bit: DataBit) -> f64 {
    ready((&path.arrivals, &path.loads), bit) - drive(HEAP_LOAD)
}

/// From two rows to the flag that they match: an XOR, and a tree of ANDs.
fn match_delay(columns: usize) -> f64 {
    200.0 + 70.0 * f64::from(columns.max(1).ilog2())
}

pub struct Timer {
    /// The steps that have their arrival times.
    done: usize,
    /// For each signal of the summation at hand, the weights of the paths to it and from it.
    pub early: Vec<f64>,
    pub late: Vec<f64>,
    /// The weight of the paths from each column's rest.
    pub from_rest: Vec<f64>,
    /// The time that a weight of 1 in `late` stands for.
    longest_tail: f64,
    pub adder: AdderTimer,
    /// For each kind of counter, the weights from its pins to its sum and to its carry.
    counters: [[[f64; 3]; 2]; CounterKind::ALL.len()],
}

impl Default for Timer {
    fn default() -> Self {
        let counters = CounterKind::ALL
            .map(model::counter)
            .map(|figures| [figures.to_sum.map(weight), figures.to_carry.map(weight)]);
        let (done, early, late, from_rest, longest_tail) = Default::default();
        Self { done, early, late, from_rest, longest_tail, adder: AdderTimer::new(), counters }
    }
}

impl Timer {
    /// Times the steps that are new, with the loads that are known so far.
    pub fn catch_up(&mut self, path: &mut Datapath) {
        (self.done..path.steps.len()).for_each(|index| self.time(path, index));
        self.done = path.steps.len();
    }

    /// Sets the arrivals of one step's outputs.
    pub fn time(&mut self, path: &mut Datapath, index: usize) {
        let signals = (&path.arrivals[..], &path.loads[..]);
        let sum = match &path.steps[index] {
            DatapathStep::Sum(sum) => sum,
            DatapathStep::Gate(gate) => {
                let latest = gate.pins().iter().map(|&pin| ready(signals, pin)).fold(NEVER, later);
                return path.arrivals[gate.output.signal()] =
                    latest + model::gate(gate.shape).delay;
            }
        };
        let offset = self.take_inputs(sum, signals);
        let weights = match &sum.end {
            SummationEnd::Rows => {
                sum.outputs().iter().map(|bit| self.early[bit.signal()]).collect()
            }
            SummationEnd::Adder(adder) => self.adder.arrivals(&adder.network),
            SummationEnd::Match { .. } => vec![
                self.adder.columns.iter().map(|column| column.early).sum::<f64>()
                    * weight(match_delay(sum.columns.len())),
            ],
        };
        for (bit, weight) in sum.outputs().into_iter().zip(weights) {
            path.arrivals[bit.signal()] = offset + delay(weight.max(LIGHTEST));
        }
    }

    /// Gives a counter's outputs their weights.
    pub fn count(&mut self, counter: &Counter) {
        let pins = counter.pins.map(|pin| self.early[pin.signal()]);
        let [sum, carry] = self.counters[counter.kind as usize]
            .map(|to| pins[0] * to[0] + pins[1] * to[1] + pins[2] * to[2]);
        (self.early[counter.sum.signal()], self.early[counter.carry.signal()]) = (sum, carry);
    }

    pub fn of_rest(&self, rest: &[DataBit]) -> f64 {
        rest.iter().map(|bit| self.early[bit.signal()]).sum()
    }

    /// Works out `early`, and returns the time that a weight of 1 stands for.
    fn take_inputs(&mut self, sum: &Summation, signals: (&[f64], &[u32])) -> f64 {
        self.early.resize(signals.0.len(), 0.0);
        let latest = sum.inputs().map(|bit| ready(signals, bit)).fold(0.0, f64::max);
        sum.inputs().for_each(|bit| {
            self.early[bit.signal()] = weight(ready(signals, bit) - latest).max(LIGHTEST)
        });
        sum.columns
            .iter()
            .flat_map(|column| &column.counters)
            .for_each(|counter| self.count(counter));
        let timing = |rest: &[DataBit]| ColumnTiming {
            kind: ColumnKind::of(rest),
            early: self.of_rest(rest),
            late: 0.0,
        };
        self.adder.columns = sum.columns.iter().map(|column| timing(&column.rest)).collect();
        latest - drive(HEAP_LOAD)
    }

    /// Takes the weights at a summation's inputs and outputs. Returns the delay of a path of weight 1,
    /// or `None` if nothing reads it.
    pub fn enter(
        &mut self,
        sum: &Summation,
        signals: (&[f64], &[u32]),
        tails: &[f64],
    ) -> Option<f64> {
        let tail = |bit: &DataBit| tails[bit.signal()] + drive(signals.1[bit.signal()]);
        let (outputs, start) = (sum.outputs(), self.take_inputs(sum, signals));
        let longest =
            Some(outputs.iter().map(tail).fold(NEVER, f64::max)).filter(|&tail| tail > NEVER)?;
        self.late.resize(signals.0.len(), 0.0);
        self.late[sum.inner.clone()].fill(0.0);
        for (place, bit) in outputs.iter().enumerate() {
            let late =
                if tail(bit) > NEVER { weight(tail(bit) - longest).max(LIGHTEST) } else { 0.0 };
            self.late[bit.signal()] = late;
            self.adder.columns.get_mut(place).into_iter().for_each(|column| column.late = late);
        }
        self.longest_tail = longest;
        Some(start + longest)
    }

    /// Works out `late` and `from_rest`, after [`Timer::enter`]. Returns the weight of all paths.
    pub fn paths(&mut self, sum: &Summation) -> f64 {
        let kept: Vec<_> =
            sum.outputs().into_iter().map(|bit| (bit, self.late[bit.signal()])).collect();
        self.from_rest = match &sum.end {
            SummationEnd::Rows => vec![0.0; sum.columns.len()],
            SummationEnd::Adder(adder) => self.adder.tails(&adder.network),
            SummationEnd::Match { flag, .. } => vec![
                self.late[flag.signal()]
                    * weight(match_delay(sum.columns.len()));
                sum.columns.len()
            ],
        };
        sum.reads().for_each(|bit| self.late[bit.signal()] = 0.0);
        kept.into_iter().for_each(|(bit, late)| self.late[bit.signal()] = late);
        for (column, from_rest) in sum.columns.iter().zip(&self.from_rest).rev() {
            column.rest.iter().for_each(|bit| self.late[bit.signal()] += from_rest);
            for counter in column.counters.iter().rev() {
                let [to_sum, to_carry] = self.counters[counter.kind as usize];
                let (sum, carry) =
                    (self.late[counter.sum.signal()], self.late[counter.carry.signal()]);
                (0..3).for_each(|pin| {
                    self.late[counter.pins[pin].signal()] +=
                        sum * to_sum[pin] + carry * to_carry[pin]
                });
            }
        }
        distinct_inputs(sum).into_iter().map(|signal| self.early[signal] * self.late[signal]).sum()
    }

    /// How long each signal has to go once it has driven its load, and what the whole costs.
    pub fn backward(&mut self, path: &Datapath, live: &[bool]) -> (Vec<f64>, Cost) {
        let signals = (&path.arrivals[..], &path.loads[..]);
        let (mut tails, mut cost) = (vec![NEVER; path.signals()], Cost { area: 1.0, delay: 1.0 });
        for &bit in path.outputs.iter().flatten().filter(|bit| !bit.is_constant()) {
            tails[bit.signal()] = later(tails[bit.signal()], 0.0);
            cost.delay = later(cost.delay, ready(signals, bit));
        }
        cost.area += path.loads[1..].iter().map(|&load| model::buffer_area(load)).sum::<f64>();
        for step in path.steps.iter().rev() {
            match step {
                DatapathStep::Gate(gate) if live[gate.output.signal()] => {
                    let (figures, output) = (model::gate(gate.shape), gate.output.signal());
                    let tail = tails[output] + drive(path.loads[output]) + figures.delay;
                    gate.pins()
                        .iter()
                        .for_each(|pin| tails[pin.signal()] = later(tails[pin.signal()], tail));
                    cost.area += figures.area;
                }
                DatapathStep::Sum(sum) if self.enter(sum, signals, &tails).is_some() => {
                    self.paths(sum);
                    for signal in distinct_inputs(sum) {
                        tails[signal] = later(
                            tails[signal],
                            self.longest_tail + delay(self.late[signal]) - drive(HEAP_LOAD),
                        );
                    }
                    cost.area += self.area(sum, live);
                }
                _ => {}
            }
        }
        (tails, cost)
    }

    fn area(&mut self, sum: &Summation, live: &[bool]) -> f64 {
        let counter = |counter: &Counter| match [counter.sum, counter.carry]
            .map(|bit| live[bit.signal()])
        {
            [_, true] => model::counter(counter.kind).area,
            [true, false] => {
                XOR_AREA * if CounterKind::PLAIN_FULL.contains(&counter.kind) { 2.0 } else { 1.0 }
            }
            [false, false] => 0.0,
        };
        let counters: f64 =
            sum.columns.iter().flat_map(|column| &column.counters).map(counter).sum();
        counters
            + match &sum.end {
                SummationEnd::Rows => 0.0,
                SummationEnd::Adder(adder) => self.adder.evaluate(&adder.network).0,
                SummationEnd::Match { .. } => (XOR_AREA + AND_AREA) * sum.columns.len() as f64,
            }
    }
}

fn distinct_inputs(sum: &Summation) -> Vec<usize> {
    let mut signals: Vec<_> = sum.inputs().map(DataBit::signal).collect();
    signals.sort_unstable();
    signals.dedup();
    signals
}
