//! A cell's cost in standard cells, by mapping it as a synthesis tool would: fewest levels first,
//! then least area. Counting gates misses what inverters cost and what compound cells save.

use super::xag::{Gate, Literal, Timing, Xag, blend};
use crate::netlist::library::{CellKind, Library, Mapped};

/// One way to make a literal. Literal 0 fills the inputs that the cell lacks.
#[derive(Clone, Copy)]
struct Match {
    kind: CellKind,
    inputs: [Literal; 4],
    /// This many of the first inputs serve in either polarity.
    free: usize,
}

/// What is known of one literal.
#[derive(Clone, Copy)]
struct Phase {
    /// The fewest cells on its longest path.
    level: u32,
    /// The area that its first reader adds.
    flow: f32,
    /// The level that its readers need; `u32::MAX` while it has none.
    required: u32,
    load: f32,
    arrival: f32,
    chosen: Match,
}

const UNREAD: Phase = Phase {
    level: 0,
    flow: 0.0,
    required: u32::MAX,
    load: 0.0,
    arrival: 0.0,
    chosen: Match { kind: CellKind::Port, inputs: [0; 4], free: 0 },
};

#[derive(Clone)]
pub struct Mapper {
    cells: Mapped,
    phases: Vec<Phase>,
}

/// A link is only a wire, and all cells are alike: a neighbour's output is this cell's own.
fn resolve(xag: &Xag, mut literal: Literal) -> Literal {
    while let Gate::Read { output } = xag.gates[literal as usize / 2] {
        literal = xag.outputs[output as usize].literal ^ literal & 1;
    }
    literal
}

/// Calls `found` with each match of a gate, and whether it makes the gate's inverse.
fn matches(xag: &Xag, gate: Gate, mut found: impl FnMut(usize, Match)) {
    let mut offer = |inverse, kind, inputs, free| found(inverse, Match { kind, inputs, free });
    let (Gate::And(a, b) | Gate::Xor(a, b)) = gate else { return };
    let (a, b) = (resolve(xag, a), resolve(xag, b));
    if let Gate::Xor(..) = gate {
        return (0..2).for_each(|inverse| offer(inverse, CellKind::Xor, [a, b, 0, 0], 2));
    }
    offer(0, CellKind::Nor, [a ^ 1, b ^ 1, 0, 0], 0);
    offer(0, CellKind::And, [a, b, 0, 0], 0);
    offer(1, CellKind::Nand, [a, b, 0, 0], 0);
    offer(1, CellKind::Or, [a ^ 1, b ^ 1, 0, 0], 0);
    let inside = |literal: Literal| match xag.gates[literal as usize / 2] {
        Gate::And(p, q) => Some((resolve(xag, p), resolve(xag, q))),
        _ => None,
    };
    let (in_a, in_b) = (inside(a), inside(b));
    for (own, inner, other) in [(a, in_a, b), (b, in_b, a)] {
        let Some((p, q)) = inner else { continue };
        if own & 1 == 1 {
            offer(0, CellKind::Aoi21, [p, q, other ^ 1, 0], 0);
            offer(1, CellKind::Oai21, [p ^ 1, q ^ 1, other, 0], 0);
        } else {
            offer(0, CellKind::Nor3, [p ^ 1, q ^ 1, other ^ 1, 0], 0);
            offer(1, CellKind::Nand3, [p, q, other, 0], 0);
        }
    }
    if let (1, Some((p, q)), Some((r, s))) = (a & b & 1, in_a, in_b) {
        offer(0, CellKind::Aoi22, [p, q, r, s], 0);
        offer(1, CellKind::Aoi22, [p ^ 1, q ^ 1, r ^ 1, s ^ 1], 0);
        let pairs = [(p, q, r, s), (p, q, s, r), (q, p, r, s), (q, p, s, r)];
        if let Some((select, yes, _, no)) = pairs.into_iter().find(|pair| pair.0 == pair.2 ^ 1) {
            offer(0, CellKind::Mux, [select, yes, no, 0], 1);
            offer(1, CellKind::Mux, [select, yes ^ 1, no ^ 1, 0], 1);
        }
    }
}

impl Mapper {
    pub fn new(library: &Library) -> Self {
        Self { cells: library.mapped, phases: Vec::new() }
    }

    /// Area in µm² and delay in ps.
    pub fn figures(&mut self, xag: &Xag, timing: &Timing) -> (f64, f64) {
        self.phases.clear();
        self.phases.resize(2 * xag.gates.len(), UNREAD);
        for &node in &timing.order {
            self.explore(xag, node, timing.readers[node]);
        }
        let results = xag.outputs.iter().filter(|output| output.is_result);
        let results = results.map(|output| resolve(xag, output.literal) as usize);
        let levels = results.clone().map(|literal| self.phases[literal].level).max().unwrap_or(0);
        results
            .clone()
            .for_each(|literal| self.read(literal, levels, self.cells[CellKind::Port].load));
        let area: f32 = timing.order.iter().rev().map(|&node| self.cover(xag, node)).sum();
        for &node in &timing.order {
            // An inverter comes after the phase that it reads.
            let first =
                usize::from(self.phases[2 * node].chosen.inputs[0] as usize == 2 * node + 1);
            for literal in [2 * node + first, 2 * node + 1 - first] {
                let Phase { chosen: Match { kind, inputs, .. }, load, .. } = self.phases[literal];
                let ready = inputs
                    .iter()
                    .fold(0.0, |ready, &input| self.phases[input as usize].arrival.max(ready));
                let (kind, load) = (&self.cells[kind], self.cells.felt_load(load));
                self.phases[literal].arrival =
                    if node == 0 { 0.0 } else { ready + kind.delay + kind.drive * load };
            }
        }
        (
            f64::from(area).max(1.0),
            blend(results.map(|literal| self.phases[literal].arrival.into())),
        )
    }

    fn explore(&mut self, xag: &Xag, node: usize, readers: u32) {
        let is_input = xag.gates[node] == Gate::Input;
        let mut best =
            [if is_input { (0, 0.0) } else { (u32::MAX / 2, f32::MAX) }, (u32::MAX / 2, f32::MAX)];
        matches(xag, xag.gates[node], |inverse, found| {
            let (mut level, mut flow) = (0, self.cells[found.kind].area);
            for (pin, &input) in found.inputs.iter().enumerate() {
                let other = input ^ u32::from(pin < found.free);
                let (one, other) = (&self.phases[input as usize], &self.phases[other as usize]);
                level = level.max(one.level.min(other.level));
                flow += one.flow.min(other.flow);
            }
            best[inverse] = (best[inverse].0.min(level + 1), best[inverse].1.min(flow));
        });
        for inverse in (0..2).filter(|_| node > 0) {
            let (own, other) = (best[inverse], best[1 - inverse]);
            let phase = &mut self.phases[2 * node + inverse];
            phase.level = own.0.min(other.0 + 1);
            phase.flow = own.1.min(other.1 + self.cells[CellKind::Inverter].area);
            if readers > 1 {
                // A shared node is there anyway. Only its dearer phase costs a reader something.
                phase.flow = 0.75 * (phase.flow - own.1.min(other.1));
            }
        }
    }

    fn read(&mut self, literal: usize, required: u32, load: f32) {
        let phase = &mut self.phases[literal];
        phase.required = phase.required.min(required);
        phase.load += load;
    }

    /// What one more reader of a literal costs, given the readers that are already chosen.
    fn price(&self, literal: Literal, required: u32) -> f32 {
        let (own, other) = (&self.phases[literal as usize], &self.phases[literal as usize ^ 1]);
        match (own.required < u32::MAX, other.required < u32::MAX) {
            _ if own.level > required => f32::INFINITY,
            _ if literal < 2 => 0.0,
            (true, _) => 0.0,
            (false, true) => self.cells[CellKind::Inverter].area,
            (false, false) => own.flow,
        }
    }

    /// The cheapest match of a gate's literal that is ready by a level.
    fn cheapest(&self, xag: &Xag, literal: usize, required: u32) -> (f32, Match) {
        let is_port = xag.gates[literal / 2] == Gate::Input && literal & 1 == 0;
        let mut best = (if is_port { 0.0 } else { f32::INFINITY }, UNREAD.chosen);
        let Some(before) = required.checked_sub(1) else { return best };
        matches(xag, xag.gates[literal / 2], |inverse, mut found| {
            if inverse != literal & 1 {
                return;
            }
            for input in &mut found.inputs[..found.free] {
                *input ^= u32::from(self.price(*input ^ 1, before) < self.price(*input, before));
            }
            let price = found
                .inputs
                .iter()
                .fold(self.cells[found.kind].area, |sum, &input| sum + self.price(input, before));
            if price < best.0 {
                best = (price, found);
            }
        });
        best
    }

    /// Chooses the cells for whichever phases of a node are read, and returns their area.
    fn cover(&mut self, xag: &Xag, node: usize) -> f32 {
        let required = [0, 1].map(|inverse| self.phases[2 * node + inverse].required);
        if node == 0 || required == [u32::MAX; 2] {
            return 0.0;
        }
        let own = [0, 1].map(|i| {
            (required[i] < u32::MAX).then(|| self.cheapest(xag, 2 * node + i, required[i]))
        });
        let mut best = (own.iter().flatten().map(|found| found.0).sum::<f32>(), None);
        for inverted in (0..2).filter(|&i| (1..u32::MAX).contains(&required[i])) {
            let by = required[1 - inverted].min(required[inverted] - 1);
            let (price, found) = self.cheapest(xag, 2 * node + 1 - inverted, by);
            if price + self.cells[CellKind::Inverter].area < best.0 {
                best = (price + self.cells[CellKind::Inverter].area, Some((inverted, found)));
            }
        }
        let cells = match best.1 {
            None => [0, 1].map(|i| own[i].map(|found| (i, found.1))),
            Some((inverted, found)) => {
                let inputs = [(2 * node + 1 - inverted) as Literal, 0, 0, 0];
                [
                    Some((inverted, Match { kind: CellKind::Inverter, inputs, free: 0 })),
                    Some((1 - inverted, found)),
                ]
            }
        };
        let mut area = 0.0;
        for (inverse, cell) in cells.into_iter().flatten() {
            let phase = &mut self.phases[2 * node + inverse];
            phase.chosen = cell;
            let (before, load) = (phase.required.saturating_sub(1), self.cells[cell.kind].load);
            cell.inputs.iter().for_each(|&input| self.read(input as usize, before, load));
            area += self.cells[cell.kind].area;
        }
        area
    }
}
