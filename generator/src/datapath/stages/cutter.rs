//! Places the cuts for a longest path, one after another, each where the fewest registers keep it.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::delays::GateDelays;
use super::flow::{FlowNetwork, SINK, SOURCE, UNBOUNDED};
use super::{ChangeRate, rates};
use crate::datapath::circuit::GateShape;
use crate::datapath::lower::Logic;

pub struct StageCutter<'a> {
    logic: &'a Logic,
    pub delays: GateDelays,
    /// The signals that are made, unit by unit, each after those that it reads. No cut passes through a unit: it is
    /// a gate, a column of a chain, or all that lies on a loop.
    order: Vec<usize>,
    /// For each signal: its unit, unless it is an input, and the gates that read it.
    units: Vec<usize>,
    readers: Vec<Vec<usize>>,
    is_output: Vec<bool>,
    is_kept: Vec<bool>,
    rates: Vec<ChangeRate>,
}

const NO_UNIT: usize = usize::MAX;

/// The signals in order, and the unit of each.
fn units(logic: &Logic) -> (Vec<usize>, Vec<usize>) {
    let gates = logic.gates.iter().map(|gate| gate.output.signal());
    let mut order: Vec<_> = logic.loops.iter().map(|bit| bit.before).chain(gates).collect();
    let mut units = vec![NO_UNIT; logic.signals];
    order.iter().enumerate().for_each(|(index, &signal)| units[signal] = index);
    let columns = logic.gates.windows(2).filter(|two| two[1].shape == GateShape::ChainCarry);
    let columns = columns.map(|two| [two[0].output.signal(), two[1].output.signal()]);
    if logic.loops.is_empty() {
        columns.for_each(|[sum, carry]| units[carry] = units[sum]);
        return (order, units);
    }
    let ties = columns.chain(logic.loops.iter().map(|bit| [bit.before, bit.kept]));
    let reads = logic
        .gates
        .iter()
        .flat_map(|gate| gate.pins().iter().map(|pin| (gate.output.signal(), pin.signal())));
    let edges = reads.chain(ties.flat_map(|[one, other]| [(one, other), (other, one)]));
    let graph = DiGraph::<(), (), usize>::from_edges(edges);
    for (unit, members) in kosaraju_scc(&graph).into_iter().enumerate() {
        for member in members {
            units[member.index()] = if units[member.index()] == NO_UNIT { NO_UNIT } else { unit };
        }
    }
    order.sort_by_key(|&signal| units[signal]);
    (order, units)
}

impl<'a> StageCutter<'a> {
    pub fn new(logic: &'a Logic, delays: GateDelays) -> Self {
        let (mut readers, mut is_output) =
            (vec![Vec::new(); logic.signals], vec![false; logic.signals]);
        for gate in &logic.gates {
            gate.pins().iter().for_each(|pin| readers[pin.signal()].push(gate.output.signal()));
        }
        logic.outputs.iter().flatten().for_each(|bit| is_output[bit.signal()] = true);
        let ((order, units), mut is_kept) = (units(logic), vec![false; logic.signals]);
        logic.loops.iter().for_each(|bit| is_kept[bit.kept] = true);
        Self { logic, delays, order, units, readers, is_output, is_kept, rates: rates(logic) }
    }

    fn each_unit(&self) -> impl DoubleEndedIterator<Item = &[usize]> {
        self.order.chunk_by(|&one, &next| self.units[one] == self.units[next])
    }

    /// Puts a unit in a stage, with the time of each of its signals. Returns its longest path.
    fn place(&self, unit: &[usize], stage: usize, placed: &mut [(usize, u32)]) -> u32 {
        let time = |&signal: &usize| {
            let time = self
                .delays
                .time(signal, |source| (placed[source].0 == stage).then_some(placed[source].1));
            placed[signal] = (stage, time);
            time.saturating_add(self.delays.finish[signal])
        };
        unit.iter().map(time).max().unwrap_or(0)
    }

    /// With every unit as early as it can be.
    fn stages_forward(&self, path: u32) -> Option<usize> {
        let (mut placed, mut last) = (vec![(0, 0); self.logic.signals], 0);
        for unit in self.each_unit() {
            let sources = unit.iter().flat_map(|&signal| self.delays.arcs(signal));
            let first = sources.map(|arc| placed[arc.source].0).max().unwrap_or(0);
            last = last.max(
                (first..first + 2).find(|&stage| self.place(unit, stage, &mut placed) <= path)?,
            );
        }
        Some(last + 1)
    }

    /// With every unit as late as it can be: for each signal, how many stages must follow its own.
    fn stages_after(&self, path: u32) -> Option<Vec<usize>> {
        // For each signal: the most stages after its readers', and the time from it to the end of that stage.
        let mut tails = vec![(0, 0); self.logic.signals];
        for unit in self.each_unit().rev() {
            let latest = unit.iter().map(|&signal| tails[signal].0).max().unwrap_or(0);
            let mut fits = |stages: usize| {
                let mut longest = 0;
                for &signal in unit.iter().rev() {
                    tails[signal] = tails[signal].max((stages, self.delays.finish[signal]));
                    let time = tails[signal].1;
                    longest = longest.max(time);
                    for arc in self.delays.arcs(signal) {
                        match self.units[arc.source] == self.units[signal] {
                            true => {
                                tails[arc.source] =
                                    tails[arc.source].max((stages, time + arc.within))
                            }
                            false => longest = longest.max(time + arc.registered),
                        }
                    }
                }
                longest <= path
            };
            let stages = (latest..latest + 2).find(|&stages| fits(stages))?;
            for &signal in unit {
                for arc in self.delays.arcs(signal) {
                    tails[arc.source] =
                        tails[arc.source].max((stages, tails[signal].1 + arc.within));
                }
            }
        }
        // An input that is too slow for its readers needs a stage to itself.
        Some(tails.into_iter().map(|(stages, time)| stages + usize::from(time > path)).collect())
    }

    pub fn stages_needed(&self, path: u32) -> Option<usize> {
        Some(
            self.stages_forward(path)?
                .max(1 + self.stages_after(path)?.into_iter().max().unwrap_or(0)),
        )
    }

    pub fn shortest_path(&self, stages: usize) -> u32 {
        let (mut too_short, mut path) = (0, u32::MAX / 4);
        while path - too_short > 1 + too_short / 200 {
            let middle = (u64::from(too_short.max(1)) * u64::from(path))
                .isqrt()
                .max(u64::from(too_short) + 1) as u32;
            *if self.stages_needed(middle).is_some_and(|needed| needed <= stages) {
                &mut path
            } else {
                &mut too_short
            } = middle;
        }
        path
    }

    /// The stage of each signal. The path must allow so few stages.
    pub fn cut(&self, stages: usize, path: u32, passing_cost: u32) -> Vec<usize> {
        let after = self.stages_after(path).unwrap_or_else(|| vec![0; self.logic.signals]);
        // Units that are still to be placed are in the last stage.
        let mut made = vec![0; self.logic.signals];
        self.order.iter().for_each(|&signal| made[signal] = stages - 1);
        for stage in 0..stages - 1 {
            self.fill(stage, &mut made, (path, passing_cost), |signal| {
                stage + after[signal] + 1 >= stages
            });
        }
        made
    }

    /// Puts in a stage the units that are `due` there, and those of the others that fit and save registers.
    fn fill(
        &self,
        stage: usize,
        made: &mut [usize],
        (path, passing_cost): (u32, u32),
        is_due: impl Fn(usize) -> bool,
    ) {
        let (mut network, mut vertices) = (FlowNetwork::default(), vec![SOURCE; made.len()]);
        let mut placed: Vec<_> = made.iter().map(|&own| (own.min(stage), 0)).collect();
        for unit in self.each_unit().filter(|unit| made[unit[0]] > stage) {
            let mut sources = unit.iter().flat_map(|&signal| self.delays.arcs(signal));
            let waits = sources.any(|arc| vertices[arc.source] == SINK)
                || self.place(unit, stage, &mut placed) > path;
            if !is_due(unit[0]) {
                let vertex = if waits { SINK } else { network.vertex() };
                unit.iter().for_each(|&signal| vertices[signal] = vertex);
            }
        }
        for (signal, readers) in self.readers.iter().enumerate().skip(1) {
            let (own, is_fresh) = (vertices[signal], made[signal] > stage);
            let later = || {
                readers
                    .iter()
                    .map(|&reader| vertices[reader])
                    .filter(|&reader| reader != SOURCE && reader != own)
            };
            if own == SINK || own == SOURCE && later().all(|reader| reader == SINK) {
                continue;
            }
            // A LUT that its own stage reads shares no cell with its register.
            if is_fresh && self.is_kept[signal] {
                later()
                    .filter(|&reader| reader != SINK)
                    .for_each(|reader| network.arc(reader, SINK, 1));
            }
            // One register serves all later readers, and no reader may come before it.
            let is_late = self.is_output[signal] || later().any(|reader| reader == SINK);
            let held = if is_late { SINK } else { network.vertex() };
            let cost = match self.rates[signal] {
                ChangeRate::Never => 0,
                ChangeRate::OncePerPacket if !is_fresh => 0,
                _ if is_fresh => u32::from(!self.is_kept[signal]),
                _ => passing_cost,
            };
            network.arc(own, held, cost);
            for reader in later().filter(|&reader| reader != SINK) {
                network.arc(held, reader, UNBOUNDED);
                network.arc(reader, own, UNBOUNDED);
            }
        }
        let is_before = network.least_cut();
        for &signal in self.order.iter().filter(|&&signal| is_before[vertices[signal]]) {
            made[signal] = made[signal].min(stage);
        }
    }
}
