//! A heap on an FPGA. A carry chain adds two words in one LUT a bit, where a full adder takes two, so its
//! words are added in pairs. Only the bits that are in no word are counted.

use num_bigint::BigInt;
use num_traits::Zero;

use super::DatapathBuilder;
use super::compress::Destination;
use super::heap::{HeapNumber, WeightedBits, binary_digits_of, digits_of};
use super::labels::Label;
use crate::datapath::circuit::{
    CarryAdder, DatapathStep, HeapColumn, HeapLabel, PrefixNetwork, Summation, SummationEnd,
};
use crate::datapath::strategy::Summing;
use crate::formula::ValueRange;
use crate::ledger::{BinaryWord, DataBit};

/// A shorter run of bits is not worth a chain.
const LEAST_WORD_BITS: usize = 3;

/// A word times a power of two, perhaps to be subtracted.
#[derive(Clone)]
struct ShiftedWord {
    word: BinaryWord,
    place: usize,
    is_negative: bool,
    /// The chains on the way to it.
    level: usize,
}

impl ShiftedWord {
    /// `None` for 0.
    fn of(word: &BinaryWord) -> Option<Self> {
        let place = word.bits.iter().position(|&bit| bit != DataBit::ZERO)?;
        Some(Self { word: word.floored(place), place, is_negative: false, level: 0 })
    }

    fn bit(&self, place: usize) -> DataBit {
        place.checked_sub(self.place).map_or(DataBit::ZERO, |own| self.word.bit(own))
    }

    /// The place above its top bit, in a sum that is signed or not.
    fn end(&self, signed: bool) -> usize {
        self.place + self.word.bits.len() + usize::from(signed && !self.word.signed)
    }

    fn is_carry(&self) -> bool {
        self.word.bits.len() == 1 && !self.word.signed && !self.is_negative
    }
}

/// A subtraction takes inverters, so a factor is spelt with one only where that saves an adder.
fn powers(factor: &BigInt) -> Vec<(usize, bool)> {
    let (signed, binary) = (digits_of(factor), binary_digits_of(factor));
    if binary.len() > signed.len() { signed } else { binary }
}

fn count_addends(words: &[(BinaryWord, BigInt)]) -> usize {
    words.iter().map(|word| powers(&word.1).len()).sum()
}

struct ChainTree<'a> {
    /// Places from this one up are dropped.
    width: Option<usize>,
    /// Lone bits, which wait for an adder that begins at their place.
    carries: Vec<ShiftedWord>,
    label: &'a Label,
    adders: usize,
    is_one_adder: bool,
}

impl DatapathBuilder<'_> {
    pub(super) fn sums_on_chains(&mut self, heap: &WeightedBits, label: &Label) -> bool {
        self.order.fabric.is_some()
            && (count_addends(&heap.words()) < 3
                || self.ask::<Summing>(label.value) == Summing::Chains)
    }

    fn addends(&mut self, heap: WeightedBits, label: &Label) -> Vec<ShiftedWord> {
        let (mut addends, mut loose, mut constant) =
            (Vec::new(), WeightedBits::default(), heap.constant.clone());
        let words = heap.words();
        let has_many = count_addends(&words) > 2;
        for (word, factor) in words {
            if word.bits.len() < LEAST_WORD_BITS && has_many {
                loose.add_word(&word, &factor);
                continue;
            }
            let level =
                word.bits.iter().filter_map(|bit| self.adder_levels.get(&bit.signal())).max();
            let level = level.copied().unwrap_or(0);
            let addend = |(place, is_negative)| ShiftedWord {
                word: word.clone(),
                place,
                is_negative,
                level,
            };
            addends.extend(powers(&factor).into_iter().map(addend));
        }
        if !loose.words().is_empty() {
            let label = label.inner("loose", "the bits that are in no word");
            let (columns, rest) = self.counted(loose, Destination::Rows, 0, &label);
            constant += rest;
            addends.extend(
                HeapNumber::of_columns(&columns, BigInt::ZERO)
                    .rows
                    .iter()
                    .filter_map(ShiftedWord::of),
            );
        }
        if !constant.is_zero() {
            let word = ValueRange::only(constant.clone()).word();
            addends.extend(ShiftedWord::of(&BinaryWord::constant(&constant, word)));
        }
        addends
    }

    /// The heap as one word: exactly, or modulo 2^`width`.
    pub(super) fn chain_sum(
        &mut self,
        heap: WeightedBits,
        width: Option<usize>,
        label: &Label,
    ) -> BinaryWord {
        let mut addends = self.addends(heap, label);
        addends.retain(|addend| width.is_none_or(|width| addend.place < width));
        let (carries, mut addends): (Vec<_>, Vec<_>) =
            addends.into_iter().partition(ShiftedWord::is_carry);
        let is_one_adder = addends.len() + carries.len() <= 2;
        let mut tree = ChainTree { width, carries, label, adders: 0, is_one_adder };
        loop {
            while addends.len() < 2 && !tree.carries.is_empty() {
                addends.extend(tree.carries.pop());
            }
            match &addends[..] {
                [] => return BinaryWord::unsigned(vec![DataBit::ZERO]),
                [only] if !only.is_negative => {
                    let bits = (0..only.end(false)).map(|place| only.bit(place)).collect();
                    return BinaryWord { bits, signed: only.word.signed };
                }
                [only] => {
                    let zero = BinaryWord::unsigned(vec![DataBit::ZERO]);
                    addends.push(ShiftedWord { word: zero, is_negative: false, ..*only });
                }
                _ => {}
            }
            // Those that are there first are paired with their neighbours.
            addends.sort_by_key(|addend| addend.level);
            let level = addends[1].level;
            let mut early: Vec<_> =
                addends.extract_if(.., |addend| addend.level <= level).collect();
            early.sort_by_key(|addend| addend.place);
            for pair in early.chunks(2) {
                addends.push(match pair {
                    [low, high] => self.pair(low, high, &mut tree),
                    _ => pair[0].clone(),
                });
            }
        }
    }

    fn pair(&mut self, low: &ShiftedWord, high: &ShiftedWord, tree: &mut ChainTree) -> ShiftedWord {
        let subtracts = low.is_negative != high.is_negative;
        let (one, other) = if subtracts && low.is_negative { (high, low) } else { (low, high) };
        let (signed, is_negative) =
            (subtracts || low.word.signed || high.word.signed, one.is_negative);
        let fits = |carry: &ShiftedWord| {
            !subtracts && !is_negative && (low.place..=high.place).contains(&carry.place)
        };
        let carry = tree.carries.iter().position(fits).map(|index| tree.carries.remove(index));
        let start = carry.as_ref().map_or(other.place, |carry| carry.place);
        let carry = carry.map_or(DataBit::ZERO.invert_if(subtracts), |carry| carry.word.bits[0]);

        // With two columns of signs at the top, the carry that is dropped cancels by algebra alone.
        let has_signs = low.word.signed || high.word.signed;
        let end = 1 + low.end(has_signs).max(high.end(has_signs));
        let end = tree.width.map_or(end, |width| width.min(end));
        let mut bits: Vec<_> = (low.place..start).map(|place| one.bit(place)).collect();
        let mut columns: Vec<_> = (start..end)
            .map(|place| vec![one.bit(place), other.bit(place).invert_if(subtracts)])
            .collect();
        // A sign that is added to itself is just carried, and one net at both pins can hang a router.
        let doubled =
            columns.iter().position(|column| column[0] == column[1] && !column[0].is_constant());
        let doubled = doubled.filter(|&first| {
            first > 0 && columns[first..].iter().all(|column| *column == columns[first])
        });
        let signs: Vec<_> = doubled.map_or(Vec::new(), |first| {
            let signs = columns.drain(first..).skip(1).map(|column| column[0]).collect();
            columns.push(Vec::new());
            signs
        });
        columns[0].push(carry);
        let level = 1 + low.level.max(high.level);
        bits.extend(
            self.chain(columns, start, tree)
                .into_iter()
                .inspect(|bit| _ = self.adder_levels.insert(bit.signal(), level)),
        );
        bits.extend(signs);
        ShiftedWord { word: BinaryWord { bits, signed }, place: low.place, is_negative, level }
    }

    fn chain(
        &mut self,
        columns: Vec<Vec<DataBit>>,
        first_place: usize,
        tree: &mut ChainTree,
    ) -> Vec<DataBit> {
        let column = |mut rest: Vec<DataBit>| {
            rest.retain(|&bit| bit != DataBit::ZERO);
            rest.sort_by_key(|bit| bit.is_constant());
            HeapColumn { counters: Vec::new(), rest }
        };
        let columns: Vec<_> = columns.into_iter().map(column).collect();
        tree.adders += 1;
        let Label { name, meaning, .. } = match tree.is_one_adder {
            true => tree.label.clone(),
            false => tree.label.inner(
                &format!("pair{}", tree.adders),
                &format!("on the way to {}", tree.label.meaning),
            ),
        };
        self.path.heaps.push(HeapLabel { name, meaning, lone_places: Vec::new() });
        let (heap, inner) = (self.path.heaps.len() - 1, self.path.signals()..self.path.signals());
        let sums: Vec<_> = columns.iter().map(|_| self.path.fresh_signal()).collect();
        let adder =
            CarryAdder { network: PrefixNetwork::ripple(columns.len() - 1), sums: sums.clone() };
        let summation =
            Summation { heap, first_place, columns, end: SummationEnd::Adder(adder), inner };
        self.path.steps.push(DatapathStep::Sum(Box::new(summation)));
        sums
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_factor_has_a_subtraction_only_where_that_saves_an_adder() {
        assert_eq!(powers(&3.into()), [(0, false), (1, false)]);
        assert_eq!(powers(&(-7).into()), [(0, false), (3, true)]);
    }
}
