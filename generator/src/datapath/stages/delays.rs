//! How long each gate takes from each of its pins, in ps.

use std::ops::Range;

use crate::clock::CELL_REGISTER;
use crate::datapath::lower::Logic;
use crate::datapath::model;

#[derive(Clone, Copy)]
pub struct TimingArc {
    pub source: usize,
    /// Where the source is made in the gate's own stage, and where it comes from a register.
    pub within: u32,
    pub registered: u32,
}

pub struct GateDelays {
    arcs: Vec<TimingArc>,
    /// For each signal: its arcs, and the time from it into a register.
    ranges: Vec<Range<u32>>,
    pub finish: Vec<u32>,
    /// What every path takes beside its gates, and the shortest period that there is.
    register: u32,
    least_period: u32,
}

impl GateDelays {
    pub fn new(signals: usize, register: u32, least_period: u32) -> Self {
        Self {
            arcs: Vec::new(),
            ranges: vec![0..0; signals],
            finish: vec![0; signals],
            register,
            least_period,
        }
    }

    pub fn set(&mut self, signal: usize, arcs: impl Iterator<Item = TimingArc>) {
        let first = self.arcs.len() as u32;
        self.arcs.extend(arcs);
        self.ranges[signal] = first..self.arcs.len() as u32;
    }

    /// A register drives a load as a gate does.
    pub fn in_cells(logic: &Logic) -> Self {
        let (mut delays, mut loads) =
            (Self::new(logic.signals, CELL_REGISTER, 0), vec![0; logic.signals]);
        for gate in &logic.gates {
            gate.pins().iter().for_each(|pin| loads[pin.signal()] += model::gate(gate.shape).load);
        }
        let drives: Vec<_> = loads.into_iter().map(|load| model::drive(load) as u32).collect();
        for gate in &logic.gates {
            let arc = |source: usize| {
                let delay = drives[source] + model::gate(gate.shape).delay as u32;
                TimingArc { source, within: delay, registered: delay }
            };
            delays.set(gate.output.signal(), gate.pins().iter().map(|pin| arc(pin.signal())));
        }
        delays
    }

    pub fn arcs(&self, signal: usize) -> &[TimingArc] {
        &self.arcs[self.ranges[signal].start as usize..self.ranges[signal].end as usize]
    }

    /// The time at a gate's end. `times` gives that of each source in its own stage.
    pub fn time(&self, signal: usize, times: impl Fn(usize) -> Option<u32>) -> u32 {
        let time = |arc: &TimingArc| {
            times(arc.source).map_or(arc.registered, |time| time.saturating_add(arc.within))
        };
        self.arcs(signal).iter().map(time).max().unwrap_or(0)
    }

    pub fn period_of(&self, path: u32) -> u32 {
        path.saturating_add(self.register).max(self.least_period)
    }

    pub fn path_within(&self, period: u32) -> Option<u32> {
        period.checked_sub(self.register).filter(|_| period >= self.least_period)
    }

    /// Of logic whose signals are `made` in these stages.
    pub fn period(&self, logic: &Logic, made: &[usize]) -> u32 {
        let (mut times, mut longest) = (vec![0; logic.signals], 0);
        for signal in logic.gates.iter().map(|gate| gate.output.signal()) {
            times[signal] =
                self.time(signal, |source| (made[source] == made[signal]).then(|| times[source]));
            longest = longest.max(times[signal] + self.finish[signal]);
        }
        self.period_of(longest)
    }
}
