//! Shapes a prefix network to the arrivals of its columns, with every gate's fan-out counted.

use super::Objective;
use super::timing::HEAVIEST;
use crate::datapath::circuit::{PrefixNetwork, PrefixNode};
use crate::datapath::model::adder::{
    self, AND_OR_LOAD, GENERATE_AREA, LIGHT_LOAD, OR_AREA, PROPAGATE_AREA, XOR_LOAD,
};
use crate::datapath::model::{AND_AREA, XOR_AREA, weight};
use crate::ledger::DataBit;

/// The loads, in fF, whose weights are looked up.
const TABULATED: u32 = 1024;

#[derive(Clone, Copy, PartialEq)]
pub enum ColumnKind {
    /// It has two bits that are not constant, and so gates of its own.
    Pair,
    Lone,
}

impl ColumnKind {
    pub fn of(rest: &[DataBit]) -> Self {
        if rest.iter().filter(|bit| !bit.is_constant()).count() > 1 {
            Self::Pair
        } else {
            Self::Lone
        }
    }
}

/// The weights of the paths to a column's bits, and from its sum; that is 0 if nothing reads it.
#[derive(Clone, Copy)]
pub struct ColumnTiming {
    pub kind: ColumnKind,
    pub early: f64,
    pub late: f64,
}

/// What a generate or a propagate drives, and the weight of the paths from there.
#[derive(Clone, Copy, Default)]
struct Fanout {
    load: u32,
    late: f64,
}

impl Fanout {
    fn add(&mut self, load: u32, late: f64) {
        self.load += load;
        self.late += late;
    }
}

/// A change to a network.
enum Rewiring {
    Propagation(usize),
    Parts { node: usize, old: PrefixNode, added: Option<usize> },
}

pub struct AdderTimer {
    /// Of the adder at hand. It has one more than its network.
    pub columns: Vec<ColumnTiming>,
    driving: Vec<f64>,
    /// As weights: a column's AND, OR and XOR; a node's propagate; the last XOR.
    to_first: [f64; 3],
    to_propagate: f64,
    to_sum: f64,
    /// For each node, of its generate and its propagate.
    fanouts: Vec<[Fanout; 2]>,
}

impl AdderTimer {
    pub fn new() -> Self {
        let driving = (0..TABULATED).map(|load| weight(adder::driving(load))).collect();
        let [and, or, xor, propagate, last] = [
            adder::FIRST_AND,
            adder::FIRST_OR,
            adder::FIRST_XOR,
            adder::PROPAGATE,
            adder::LAST_XOR,
        ]
        .map(weight);
        Self {
            columns: Vec::new(),
            driving,
            to_first: [and, or, xor],
            to_propagate: propagate,
            to_sum: last,
            fanouts: Vec::new(),
        }
    }

    fn driving(&self, load: u32) -> f64 {
        self.driving.get(load as usize).copied().unwrap_or_else(|| weight(adder::driving(load)))
    }

    /// The weights from a column's bits to its generate, its propagate and its half sum; and its area.
    fn first_gates(&self, network: &PrefixNetwork, place: usize) -> ([f64; 3], f64) {
        let ([and, or, xor], column) = (self.to_first, self.columns[place]);
        let [generate, propagate] = if place < network.columns() {
            self.fanouts[place].map(|fanout| fanout.load)
        } else {
            [0, 0]
        };
        let half = if column.late > 0.0 { XOR_LOAD } else { 0 };
        let area = |load: u32, area: f64| if load > 0 { area } else { 0.0 };
        let last = area(half * place as u32, XOR_AREA);
        if column.kind == ColumnKind::Lone {
            return ([self.driving(generate + propagate + half); 3], last);
        }
        let (generates, shared) = (self.driving(generate), last + area(generate, AND_AREA));
        if propagate > 0 && network.uses_or[place] {
            let area = shared + OR_AREA + area(half, XOR_AREA);
            return (
                [
                    or * generates,
                    or * self.driving(propagate),
                    xor * self.driving(half + LIGHT_LOAD),
                ],
                area,
            );
        }
        let xor = xor * self.driving(propagate + half);
        ([and * generates, xor, xor], shared + area(propagate + half, XOR_AREA))
    }

    /// The weight of the paths from a column's bits, and its area.
    fn column_tail(&self, network: &PrefixNetwork, place: usize) -> (f64, f64) {
        let ([to_generate, to_propagate, to_half], area) = self.first_gates(network, place);
        let [generate, propagate] = if place < network.columns() {
            self.fanouts[place].map(|fanout| fanout.late)
        } else {
            [0.0; 2]
        };
        (
            to_generate * generate
                + to_propagate * propagate
                + to_half * self.to_sum * self.columns[place].late,
            area,
        )
    }

    /// The area, and the weight of all paths.
    pub fn evaluate(&mut self, network: &PrefixNetwork) -> (f64, f64) {
        self.fanouts.clear();
        self.fanouts.resize(network.nodes.len(), Default::default());
        let (mut area, mut paths) = (0.0, 0.0);
        for (top, nodes) in network.by_top.iter().enumerate().rev() {
            let late = self.columns[top + 1].late;
            if late > 0.0 {
                self.fanouts[nodes.first().copied().unwrap_or(top)][0]
                    .add(XOR_LOAD, late * self.to_sum);
            }
            for &node in nodes {
                let ([generate, propagate], PrefixNode { upper, lower, .. }) =
                    (self.fanouts[node], network.nodes[node]);
                if generate.load > 0 {
                    let late = generate.late * self.driving(generate.load);
                    self.fanouts[upper][0].add(LIGHT_LOAD, late);
                    self.fanouts[upper][1].add(AND_OR_LOAD, late);
                    self.fanouts[lower][0].add(AND_OR_LOAD, late);
                    area += GENERATE_AREA;
                }
                if propagate.load > 0 {
                    let late = propagate.late * self.driving(propagate.load) * self.to_propagate;
                    [upper, lower]
                        .into_iter()
                        .for_each(|part| self.fanouts[part][1].add(LIGHT_LOAD, late));
                    area += PROPAGATE_AREA;
                }
            }
        }
        for (place, column) in self.columns.iter().enumerate() {
            let (late, own) = self.column_tail(network, place);
            (area, paths) = (area + own, paths + column.early * late);
        }
        (area, paths)
    }

    pub fn tails(&mut self, network: &PrefixNetwork) -> Vec<f64> {
        self.evaluate(network);
        (0..self.columns.len()).map(|place| self.column_tail(network, place).0).collect()
    }

    /// The weight of the paths to each sum that the network has the carry for.
    pub fn arrivals(&mut self, network: &PrefixNetwork) -> Vec<f64> {
        let carry = |place: usize| network.find(place.checked_sub(1)?, 0);
        self.columns.iter_mut().enumerate().for_each(|(place, column)| {
            column.late = f64::from(u8::from(place == 0 || carry(place).is_some()))
        });
        self.evaluate(network);
        let firsts: Vec<_> = (0..self.columns.len())
            .map(|place| {
                self.first_gates(network, place).0.map(|to| to * self.columns[place].early)
            })
            .collect();
        let mut early: Vec<_> = firsts[..network.columns()]
            .iter()
            .map(|&[generate, propagate, _]| [generate, propagate])
            .collect();
        early.resize(network.nodes.len(), [0.0; 2]);
        for node in network.in_order() {
            let ([generate, propagate], PrefixNode { upper, lower, .. }) =
                (self.fanouts[node], network.nodes[node]);
            let (upper, lower) = (early[upper], early[lower]);
            early[node] = [
                (upper[0] + upper[1] + lower[0]) * self.driving(generate.load),
                (upper[1] + lower[1]) * self.driving(propagate.load) * self.to_propagate,
            ];
        }
        let sum = |(place, first): (usize, &[f64; 3])| {
            (first[2] + carry(place).map_or(0.0, |node| early[node][0])) * self.to_sum
        };
        firsts.iter().enumerate().map(sum).collect()
    }

    /// Drops the nodes that the last evaluation found unread.
    fn prune(&self, network: &mut PrefixNetwork) {
        let unread: Vec<_> =
            network.in_order().filter(|&node| self.fanouts[node][0].load == 0).collect();
        unread.into_iter().for_each(|node| network.remove(node));
    }

    /// The score, and the area.
    fn score(
        &mut self,
        network: &PrefixNetwork,
        objective: &Objective,
        old_area: f64,
    ) -> (f64, f64) {
        let (area, paths) = self.evaluate(network);
        (
            if paths < HEAVIEST { objective.score(area - old_area, paths) } else { f64::INFINITY },
            area,
        )
    }

    /// Takes one of the classic networks, if that is better.
    pub fn choose_seed(&mut self, network: &mut PrefixNetwork, objective: &mut Objective) {
        let (columns, old_area) = (network.columns(), self.evaluate(network).0);
        let seeds = (0..=columns.max(1).ilog2())
            .map(|levels| PrefixNetwork::ladner_fischer(columns, levels))
            .chain([PrefixNetwork::ripple(columns)]);
        let by_or = |seed: PrefixNetwork| {
            [false, true].map(|uses_or| seed.clone().propagating_by_or(uses_or))
        };
        let scored = seeds
            .flat_map(by_or)
            .chain([network.clone()])
            .map(|seed| (self.score(&seed, objective, old_area), seed));
        *network =
            scored.min_by(|one, other| one.0.0.total_cmp(&other.0.0)).expect("there are seeds").1;
        objective.area += self.evaluate(network).0 - old_area;
        self.prune(network);
    }

    pub fn anneal(
        &mut self,
        network: &mut PrefixNetwork,
        objective: &mut Objective,
        moves: usize,
        temperature: f64,
    ) {
        let mut area = self.evaluate(network).0;
        let mut score = self.score(network, objective, area).0;
        for _ in 0..if network.columns() > 0 { moves } else { 0 } {
            let Some(rewiring) = rewire(network, objective) else { continue };
            let (new_score, new_area) = self.score(network, objective, area);
            if objective.accepts(new_score - score, temperature) {
                objective.area += new_area - area;
                (score, area) = (new_score, new_area);
                self.prune(network);
                continue;
            }
            match rewiring {
                Rewiring::Propagation(column) => network.uses_or[column] ^= true,
                Rewiring::Parts { node, old, added } => {
                    network.nodes[node] = old;
                    added.into_iter().for_each(|added| network.remove(added));
                }
            }
        }
    }
}

/// Splits one span elsewhere: between two nodes that exist, or by a rotation, as in a binary tree.
fn rewire(network: &mut PrefixNetwork, objective: &mut Objective) -> Option<Rewiring> {
    let random = &mut objective.random;
    let (top, kind) = (random.below(network.columns()), random.below(7));
    if kind == 0 {
        network.uses_or[top] ^= true;
        return Some(Rewiring::Propagation(top));
    }
    let column = Some(&network.by_top[top]).filter(|column| !column.is_empty())?;
    let node = random.pick(column);
    let old @ PrefixNode { low, upper, lower, .. } = network.nodes[node];
    let mut added = None;
    let mut joined = |network: &mut PrefixNetwork, upper: usize, lower: usize| {
        network
            .find(network.nodes[upper].top, network.nodes[lower].low)
            .unwrap_or_else(|| *added.insert(network.join(upper, lower)))
    };
    let (upper, lower) = match (kind % 3, network.nodes[upper], network.nodes[lower]) {
        (0, ..) => {
            let other = column.get(random.below(column.len() + 1)).copied().unwrap_or(top);
            let split =
                Some(network.nodes[other].low).filter(|&split| split > low && other != upper)?;
            (other, network.find(split - 1, low)?)
        }
        (1, _, part) if part.top > part.low => (joined(network, upper, part.upper), part.lower),
        (2, part, _) if part.top > part.low => (part.upper, joined(network, part.lower, lower)),
        _ => return None,
    };
    network.nodes[node] = PrefixNode { upper, lower, ..old };
    Some(Rewiring::Parts { node, old, added })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// An annealed adder of 32 columns, one of which comes late.
    fn shaped(late: usize) -> PrefixNetwork {
        let (mut timer, mut network) = (AdderTimer::new(), PrefixNetwork::ripple(32));
        let column = |place| ColumnTiming {
            kind: ColumnKind::Pair,
            early: weight(if place == late { 0.0 } else { -1500.0 }),
            late: 1.0,
        };
        timer.columns = (0..=32).map(column).collect();
        let mut objective = Objective {
            exponent: 3.0,
            area: 20_000.0,
            other_paths: 0.0,
            offset: 1500.0,
            random: Random::new(1),
        };
        timer.choose_seed(&mut network, &mut objective);
        [30.0, 15.0, 5.0, 0.0].into_iter().for_each(|temperature| {
            timer.anneal(&mut network, &mut objective, 10_000, temperature)
        });
        network
    }

    /// The nodes between a column and the top carry.
    fn depth(network: &PrefixNetwork, column: usize) -> usize {
        let inner = |node: &PrefixNode| {
            let upper = network.nodes[node.upper];
            (node.top > node.low)
                .then(|| if upper.low <= column { upper } else { network.nodes[node.lower] })
        };
        std::iter::successors(Some(network.nodes[network.find(31, 0).unwrap()]), inner).count() - 1
    }

    #[test]
    fn a_late_column_gets_a_short_way_and_the_network_stays_sound() {
        for (late, other) in [(5, 26), (26, 5)] {
            let network = shaped(late);
            assert!(network.is_sound() && (0..32).all(|top| network.find(top, 0).is_some()));
            assert!(depth(&network, late) <= 4 && depth(&network, late) < depth(&network, other));
        }
    }
}
