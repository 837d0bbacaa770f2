//! Runs an automaton over all positions in depth log N.
//!
//! These automata forget: after a few symbols, only a few states are possible, whichever they began in. So the
//! steps are cut into blocks. The states are coloured so that those which can follow one block together differ.
//! Each block is run once for each colour, and a prefix network over the blocks finds the true ones.

use crate::datapath::circuit::{Datapath, PrefixNetwork};
use crate::datapath::strategy::Lookahead;
use crate::ledger::DataBit;
use crate::numeration::{Automaton, Transition};

/// With no more states, each is a colour of its own.
const FEW_STATES: usize = 3;
const BLOCK_LENGTHS: [usize; 8] = [1, 2, 3, 4, 6, 8, 12, 16];
/// The steps, around the middle, on which a length is tried.
const TRIED_STEPS: usize = 48;

/// One bit for each state.
type StateBits = Vec<DataBit>;

struct ScanBlock {
    start: usize,
    /// For each colour: whether it is the true one, and the states that it leads to, step by step.
    colours: Vec<(DataBit, Vec<StateBits>)>,
}

pub struct Scan(Vec<ScanBlock>);

/// The OR of some ANDs, as a tree of gates of one name.
pub fn any_pair(
    path: &mut Datapath,
    name: &str,
    pairs: impl IntoIterator<Item = [DataBit; 2]>,
) -> DataBit {
    let mut pairs: Vec<_> =
        pairs.into_iter().filter(|pair| !pair.contains(&DataBit::ZERO)).collect();
    while pairs.len() > 1 || pairs.first().is_some_and(|pair| pair[1] != DataBit::ONE) {
        let gate = |some: &[[DataBit; 2]]| {
            [
                path.named(name.into())
                    .any_of(&some.iter().map(|pair| &pair[..]).collect::<Vec<_>>()),
                DataBit::ONE,
            ]
        };
        pairs = pairs.chunks(if pairs.len() == 4 { 2 } else { 3 }).map(gate).collect();
    }
    pairs.first().map_or(DataBit::ZERO, |pair| pair[0])
}

pub fn any_bit(
    path: &mut Datapath,
    name: &str,
    bits: impl IntoIterator<Item = DataBit>,
) -> DataBit {
    any_pair(path, name, bits.into_iter().map(|bit| [bit, DataBit::ONE]))
}

/// For each column, whether those up to it generate a carry, and whether all propagate one.
pub fn carry_network(
    path: &mut Datapath,
    stem: &str,
    columns: &[[DataBit; 2]],
    lookahead: Lookahead,
) -> Vec<[DataBit; 2]> {
    let network = match lookahead {
        Lookahead::Sklansky => PrefixNetwork::ladner_fischer(columns.len(), 0),
        Lookahead::KoggeStone => PrefixNetwork::kogge_stone(columns.len(), 1),
        Lookahead::HanCarlson => PrefixNetwork::kogge_stone(columns.len(), 2),
    };
    let mut spans = columns.to_vec();
    path.join_spans(&network, network.in_order(), &mut spans, (stem, 0));
    (0..columns.len()).filter_map(|top| Some(spans[network.find(top, 0)?])).collect()
}

fn overlap(one: &Transition, other: &Transition) -> bool {
    one.on.low() <= other.on.high() && other.on.low() <= one.on.high()
}

/// A colour for each state after the steps `start..end`. Two states that the same symbols lead to differ.
fn colours(automaton: &Automaton, start: usize, end: usize) -> Vec<usize> {
    if automaton.states[end] <= FEW_STATES {
        return (0..automaton.states[end]).collect();
    }
    let mut meet = vec![vec![true; automaton.states[start]]; automaton.states[start]];
    for (step, &states) in automaton.steps[start..end].iter().zip(&automaton.states[start + 1..]) {
        let mut next = vec![vec![false; states]; states];
        for one in step {
            step.iter()
                .filter(|other| meet[one.from][other.from] && overlap(one, other))
                .for_each(|other| next[one.to][other.to] = true);
        }
        meet = next;
    }
    let mut order: Vec<_> = (0..meet.len()).collect();
    order.sort_by_key(|&state| {
        std::cmp::Reverse(meet[state].iter().filter(|&&meets| meets).count())
    });
    let mut colours = vec![usize::MAX; meet.len()];
    for state in order {
        colours[state] = (0..meet.len())
            .find(|&colour| {
                !(0..meet.len()).any(|other| meet[state][other] && colours[other] == colour)
            })
            .unwrap_or(0);
    }
    colours
}

fn count(colours: &[usize]) -> usize {
    colours.iter().max().map_or(0, |last| last + 1)
}

/// The one that gives the least gates times levels.
fn block_length(automaton: &Automaton) -> usize {
    let steps = automaton.steps.len();
    let (first, moves) = (
        steps.saturating_sub(TRIED_STEPS) / 2,
        automaton.steps.iter().map(Vec::len).max().unwrap_or(0),
    );
    let cost = |&length: &usize| {
        let starts = (first..steps.min(first + TRIED_STEPS))
            .step_by(length)
            .filter(|start| start + length <= steps);
        let colours = starts
            .map(|start| count(&colours(automaton, start, start + length)))
            .max()
            .unwrap_or(automaton.widest());
        ((colours + 1) * moves + 3 * colours.pow(3) / length) * (length + 6)
    };
    if automaton.widest() <= FEW_STATES {
        1
    } else {
        BLOCK_LENGTHS.into_iter().min_by_key(cost).unwrap_or(1)
    }
}

/// For each colour before a span, and each after it: whether one leads to the other.
type ColourMap = Vec<Vec<DataBit>>;

struct ScanWriter<'a> {
    path: &'a mut Datapath,
    automaton: &'a Automaton,
    stem: &'a str,
    /// For each step and each state after it: the states that lead there, each with its condition.
    arrivals: Vec<Vec<Vec<(usize, DataBit)>>>,
}

impl ScanWriter<'_> {
    fn run(
        &mut self,
        steps: std::ops::Range<usize>,
        first: StateBits,
        what: &str,
    ) -> Vec<StateBits> {
        let mut all = vec![first];
        for step in steps {
            let state = |(to, arrivals): (usize, &Vec<(usize, DataBit)>)| {
                let pairs =
                    arrivals.iter().map(|&(from, condition)| [all[all.len() - 1][from], condition]);
                any_pair(self.path, &format!("{}_{what}_step{step}_{to}", self.stem), pairs)
            };
            let next = self.arrivals[step].iter().enumerate().map(state).collect();
            all.push(next);
        }
        all
    }

    /// A bit for each of so many colours. Of two, one is the other's opposite.
    fn one_of(
        &mut self,
        count: usize,
        mut bit: impl FnMut(&mut Datapath, usize) -> DataBit,
    ) -> Vec<DataBit> {
        match count {
            1 => vec![DataBit::ONE],
            2 => [bit(self.path, 1)].into_iter().flat_map(|second| [!second, second]).collect(),
            _ => (0..count).map(|colour| bit(self.path, colour)).collect(),
        }
    }

    /// Whether there are two states at most, and no symbol swaps them. Then the second is a carry.
    fn is_carry_chain(&self) -> bool {
        let swaps = |step: &Vec<Transition>| {
            step.iter().any(|one| {
                step.iter()
                    .any(|other| one.from < other.from && one.to > other.to && overlap(one, other))
            })
        };
        self.automaton.widest() <= 2 && !self.automaton.steps.iter().any(swaps)
    }

    /// For each block, which colour follows it.
    fn true_colours(&mut self, maps: Vec<ColourMap>, lookahead: Lookahead) -> Vec<Vec<DataBit>> {
        let stem = self.stem;
        if self.is_carry_chain() {
            let column = |map: &ColourMap| {
                [0, 1].map(|from| {
                    map.get(from).and_then(|row| row.get(1)).copied().unwrap_or(DataBit::ZERO)
                })
            };
            let carries = carry_network(
                self.path,
                stem,
                &maps.iter().map(column).collect::<Vec<_>>(),
                lookahead,
            );
            return maps
                .iter()
                .zip(carries)
                .map(|(map, carry)| self.one_of(map[0].len(), |_, _| carry[0]))
                .collect();
        }
        let (network, blocks, mut maps) =
            (PrefixNetwork::ladner_fischer(maps.len(), 0), maps.len(), maps);
        maps.resize(network.nodes.len(), Vec::new());
        for id in network.in_order() {
            let node = network.nodes[id];
            let (upper, lower) = (&maps[node.upper], &maps[node.lower]);
            let row = |(from, row): (usize, &Vec<DataBit>)| {
                self.one_of(upper[0].len(), |path, to| {
                    let name = format!("{stem}_blocks{}_{}_from{from}_to{to}", node.top, node.low);
                    match row[..] {
                        [_, second] => path.named(name).mux(second, upper[1][to], upper[0][to]),
                        _ => any_pair(
                            path,
                            &name,
                            row.iter().zip(upper).map(|(&middle, onward)| [middle, onward[to]]),
                        ),
                    }
                })
            };
            maps[id] = lower.iter().enumerate().map(row).collect();
        }
        (0..blocks).filter_map(|top| Some(maps[network.find(top, 0)?][0].clone())).collect()
    }
}

impl Scan {
    /// `conditions` has a bit for each transition of each step.
    pub fn of(
        path: &mut Datapath,
        automaton: &Automaton,
        conditions: &[Vec<DataBit>],
        stem: &str,
        lookahead: Lookahead,
    ) -> Self {
        path.has_scans = true;
        let mut arrivals = Vec::new();
        for (step, (transitions, conditions)) in automaton.steps.iter().zip(conditions).enumerate()
        {
            let mut ways = std::collections::BTreeMap::<_, Vec<_>>::new();
            transitions
                .iter()
                .zip(conditions)
                .for_each(|(own, &bit)| ways.entry((own.to, own.from)).or_default().push(bit));
            let mut own = vec![Vec::new(); automaton.states[step + 1]];
            ways.into_iter().for_each(|((to, from), bits)| {
                own[to].push((from, any_bit(path, &format!("{stem}_way{step}"), bits)))
            });
            arrivals.push(own);
        }
        let (mut writer, steps, length) = (
            ScanWriter { path, automaton, stem, arrivals },
            automaton.steps.len(),
            block_length(automaton),
        );
        let (mut blocks, mut maps, mut possible, mut before) =
            (Vec::new(), Vec::new(), vec![DataBit::ONE], vec![0]);
        for start in (0..steps).step_by(length).chain([steps]) {
            let end = steps.min(start + length);
            let candidate = |colour: usize| {
                before
                    .iter()
                    .zip(&possible)
                    .map(|(&own, &bit)| if own == colour { bit } else { DataBit::ZERO })
                    .collect()
            };
            let runs: Vec<_> = (0..count(&before))
                .map(|colour| writer.run(start..end, candidate(colour), &format!("if{colour}")))
                .collect();
            if start < steps {
                let after = colours(automaton, start, end);
                let row = |run: &Vec<StateBits>| {
                    writer.one_of(count(&after), |path, colour| {
                        let members =
                            run[end - start].iter().zip(&after).filter(|state| *state.1 == colour);
                        any_bit(
                            path,
                            &format!("{stem}_leads{start}_to{colour}"),
                            members.map(|state| *state.0),
                        )
                    })
                };
                maps.push(runs.iter().map(row).collect());
                let every = |boundary: usize| vec![DataBit::ONE; automaton.states[boundary]];
                possible = if count(&after) == after.len() {
                    every(end)
                } else {
                    writer.run(start..end, every(start), "may").swap_remove(end - start)
                };
                before = after;
            }
            blocks.push(ScanBlock {
                start,
                colours: runs.into_iter().map(|run| (DataBit::ONE, run)).collect(),
            });
        }
        for (block, bits) in blocks[1..].iter_mut().zip(writer.true_colours(maps, lookahead)) {
            block.colours.iter_mut().zip(bits).for_each(|(colour, bit)| colour.0 = bit);
        }
        Self(blocks)
    }

    /// A function of the states before a step. It is worked out for each colour, and chosen last.
    pub fn pick(
        &self,
        path: &mut Datapath,
        step: usize,
        name: &str,
        function: impl Fn(&mut Datapath, &[DataBit]) -> DataBit,
    ) -> DataBit {
        let block = &self.0[self.0.partition_point(|block| block.start <= step) - 1];
        let pairs: Vec<_> = block
            .colours
            .iter()
            .map(|(is_true, run)| [*is_true, function(path, &run[step - block.start])])
            .collect();
        match pairs[..] {
            [[_, no], [second, yes]] => path.named(name.into()).mux(second, yes, no),
            _ => any_pair(path, name, pairs),
        }
    }

    /// Whether the state before a step is one of some.
    pub fn is_among(
        &self,
        path: &mut Datapath,
        step: usize,
        name: &str,
        is_wanted: impl Fn(usize) -> bool,
    ) -> DataBit {
        self.pick(path, step, name, |path, states| {
            any_bit(
                path,
                name,
                (0..).zip(states).filter(|state| is_wanted(state.0)).map(|state| *state.1),
            )
        })
    }
}
