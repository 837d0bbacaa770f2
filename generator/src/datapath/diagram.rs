//! Each heap as dots, level by level, for a picture.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::circuit::{Datapath, Summation, SummationEnd};
use crate::ledger::DataBit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DotKind {
    Bit,
    /// A bit whose weight was negative.
    Inverted,
    One,
    Sum,
    Carry,
}

/// For each place, its dots in groups. A group of several is counted on the way to the next level.
pub type DotLevel = Vec<Vec<Vec<DotKind>>>;

#[derive(Clone, Debug)]
pub struct DotDiagram {
    pub title: String,
    /// In the last, each place's dots are what is left for the end.
    pub levels: Vec<DotLevel>,
    /// What takes the last level, in words.
    pub end: &'static str,
}

/// A dot, the first level that has it, and the counter that takes it with that one's level.
struct DotLife {
    kind: DotKind,
    born: usize,
    taken: Option<(usize, usize)>,
}

pub fn of(path: &Datapath) -> Vec<DotDiagram> {
    let mut summations = vec![Vec::new(); path.heaps.len()];
    path.summations().for_each(|sum| summations[sum.heap].push(sum));
    let diagram = |(heap, sums): (&super::circuit::HeapLabel, Vec<&Summation>)| {
        let end = match sums.first()?.end {
            SummationEnd::Rows => "these rows stay in carry-save",
            SummationEnd::Adder(_) if path.has_carry_chains => "a carry chain adds these rows",
            SummationEnd::Adder(_) => "a prefix adder adds these rows",
            SummationEnd::Match { .. } => "these rows are compared, with no carry",
        };
        let mut places: BTreeMap<_, _> = heap
            .lone_places
            .iter()
            .map(|&place| (place, vec![DotLife { kind: DotKind::Bit, born: 0, taken: None }]))
            .collect();
        sums.iter().for_each(|sum| places.extend((sum.first_place..).zip(lives(sum))));
        let (depth, width) = (
            places.values().flatten().map(|life| life.born).max()?,
            places.last_key_value()?.0 + 1,
        );
        let level = |level| {
            (0..width)
                .map(|place| places.get(&place).map_or(Vec::new(), |lives| groups(lives, level)))
                .collect()
        };
        Some(DotDiagram {
            title: heap.meaning.clone(),
            levels: (0..=depth).map(level).collect(),
            end,
        })
    };
    path.heaps.iter().zip(summations).filter_map(diagram).collect()
}

fn lives(sum: &Summation) -> Vec<Vec<DotLife>> {
    let mut made = FxHashMap::default();
    let mut columns = Vec::new();
    for column in &sum.columns {
        let life = |made: &FxHashMap<_, _>, bit: DataBit| {
            let given = if bit.is_constant() {
                DotKind::One
            } else if bit.is_inverted() {
                DotKind::Inverted
            } else {
                DotKind::Bit
            };
            let (kind, born) = made.get(&bit.signal()).copied().unwrap_or((given, 0));
            DotLife { kind, born, taken: None }
        };
        let mut lives = Vec::new();
        for (index, counter) in column.counters.iter().enumerate() {
            let addends: Vec<_> =
                counter.addends().into_iter().map(|bit| life(&made, bit)).collect();
            let level = addends.iter().map(|life| life.born).max().unwrap_or(0);
            lives.extend(
                addends.into_iter().map(|life| DotLife { taken: Some((index, level)), ..life }),
            );
            made.extend([
                (counter.sum.signal(), (DotKind::Sum, level + 1)),
                (counter.carry.signal(), (DotKind::Carry, level + 1)),
            ]);
        }
        lives.extend(column.rest.iter().map(|&bit| life(&made, bit)));
        columns.push(lives);
    }
    columns
}

/// The groups that are counted at this level come first.
fn groups(lives: &[DotLife], level: usize) -> Vec<Vec<DotKind>> {
    let there = lives
        .iter()
        .filter(|life| life.born <= level && life.taken.is_none_or(|taken| taken.1 >= level));
    let (counted, waiting): (Vec<_>, Vec<_>) =
        there.partition(|life| life.taken.is_some_and(|taken| taken.1 == level));
    let counted = counted.chunk_by(|one, next| one.taken == next.taken).chain(waiting.chunks(1));
    counted.map(|group| group.iter().map(|life| life.kind).collect()).collect()
}
