//! Cuts logic into stages: first the shortest period that so many stages allow, and then, cut by cut,
//! the fewest registers that keep it.

mod flow;

use super::circuit::GateShape;
use super::lower::Logic;
use super::model;
use flow::{FlowNetwork, SINK, SOURCE, UNBOUNDED};

/// A cut may lengthen the period by this many hundredths, to save registers.
const LEEWAY: u32 = 3;

/// For each signal, the first and the last stage in which it is there. It passes a register after each
/// but the last, and an output is read after the last register.
pub struct StageSpans {
    pub made: Vec<usize>,
    pub last_read: Vec<usize>,
}

struct StageCutter<'a> {
    logic: &'a Logic,
    /// For each signal: what its load adds, in ps, and the gates that read it.
    drives: Vec<u32>,
    readers: Vec<Vec<usize>>,
    is_output: Vec<bool>,
}

/// With no stages, everything is in stage 0.
pub fn assign(logic: &Logic, stages: usize) -> StageSpans {
    let mut made = vec![0; logic.signals];
    if stages > 1 {
        made = StageCutter::new(logic).cut(stages);
    }
    // A column of a `+` is in one stage, so just its carry crosses a cut.
    for column in logic.gates.windows(2).filter(|column| column[1].shape == GateShape::ChainCarry) {
        let [sum, carry] = [0, 1].map(|gate| column[gate].output.signal());
        made[sum] = made[sum].min(made[carry]);
        made[carry] = made[sum];
    }
    StageSpans { last_read: last_reads(logic, &made, stages), made }
}

fn last_reads(logic: &Logic, made: &[usize], stages: usize) -> Vec<usize> {
    let mut last = made.to_vec();
    for gate in &logic.gates {
        gate.pins().iter().for_each(|pin| {
            last[pin.signal()] = last[pin.signal()].max(made[gate.output.signal()])
        });
    }
    logic.outputs.iter().flatten().for_each(|bit| last[bit.signal()] = stages);
    last[0] = 0;
    last
}

/// The stage and the time at the end of a gate, given those at its pin.
fn advanced((stage, time): (usize, u32), delay: u32, period: u32) -> (usize, u32) {
    if time + delay > period { (stage + 1, delay) } else { (stage, time + delay) }
}

impl<'a> StageCutter<'a> {
    fn new(logic: &'a Logic) -> Self {
        let (mut loads, mut readers, mut is_output) =
            (vec![0; logic.signals], vec![Vec::new(); logic.signals], vec![false; logic.signals]);
        for gate in &logic.gates {
            for pin in gate.pins() {
                loads[pin.signal()] += model::gate(gate.shape).load;
                readers[pin.signal()].push(gate.output.signal());
            }
        }
        logic.outputs.iter().flatten().for_each(|bit| is_output[bit.signal()] = true);
        Self {
            logic,
            drives: loads.into_iter().map(|load| model::drive(load) as u32).collect(),
            readers,
            is_output,
        }
    }

    /// Each gate's signal, with its pins and the delay from each. A register drives a load as a gate does.
    fn arcs(
        &self,
    ) -> impl DoubleEndedIterator<Item = (usize, impl Iterator<Item = (usize, u32)> + Clone)> {
        self.logic.gates.iter().map(move |gate| {
            let own = model::gate(gate.shape).delay as u32;
            (
                gate.output.signal(),
                gate.pins().iter().map(move |pin| (pin.signal(), self.drives[pin.signal()] + own)),
            )
        })
    }

    /// The time at a gate's end, if it is in `stage`.
    fn time_in(
        stage: usize,
        pins: impl Iterator<Item = (usize, u32)>,
        placed: &[(usize, u32)],
    ) -> u32 {
        pins.map(|(pin, delay)| delay + if placed[pin].0 == stage { placed[pin].1 } else { 0 })
            .max()
            .unwrap_or(0)
    }

    fn stages_needed(&self, period: u32) -> usize {
        let mut placed = vec![(0, 0); self.logic.signals];
        for (signal, pins) in self.arcs() {
            let stage = pins
                .clone()
                .map(|(pin, delay)| advanced(placed[pin], delay, period).0)
                .max()
                .unwrap_or(0);
            placed[signal] = (stage, Self::time_in(stage, pins, &placed));
        }
        1 + placed.into_iter().map(|place| place.0).max().unwrap_or(0)
    }

    /// How many stages must follow each gate's.
    fn stages_after(&self, period: u32) -> Vec<usize> {
        // For each signal: the most stages after its readers', and the time from it to the end of that stage.
        let (mut tails, mut after) =
            (vec![(0, 0); self.logic.signals], vec![0; self.logic.signals]);
        for (signal, pins) in self.arcs().rev() {
            let slowest = pins.clone().map(|pin| pin.1).max().unwrap_or(0);
            let (stages, time) = if tails[signal].1 + slowest > period {
                (tails[signal].0 + 1, 0)
            } else {
                tails[signal]
            };
            after[signal] = stages;
            pins.for_each(|(pin, delay)| tails[pin] = tails[pin].max((stages, time + delay)));
        }
        after
    }

    fn cut(&self, stages: usize) -> Vec<usize> {
        let slowest = self.arcs().flat_map(|arc| arc.1).map(|pin| pin.1).max().unwrap_or(0);
        let needed = |period: u32| {
            self.stages_needed(period)
                .max(1 + self.stages_after(period).into_iter().max().unwrap_or(0))
        };
        let (mut too_short, mut period) = (slowest.saturating_sub(1), u32::MAX / 4);
        while period - too_short > 1 + too_short / 200 {
            let middle = (u64::from(too_short.max(1)) * u64::from(period))
                .isqrt()
                .max(u64::from(too_short) + 1) as u32;
            *if needed(middle) <= stages { &mut period } else { &mut too_short } = middle;
        }
        let (used, period) = (needed(period), period + period / 100 * LEEWAY);
        let after = self.stages_after(period);

        // Gates that are still to be placed are in the last stage.
        let mut made = vec![0; self.logic.signals];
        self.logic.gates.iter().for_each(|gate| made[gate.output.signal()] = used - 1);
        for stage in 0..used - 1 {
            self.fill(stage, &mut made, period, |signal| stage + after[signal] + 1 >= used);
        }
        self.with_idle_stages(made, used, stages)
    }

    /// Puts in a stage the gates that are `due` there, and those of the others that fit and save registers.
    fn fill(&self, stage: usize, made: &mut [usize], period: u32, is_due: impl Fn(usize) -> bool) {
        let mut network = FlowNetwork::default();
        let (mut vertices, mut times, mut free) =
            (vec![SOURCE; made.len()], vec![0; made.len()], Vec::new());
        for (signal, pins) in self.arcs().filter(|arc| made[arc.0] > stage) {
            times[signal] =
                pins.map(|(pin, delay)| delay + times[pin]).max().unwrap_or(0).min(period + 1);
            if !is_due(signal) {
                vertices[signal] = if times[signal] > period { SINK } else { network.vertex() };
                free.extend((vertices[signal] != SINK).then_some(signal));
            }
        }
        for (signal, readers) in self.readers.iter().enumerate().skip(1) {
            let (own, later) = (vertices[signal], || {
                readers.iter().map(|&reader| vertices[reader]).filter(|&reader| reader != SOURCE)
            });
            if own == SINK || own == SOURCE && later().all(|reader| reader == SINK) {
                continue;
            }
            // One register serves all later readers, and no reader may come before it.
            let held = if self.is_output[signal] || later().any(|reader| reader == SINK) {
                SINK
            } else {
                network.vertex()
            };
            network.arc(own, held, 1);
            for reader in later().filter(|&reader| reader != SINK) {
                network.arc(held, reader, UNBOUNDED);
                network.arc(reader, own, UNBOUNDED);
            }
        }
        let is_before = network.least_cut();
        for (signal, _) in self.arcs().filter(|arc| is_before[vertices[arc.0]]) {
            made[signal] = made[signal].min(stage);
        }
    }

    /// Stages that the logic cannot use go where the fewest bits cross.
    fn with_idle_stages(&self, mut made: Vec<usize>, used: usize, stages: usize) -> Vec<usize> {
        let (last, mut crossing) = (last_reads(self.logic, &made, used), vec![0; used + 1]);
        (1..made.len())
            .flat_map(|signal| made[signal]..last[signal])
            .for_each(|stage| crossing[stage + 1] += 1);
        crossing[0] = (1..=self.logic.input_bits)
            .filter(|&input| self.is_output[input] || !self.readers[input].is_empty())
            .count();
        let narrowest = (0..=used).rev().min_by_key(|&before| crossing[before]).unwrap_or(used);
        for gate in &self.logic.gates {
            let stage = &mut made[gate.output.signal()];
            *stage += if *stage >= narrowest { stages - used } else { 0 };
        }
        made
    }
}
