//! Finds plans for a base with a rational power, by playing seeded random moves on a heap. The
//! 4:2 compressor, the four full adders of base 4 and a decimal cell whose first carry reads only
//! top bits all come out of the same few moves.

use rustc_hash::FxHashSet;

use super::heap::{self, Cuts, Heap, Item};
use super::{Fields, Operand, Plan};
use crate::numeration::{Code, Digit, Ratio};
use crate::random::Random;

const MAX_MOVES: usize = 28;
/// The largest sum, in units, that one split may take; its logic comes from a table.
const MAX_TOTAL: Digit = 255;

/// An item, by index, and the result's free bit that it is wired to.
type Direct = Vec<(usize, (usize, Digit))>;

struct Explorer<'a> {
    result: &'a Code,
    free: Vec<(usize, Digit)>,
    random: Random,
}

/// Up to `keep` plans that look cheap, out of `games` tries. They are not yet checked.
pub fn explore(
    ratio: Ratio,
    operands: &[Operand],
    result: &Code,
    games: usize,
    keep: usize,
) -> Vec<Plan> {
    let Some(fields) = Fields::of(result) else { return Vec::new() };
    let (start, items) = heap::unpack("weighted bits and counters", operands);
    let mut explorer = Explorer { result, free: fields.free_bits(), random: Random::new(1) };
    let empty = Heap::new(ratio, &start, &items);
    let mut seen = FxHashSet::default();
    let mut found: Vec<(u32, Vec<Heap>, Direct)> = Vec::new();
    for game in 0..games {
        // Later games go on from the opening of a good earlier one.
        let mut history = vec![empty.clone()];
        if game > games / 3 && !found.is_empty() && explorer.random.percent(60) {
            let rank = explorer.random.below(found.len()).min(explorer.random.below(found.len()));
            let earlier = &found[rank].1;
            history = earlier[..=explorer.random.below(earlier.len())].to_vec();
        }
        let bar = if found.len() < keep { u32::MAX } else { found[keep - 1].0 };
        let Some(direct) = explorer.play(&mut history, bar) else { continue };
        let last = &history[history.len() - 1];
        let (area, delay) = last.clone().guess(&direct);
        let score = (area + 2) * (delay + 2);
        if score < bar && seen.insert(shape(last, delay)) {
            found.insert(found.partition_point(|other| other.0 <= score), (score, history, direct));
            found.truncate(keep);
        }
    }
    let mut plans = Vec::new();
    for (_, history, direct) in &found {
        for unary in [0, u64::MAX, explorer.random.word()] {
            let plan = history[history.len() - 1].finish(result, direct, unary);
            if let Some(plan) = plan.filter(|plan| !plans.iter().rev().take(2).any(|p| p == plan)) {
                plans.push(plan);
            }
        }
    }
    plans
}

/// Equal for drafts that differ only in the order of moves, or in which of two alike bits they use.
fn shape(heap: &Heap, delay: u32) -> (Vec<Vec<Digit>>, u32) {
    let mut splits: Vec<_> = (heap.splits.iter())
        .map(|split| {
            let term = |term: &super::Term| 2 * term.weight.abs() + Digit::from(term.shift != 0);
            let mut takes: Vec<_> = split.takes.iter().map(term).collect();
            takes.sort_unstable();
            takes.extend([split.cut, split.constant, split.high.map_or(0, |high| high.weight)]);
            takes
        })
        .collect();
    splits.sort();
    (splits, delay)
}

impl Explorer<'_> {
    /// Adds moves until the heap fits the result, or is dearer than `bar`.
    fn play(&mut self, history: &mut Vec<Heap>, bar: u32) -> Option<Direct> {
        let counters = self.random.pick(&[100, 100, 70, 50, 30, 0]);
        for _ in history.len()..MAX_MOVES {
            let mut heap = history[history.len() - 1].clone();
            let latest = heap.items.iter().map(|item| item.ready).max().unwrap_or(0);
            if (heap.area + 2) * (latest + 2) >= bar {
                return None;
            }
            if self.result.alphabet().holds(heap::range(&heap.items)) && self.may_stop(&heap) {
                return Some(self.direct(&heap));
            }
            let moved = self.wrap(&mut heap)
                || self.random.percent(counters) && self.count(&mut heap)
                || self.random.percent(6) && self.halve(&mut heap)
                || self.carry(&mut heap);
            if moved {
                history.push(heap);
            }
        }
        None
    }

    /// Counters may still be a cheaper way into the result's bits than one sum of everything.
    fn may_stop(&mut self, heap: &Heap) -> bool {
        heap.items.len() <= self.free.len().max(1) || self.random.percent(50)
    }

    /// The latest bits go straight to the result.
    fn direct(&mut self, heap: &Heap) -> Direct {
        let mut direct = Direct::new();
        for &bit in &self.free {
            let fits = |(index, item): &(usize, &Item)| {
                item.span == 1 && item.size() == bit.1.abs() && direct.iter().all(|d| d.0 != *index)
            };
            let latest =
                heap.items.iter().enumerate().filter(fits).max_by_key(|(_, item)| item.ready);
            direct.extend(latest.map(|(index, _)| (index, bit)));
        }
        // What is left must fit the other bits. Their least sum shows whether it does.
        while !direct.is_empty() && !self.rest_fits(heap, &direct) {
            direct.remove(self.random.below(direct.len()));
        }
        direct
    }

    fn rest_fits(&self, heap: &Heap, direct: &Direct) -> bool {
        let wired = |index| direct.iter().any(|entry| entry.0 == index);
        let others = heap.clone().take(|index, _| !wired(index));
        let spare = self.result.alphabet().size() - heap::range(&heap.items).size();
        let unwired = self.free.iter().filter(|bit| direct.iter().all(|entry| entry.1 != **bit));
        let all_free = self.free.len() == self.result.bits();
        let step = unwired.map(|bit| bit.1.abs()).min();
        match (all_free, step) {
            (true, None) => others.is_empty(),
            (true, Some(step)) => heap::unit(&others) % step == 0 && spare % step == 0,
            (false, _) => true,
        }
    }

    /// An item whose weight is a multiple of the radix moves next door for nothing.
    fn wrap(&mut self, heap: &mut Heap) -> bool {
        let radix = heap.radix();
        let wanted = |item: &Item| self.free.iter().any(|bit| bit.1.abs() == item.size());
        let Some(index) = heap.items.iter().position(|it| it.size() % radix == 0 && !wanted(it))
        else {
            return false;
        };
        let item = heap.items.remove(index);
        heap.split(&[item], Cuts { divisor: item.size(), first: item.size(), count: item.span });
        true
    }

    /// A full or a half adder on early bits of one weight; or `2a - a`, for a single bit.
    fn count(&mut self, heap: &mut Heap) -> bool {
        let height =
            |size| heap.items.iter().filter(|it| it.span == 1 && it.size() == size).count();
        let room = |size| self.free.iter().filter(|bit| bit.1.abs() == size).count();
        let sizes = heap.items.iter().filter(|item| item.span == 1).map(Item::size);
        let tall: Vec<_> = sizes.filter(|&size| height(size) > room(size).max(1)).collect();
        if tall.is_empty() {
            return false;
        }
        let taller = |a, b| if height(a) >= height(b) { a } else { b };
        let size = taller(self.random.pick(&tall), self.random.pick(&tall));
        let count = self.random.pick(&[3, 3, 3, 3, 3, 3, 3, 3, 3, 2, 2, 1]).min(height(size));
        let jitter = self.random.pick(&[1, 1, 4]);
        let column =
            heap.items.iter().enumerate().filter(|(_, it)| it.span == 1 && it.size() == size);
        let mut column: Vec<_> = column
            .map(|(index, it)| (4 * it.ready as usize + self.random.below(4 * jitter), index))
            .collect();
        column.sort_unstable();
        let taken = heap.take(|index, _| column[..count].iter().any(|entry| entry.1 == index));
        let early = count == 1 || count == 2 && self.random.percent(50);
        let first = if early { size } else { 2 * size };
        heap.split(&taken, Cuts { divisor: 2 * size, first, count: 1 });
        true
    }

    /// Parts a number into its low bit and the others.
    fn halve(&mut self, heap: &mut Heap) -> bool {
        let index = self.random.below(heap.items.len());
        let item = heap.items[index];
        if item.span < 2 {
            return false;
        }
        heap.items.remove(index);
        let divisor = 2 * item.size();
        heap.split(&[item], Cuts { divisor, first: divisor, count: item.span / 2 });
        true
    }

    /// Takes multiples of the radix out of some of the items.
    fn carry(&mut self, heap: &mut Heap) -> bool {
        let pivot = self.random.pick(&heap.items);
        let (mask, style) = (self.random.word(), self.random.below(7));
        let taken = heap.take(|index, item| match style {
            0 | 1 => true,
            2 | 3 => item.size() >= pivot.size(),
            4 => item.ready <= pivot.ready,
            5 => item.span > 1 || mask >> (index % 64) & 1 == 1,
            _ => mask >> (index % 64) & 1 == 1,
        });
        let (divisor, unit) = (heap.radix(), heap::unit(&taken));
        let reach = heap::range(&taken).size() - 1;
        if unit == 0 || divisor % unit != 0 || reach + unit < divisor || reach > MAX_TOTAL * unit {
            return false;
        }
        let anywhere = unit * (1 + self.random.below((reach / unit) as usize) as Digit);
        let round = unit << heap::length(anywhere / unit).saturating_sub(1);
        let first = self.random.pick(&[divisor, divisor, anywhere, anywhere, round]).min(reach);
        let most = 1 + (reach - first) / divisor;
        let count = if self.random.percent(25) { (most - 1).max(1) } else { most };
        heap.split(&taken, Cuts { divisor, first, count });
        true
    }
}

/// Plans for wide digits and a radix that is a power of two, where a carry is a word's top bits.
/// They are not yet checked.
pub fn wide_plans(ratio: Ratio, operands: &[Operand], result: &Code) -> Vec<Plan> {
    let radix = ratio.numerator.abs();
    if radix.count_ones() != 1 || ratio.denominator != 1 {
        return Vec::new();
    }
    let start = Plan::with_operands("carries from a sum's top bits", operands);
    let whole = |&term: &super::Term| {
        let range = start.range(term.signal);
        Item { term, span: range.size() - 1, idle: -range.low(), ready: 0 }
    };
    let items: Vec<_> = start.inputs.iter().map(whole).collect();
    let digits = result.alphabet();
    let mut plans = Vec::new();
    // Where each rest starts: round places first, since they cost no constant.
    for least in [0, -radix / 2, 1 - radix, digits.low(), digits.low() + 1, digits.high() - radix] {
        let mut heap = Heap::new(ratio, &start, &items);
        while !digits.holds(heap::range(&heap.items)) && heap.splits.len() < 4 {
            let taken = heap.take(|_, _| true);
            let total = heap::range(&taken);
            let first = (least - total.low() - 1).rem_euclid(radix) + 1;
            if first >= total.size() {
                heap.items = taken;
                break;
            }
            heap.split(
                &taken,
                Cuts { divisor: radix, first, count: 1 + (total.size() - 1 - first) / radix },
            );
        }
        if !heap.splits.is_empty() && digits.holds(heap::range(&heap.items)) {
            plans.extend(heap.finish(result, &[], 0).filter(|plan| !plans.contains(plan)));
        }
    }
    plans
}
