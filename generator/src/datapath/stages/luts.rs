//! Foresees which gates will share a LUT, and so what logic costs on an FPGA.

use rustc_hash::FxHashMap;

use super::StageSpans;
use super::copies::MOST_READERS;
use super::delays::{GateDelays, TimingArc};
use crate::clock::LutFabric;
use crate::datapath::circuit::{GateShape, LogicGate};
use crate::datapath::lower::Logic;

const LEAST_STRETCHED_LEVEL: u32 = 3;

/// A gate, with all before it that its LUT takes in.
#[derive(Clone, Default)]
struct LutCone {
    /// Empty for a signal that no LUT gives.
    leaves: Vec<usize>,
    /// The pins whose gates are inside, as a mask.
    inner: u8,
    level: u32,
    /// Whether it is a chain's own LUT, of which there is no second.
    is_on_chain: bool,
    follows_chain: bool,
}

#[derive(Clone, Copy)]
enum SourceKind {
    Loop,
    Carry,
    Other,
}

pub struct LutMapping<'a> {
    logic: &'a Logic,
    fabric: &'a LutFabric,
    made: &'a [usize],
    cones: Vec<LutCone>,
    kinds: Vec<SourceKind>,
    /// For each signal, and each stage that reads it.
    readers: FxHashMap<(usize, usize), usize>,
}

fn is_wire(gate: &LogicGate) -> bool {
    gate.shape == GateShape::COPY && gate.pins()[0].is_inverted() == gate.output.is_inverted()
}

impl<'a> LutMapping<'a> {
    pub fn of(logic: &'a Logic, fabric: &'a LutFabric, made: &'a [usize]) -> Self {
        let (mut readers, mut all_readers) = (FxHashMap::default(), vec![0; logic.signals]);
        for gate in logic.gates.iter().filter(|gate| gate.shape != GateShape::ChainCarry) {
            for pin in gate.pins() {
                *readers.entry((pin.signal(), made[gate.output.signal()])).or_default() += 1;
                all_readers[pin.signal()] += 1;
            }
        }
        logic.outputs.iter().flatten().for_each(|bit| all_readers[bit.signal()] += 1);
        logic.loops.iter().for_each(|bit| all_readers[bit.kept] += 1);
        let mut kinds = vec![SourceKind::Other; logic.signals];
        logic.loops.iter().for_each(|bit| kinds[bit.before] = SourceKind::Loop);
        let carries = logic.gates.iter().filter(|gate| gate.shape == GateShape::ChainCarry);
        carries.for_each(|gate| kinds[gate.output.signal()] = SourceKind::Carry);
        let mut mapping = Self {
            logic,
            fabric,
            made,
            cones: vec![LutCone::default(); logic.signals],
            kinds,
            readers,
        };
        for gate in logic.gates.iter().filter(|gate| gate.shape != GateShape::ChainCarry) {
            mapping.cones[gate.output.signal()] = mapping.cone(gate, &all_readers);
        }
        mapping
    }

    /// It takes in all its pins' gates if they fit, or else the latest of them.
    fn cone(&self, gate: &LogicGate, readers: &[usize]) -> LutCone {
        let (pins, stage) = (gate.pins(), self.made[gate.output.signal()]);
        let cone = |pin: usize| {
            Some(&self.cones[pins[pin].signal()]).filter(|_| self.made[pins[pin].signal()] == stage)
        };
        let may_enter = |&pin: &usize| {
            let is_shared = || !self.fabric.has_logic_cells || readers[pins[pin].signal()] > 1;
            !gate.shape.is_on_chain()
                && cone(pin).is_some_and(|cone| {
                    !(cone.leaves.is_empty() || cone.is_on_chain && is_shared())
                })
        };
        let with = |inner: u8| {
            let (mut leaves, mut chains) = (Vec::new(), 0);
            for (index, pin) in pins.iter().enumerate().filter(|pin| !pin.1.is_constant()) {
                match cone(index).filter(|_| inner >> index & 1 == 1) {
                    Some(cone) => {
                        leaves.extend(&cone.leaves);
                        chains += usize::from(cone.is_on_chain);
                    }
                    None => leaves.push(pin.signal()),
                }
            }
            leaves.sort_unstable();
            leaves.dedup();
            let own = leaves.iter().filter(|&&leaf| self.made[leaf] == stage);
            let is_on_chain = chains > 0 || gate.shape.is_on_chain();
            let follows_chain =
                is_on_chain || own.clone().any(|&leaf| self.cones[leaf].follows_chain);
            let level = 1 + own.map(|&leaf| self.cones[leaf].level).max().unwrap_or(0);
            let fits = inner == 0 || leaves.len() <= self.fabric.lut_inputs && chains < 2;
            fits.then_some(LutCone { leaves, inner, level, is_on_chain, follows_chain })
        };
        let mut open: Vec<_> = (0..pins.len()).filter(may_enter).collect();
        open.sort_by_key(|&pin| std::cmp::Reverse(cone(pin).map(|cone| cone.level)));
        let widened = |best: LutCone, pin: &usize| with(best.inner | 1 << pin).unwrap_or(best);
        with(open.iter().map(|pin| 1 << pin).sum())
            .unwrap_or_else(|| open.iter().fold(with(0).unwrap_or_default(), widened))
    }

    /// From a pin of a gate: where that is made in the gate's stage, and where it comes from a register.
    fn arc(&self, gate: &LogicGate, pin: usize, is_carry: bool) -> TimingArc {
        let (fabric, source, cone) =
            (self.fabric, gate.pins()[pin].signal(), &self.cones[gate.output.signal()]);
        let readers =
            self.readers.get(&(source, self.made[gate.output.signal()])).copied().unwrap_or(1);
        let own = match (gate.shape, pin) {
            (GateShape::ChainCarry, 2) => fabric.chain_entry + fabric.chain_column,
            (GateShape::ChainCarry, _) => fabric.chain_entry,
            (GateShape::ChainSum, 2) => fabric.chain_entry + fabric.chain_exit,
            // Each pin beyond a LUT's takes part of a second level.
            _ if gate.pins().len() > fabric.lut_inputs => 2 * fabric.lut + fabric.route(1),
            _ => fabric.lut,
        };
        let own = own + if is_carry { 0 } else { self.detour(gate, source) };
        let late =
            if self.logic.late_inputs.contains(&source) { fabric.route(1) + fabric.lut } else { 0 };
        let within = match () {
            () if is_carry => own - fabric.chain_entry,
            () if cone.inner >> pin & 1 == 1 => 0,
            () => late + fabric.route(readers) + own + self.stretch(gate, source),
        };
        match is_wire(gate) {
            true => TimingArc { source, within: late, registered: 0 },
            false => TimingArc {
                source,
                within,
                registered: fabric.route(readers.min(MOST_READERS)) + own,
            },
        }
    }

    /// A chain is placed as one piece, so it cannot stand near all that it reads, and least of all near the end
    /// of another.
    fn detour(&self, gate: &LogicGate, source: usize) -> u32 {
        let (detour, crowding) =
            (self.fabric.chain_detour, self.fabric.crowding(self.logic.signals));
        match (self.kinds[source], gate.shape.is_on_chain()) {
            (SourceKind::Carry, true) => detour * 3 / 2 + crowding * 3 / 4,
            (SourceKind::Carry, false) | (SourceKind::Other, true) => detour,
            (SourceKind::Loop, true) => detour / 4,
            _ => 0,
        }
    }

    /// ABC takes a chain's bits to be early, and so may save area by making deep logic behind them deeper.
    fn stretch(&self, gate: &LogicGate, source: usize) -> u32 {
        let cone = &self.cones[source];
        let is_deep = cone.follows_chain
            && !gate.shape.is_on_chain()
            && !cone.is_on_chain
            && cone.level >= LEAST_STRETCHED_LEVEL;
        if is_deep { (self.fabric.route(1) + self.fabric.lut) / 3 } else { 0 }
    }

    pub fn delays(&self) -> GateDelays {
        let (signals, fabric) = (self.logic.signals, self.fabric);
        let mut delays = GateDelays::new(
            signals,
            fabric.register + fabric.crowding(signals),
            fabric.least_period,
        );
        // For each carry, its chain.
        let mut chains = vec![usize::MAX; self.logic.signals];
        for gate in &self.logic.gates {
            let (signal, pins) = (gate.output.signal(), gate.pins());
            let arc = |pin: usize| {
                let chain = chains[pins[pin].signal()];
                let mut arc = self.arc(gate, pin, pin == 2 && chain == gate.bundle);
                if chain != usize::MAX && chain != gate.bundle {
                    arc.within += self.fabric.chain_exit;
                }
                arc
            };
            delays.set(signal, (0..pins.len()).filter(|&pin| !pins[pin].is_constant()).map(arc));
            if gate.shape == GateShape::ChainCarry {
                (chains[signal], delays.finish[signal]) = (gate.bundle, self.fabric.chain_exit);
            }
        }
        delays
    }

    /// Logic cells; or where registers are apart from LUTs, each counts as half of one.
    pub fn cells(&self, spans: &StageSpans) -> f64 {
        // For each signal, whether a LUT or a chain of its own stage reads it.
        let (mut is_read, mut luts, mut packed) = (vec![false; self.logic.signals], 0, 0);
        self.logic
            .outputs
            .iter()
            .flatten()
            .for_each(|bit| is_read[bit.signal()] = spans.stages == 0);
        for gate in self.logic.gates.iter().rev() {
            let signal = gate.output.signal();
            let (cone, is_registered) =
                (&self.cones[signal], spans.last_read[signal] > spans.made[signal]);
            if !is_read[signal] && !is_registered && gate.shape != GateShape::ChainSum {
                continue;
            }
            let leaves = cone.leaves.iter().filter(|&&leaf| self.made[leaf] == self.made[signal]);
            leaves.for_each(|&leaf| is_read[leaf] = true);
            luts += match gate.shape {
                GateShape::ChainSum => 1,
                GateShape::ChainCarry => usize::from(is_registered),
                _ if cone.is_on_chain || is_wire(gate) => 0,
                _ => {
                    cone.leaves.len().saturating_sub(1).div_ceil(self.fabric.lut_inputs - 1).max(1)
                }
            };
            let has_lut = !is_wire(gate) || cone.inner != 0;
            let is_packed = has_lut && !is_read[signal];
            packed += usize::from(is_registered && is_packed);
        }
        match self.fabric.has_logic_cells {
            true => (luts + spans.register_bits() - packed) as f64,
            false => luts as f64 + spans.register_bits() as f64 / 2.0,
        }
    }
}
