//! Rewires a compressor tree. The bits of one column all weigh the same, so any two may trade pins.

use super::Objective;
use super::timing::Timer;
use crate::datapath::circuit::{CounterKind, HeapColumn, Summation, SummationEnd};
use crate::datapath::model;
use crate::ledger::DataBit;

#[derive(Clone, Copy)]
pub struct TreeEffort {
    /// For each pin.
    pub moves: f64,
    pub temperature: f64,
    /// Whether a full adder may become one of another kind.
    pub varies_kinds: bool,
}

/// The counters' pins are numbered first, and then the places of the rest.
fn pin(column: &mut HeapColumn, number: usize) -> &mut DataBit {
    match number.checked_sub(3 * column.counters.len()) {
        None => &mut column.counters[number / 3].pins[number % 3],
        Some(place) => &mut column.rest[place],
    }
}

/// Whether the bit at one pin could be at another.
fn can_move(column: &mut HeapColumn, from: usize, to: usize) -> bool {
    let bit = *pin(column, from);
    let is_pairs = column
        .counters
        .get(from / 3)
        .is_some_and(|counter| counter.pair.is_some() && from.is_multiple_of(3));
    !bit.is_constant()
        && !is_pairs
        && !column.counters.iter().skip(to / 3).any(|counter| counter.sum.signal() == bit.signal())
}

fn swap(column: &mut HeapColumn, one: usize, other: usize) {
    let bit = *pin(column, one);
    *pin(column, one) = std::mem::replace(pin(column, other), bit);
}

/// Times a column again, and gives the weight of the paths that leave it.
fn paths_from(column: &HeapColumn, place: usize, stays_in_rows: bool, timer: &mut Timer) -> f64 {
    let mut paths = 0.0;
    for counter in &column.counters {
        timer.count(counter);
        paths += timer.early[counter.carry.signal()] * timer.late[counter.carry.signal()];
    }
    let last = column
        .counters
        .iter()
        .map(|counter| counter.sum)
        .filter(|sum| stays_in_rows && column.rest.contains(sum));
    let kept: f64 = last.map(|sum| timer.early[sum.signal()] * timer.late[sum.signal()]).sum();
    paths + kept + timer.from_rest[place] * timer.of_rest(&column.rest)
}

/// One sweep from the lowest column up. Returns the weight of all paths.
pub fn anneal(
    sum: &mut Summation,
    timer: &mut Timer,
    objective: &mut Objective,
    effort: TreeEffort,
) -> f64 {
    let (mut all, stays_in_rows) = (timer.paths(sum), matches!(sum.end, SummationEnd::Rows));
    for (place, column) in sum.columns.iter_mut().enumerate() {
        let mut own = paths_from(column, place, stays_in_rows, timer);
        // Others read rows that stay, so those bits keep their places.
        let pins = 3 * column.counters.len() + if stays_in_rows { 0 } else { column.rest.len() };
        let moves = if own > 0.0 && !column.counters.is_empty() {
            (effort.moves * pins as f64) as usize
        } else {
            0
        };
        let mut score = objective.score(0.0, all);
        for _ in 0..moves {
            let [one, other] = [(); 2].map(|()| objective.random.below(pins));
            let (kind, index) = (
                objective.random.pick(&CounterKind::PLAIN_FULL),
                objective.random.below(column.counters.len()),
            );
            let (old, changes_kind) =
                (column.counters[index].kind, effort.varies_kinds && objective.random.percent(20));
            let mut more_area = 0.0;
            if changes_kind && old != kind && CounterKind::PLAIN_FULL.contains(&old) {
                column.counters[index].kind = kind;
                more_area = model::counter(kind).area - model::counter(old).area;
            } else if !changes_kind
                && one != other
                && can_move(column, one, other)
                && can_move(column, other, one)
            {
                swap(column, one, other);
            } else {
                continue;
            }
            let new_own = paths_from(column, place, stays_in_rows, timer);
            let new_all = (all - own).max(0.0) + new_own;
            let new_score = objective.score(more_area, new_all);
            if objective.accepts(new_score - score, effort.temperature) {
                (own, all, score) = (new_own, new_all, new_score);
                objective.area += more_area;
            } else if changes_kind {
                column.counters[index].kind = old;
            } else {
                swap(column, one, other);
            }
        }
        paths_from(column, place, stays_in_rows, timer);
        // A sum is later than its pins, so this order is a sound one, and allows new trades.
        column.counters.sort_by(|one, other| {
            timer.early[one.sum.signal()].total_cmp(&timer.early[other.sum.signal()])
        });
    }
    all
}
