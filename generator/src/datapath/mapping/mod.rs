//! What a datapath should cost once it is mapped as ABC maps it: fewest levels first, and then least area,
//! by area flow and exact area on priority cuts (Mishchenko, Cho, Chatterjee and Brayton).
//!
//! Two designs that the tuning model holds equal can differ by a tenth here. Where a level can be saved only
//! by doubling gates on many paths, the tool pays that price, and the design is no faster for it.

mod cuts;

use super::lower::Logic;
use crate::netlist::{CellKind, Cost, Library};
use crate::random::Random;
use cuts::{AndGraph, CellMatch};

const FLOW_ROUNDS: usize = 4;
const EXACT_ROUNDS: usize = 2;
const UNNEEDED: u32 = u32::MAX / 2;

/// A way to make a literal, with its level and its area flow.
#[derive(Clone, Copy)]
struct Way {
    cell: CellMatch,
    level: u32,
    flow: f32,
}

struct LevelMapper<'a> {
    graph: &'a AndGraph,
    library: &'a Library,
    /// For each literal: its shallowest way and its smallest, which is then the one in use.
    ways: Vec<[Way; 2]>,
    required: Vec<u32>,
    readers: Vec<u32>,
    expected_readers: Vec<f32>,
    depth: u32,
}

/// The mean of several mappings, which break ties differently. No model could know how the tool does.
pub fn mapped_cost(logic: &Logic, library: &Library, mappings: usize) -> Cost {
    let (mut graph, mut random, mut all) = (AndGraph::of(logic), Random::new(1), Cost::default());
    for _ in 0..mappings {
        all = all.then(one_mapping(&graph, library));
        graph.matches.iter_mut().for_each(|matches| random.shuffle(matches));
    }
    Cost { area: all.area / mappings as f64, delay: all.delay / mappings as f64 }
}

fn one_mapping(graph: &AndGraph, library: &Library) -> Cost {
    let literals = graph.matches.len();
    let given = Way { cell: CellMatch::PORT, level: 0, flow: 0.0 };
    let expected_readers =
        (0..literals).map(|literal| graph.readers[literal / 2].max(1) as f32).collect();
    let mut mapper = LevelMapper {
        graph,
        library,
        ways: vec![[given; 2]; literals],
        required: vec![UNNEEDED; literals],
        readers: vec![0; literals],
        expected_readers,
        depth: 0,
    };
    for round in 1..=FLOW_ROUNDS {
        (1..literals / 2).for_each(|node| mapper.choose_by_flow(node, round > 1));
        mapper.cover();
        let kept = 1.0 / (1 + round * round) as f32;
        mapper.expected_readers.iter_mut().zip(&mapper.readers).for_each(|(expected, &readers)| {
            *expected = kept * *expected + (1.0 - kept) * readers.max(1) as f32
        });
    }
    (0..EXACT_ROUNDS).for_each(|_| mapper.choose_by_exact_area());
    mapper.cost()
}

impl LevelMapper<'_> {
    fn area(&self, cell: &CellMatch) -> f32 {
        self.library.mapped[cell.kind].area
    }

    fn inverted(&self, literal: usize, other: Way) -> Way {
        let cell = CellMatch::inverter(literal ^ 1);
        Way { cell, level: other.level + 1, flow: other.flow + self.area(&cell) }
    }

    fn choose_by_flow(&mut self, node: usize, is_timed: bool) {
        let none = Way { cell: CellMatch::PORT, level: UNNEEDED, flow: f32::INFINITY };
        let mut ways = [[none; 2]; 2];
        for (literal, ways) in (2 * node..).zip(&mut ways) {
            if is_timed && self.required[literal] == UNNEEDED {
                let pins = self.ways[literal][0].cell;
                let needs = pins.pins().map(|pin| {
                    if self.required[pin] < UNNEEDED {
                        self.required[pin]
                    } else {
                        self.ways[pin][0].level
                    }
                });
                self.required[literal] = 1 + needs.max().unwrap_or(0);
            }
            let required = if is_timed { self.required[literal] } else { 0 };
            for &cell in &self.graph.matches[literal] {
                let mut way = Way {
                    cell,
                    level: u32::from(cell.kind != CellKind::Port),
                    flow: self.area(&cell),
                };
                for [quick, small] in cell.pins().map(|pin| self.ways[pin]) {
                    let used = if small.level < required { small } else { quick };
                    (way.level, way.flow) = (way.level.max(used.level + 1), way.flow + used.flow);
                }
                way.flow /= self.expected_readers[literal];
                if way.level < ways[0].level {
                    ways[0] = way;
                }
                if way.flow < ways[1].flow
                    && (!is_timed || way.level <= required || ways[1].level == UNNEEDED)
                {
                    ways[1] = way;
                }
            }
        }
        for phase in 0..2 {
            let (literal, other) = (2 * node + phase, ways[1 - phase]);
            let [quick, small] = other.map(|way| self.inverted(literal, way));
            if quick.level < ways[phase][0].level {
                ways[phase][0] = quick;
            }
            let is_in_time =
                small.level <= self.required[literal] || ways[phase][1].level == UNNEEDED;
            if small.flow < ways[phase][1].flow
                && is_in_time
                && other[1].cell.kind != CellKind::Inverter
            {
                ways[phase][1] = small;
            }
        }
        self.ways[2 * node..][..2].copy_from_slice(&ways);
    }

    fn require(&mut self, literal: usize, level: u32) {
        self.required[literal] = self.required[literal].min(level);
    }

    fn require_outputs(&mut self) {
        self.required.fill(UNNEEDED);
        self.graph.outputs.iter().for_each(|&output| self.require(output, self.depth));
    }

    /// A node's literals, with an inverter after the one that it reads.
    fn in_order(&self, node: usize) -> [usize; 2] {
        let first = 2 * node + usize::from(self.ways[2 * node][1].cell.kind == CellKind::Inverter);
        [first, first ^ 1]
    }

    /// Picks a way for each literal that is read, from the outputs back.
    fn cover(&mut self) {
        self.depth = self
            .graph
            .outputs
            .iter()
            .map(|&output| self.ways[output][0].level)
            .fold(self.depth, u32::max);
        self.require_outputs();
        self.readers.fill(0);
        self.graph.outputs.iter().for_each(|&output| self.readers[output] += 1);
        for node in (1..self.ways.len() / 2).rev() {
            let mut ways = [2 * node, 2 * node + 1].map(|literal| {
                self.ways[literal]
                    [usize::from(self.ways[literal][1].level <= self.required[literal])]
            });
            if let Some(phase) = (0..2).rfind(|&phase| ways[phase].cell.kind == CellKind::Inverter)
            {
                let (other, required) = (
                    self.ways[2 * node + 1 - phase],
                    self.required[2 * node + 1 - phase]
                        .min(self.required[2 * node + phase].saturating_sub(1)),
                );
                let mut direct =
                    other.into_iter().rev().filter(|way| way.cell.kind != CellKind::Inverter);
                ways[1 - phase] = direct
                    .clone()
                    .find(|way| way.level <= required)
                    .or(direct.next_back())
                    .unwrap_or(ways[1 - phase]);
            }
            (self.ways[2 * node][1], self.ways[2 * node + 1][1]) = (ways[0], ways[1]);
            for literal in self.in_order(node).into_iter().rev().filter(|&literal| literal > 1) {
                for pin in self.ways[literal][1]
                    .cell
                    .pins()
                    .filter(|_| self.readers[literal] > 0)
                    .collect::<Vec<_>>()
                {
                    self.readers[pin] += 1;
                    self.require(pin, self.required[literal].saturating_sub(1));
                }
            }
        }
    }

    /// Adds a cell's reads, or takes them away, and gives the area that comes or goes with it.
    fn count(&mut self, cell: CellMatch, adds: bool) -> f32 {
        let (mut area, mut stack) = (0.0, vec![cell]);
        while let Some(cell) = stack.pop() {
            area += self.area(&cell);
            for pin in cell.pins() {
                self.readers[pin] =
                    if adds { self.readers[pin] + 1 } else { self.readers[pin] - 1 };
                stack.extend(
                    (self.readers[pin] == u32::from(adds)).then_some(self.ways[pin][1].cell),
                );
            }
        }
        area
    }

    fn level(&self, cell: &CellMatch) -> u32 {
        cell.pins().map(|pin| self.ways[pin][1].level + 1).max().unwrap_or(0)
    }

    fn choose_by_exact_area(&mut self) {
        for node in 1..self.ways.len() / 2 {
            self.in_order(node).into_iter().for_each(|literal| {
                self.ways[literal][1].level = self.level(&self.ways[literal][1].cell)
            });
        }
        self.require_outputs();
        for node in (1..self.ways.len() / 2).rev() {
            for literal in self.in_order(node).into_iter().rev() {
                let mut best = self.ways[literal][1].cell;
                if self.readers[literal] == 0 {
                    continue;
                } else if best.kind != CellKind::Inverter {
                    let mut least = self.count(best, false);
                    for &cell in &self.graph.matches[literal] {
                        if self.level(&cell) <= self.required[literal] {
                            let area = self.count(cell, true);
                            self.count(cell, false);
                            (best, least) = if area < least { (cell, area) } else { (best, least) };
                        }
                    }
                    self.count(best, true);
                    self.ways[literal][1].cell = best;
                }
                best.pins()
                    .for_each(|pin| self.require(pin, self.required[literal].saturating_sub(1)));
            }
        }
    }

    fn cost(&self) -> Cost {
        let cells = &self.library.mapped;
        let used = || {
            (1..self.ways.len() / 2)
                .flat_map(|node| self.in_order(node))
                .filter(|&literal| self.readers[literal] > 0)
                .map(|literal| (literal, self.ways[literal][1].cell))
        };
        let (mut loads, mut arrivals) = (vec![0.0; self.ways.len()], vec![0.0; self.ways.len()]);
        self.graph.outputs.iter().for_each(|&output| loads[output] += cells[CellKind::Port].load);
        used()
            .for_each(|(_, cell)| cell.pins().for_each(|pin| loads[pin] += cells[cell.kind].load));
        let mut area = 1.0;
        for (literal, cell) in used() {
            let (own, load) = (&cells[cell.kind], loads[literal]);
            let driving =
                super::model::drive(load as u32) as f32 * own.drive / cells[CellKind::Port].drive;
            arrivals[literal] =
                cell.pins().map(|pin| arrivals[pin]).fold(0.0, f32::max) + own.delay + driving;
            area += f64::from(own.area) + super::model::buffer_area(load as u32);
        }
        Cost {
            area,
            delay: self
                .graph
                .outputs
                .iter()
                .map(|&output| arrivals[output])
                .fold(1.0, f32::max)
                .into(),
        }
    }
}
