//! Partial products.

use std::rc::Rc;

use num_bigint::BigInt;

use super::DatapathBuilder;
use super::heap::{HeapNumber, WeightedBits, power};
use super::labels::Label;
use crate::datapath::circuit::{Datapath, GateShape, ProductPair};
use crate::datapath::strategy::{Recoding, Squaring};
use crate::formula::{Operator, ValueId};
use crate::ledger::{BinaryWord, DataBit};

/// A shorter word gains nothing from recoding.
const LEAST_RECODED_BITS: usize = 3;

/// Puts the rows of one product of two words on a heap.
struct RowMaker<'a> {
    path: &'a mut Datapath,
    heap: &'a mut WeightedBits,
    stem: &'a str,
    /// The product's weight: its place, and whether it is negative.
    weight: (usize, bool),
}

/// One digit of Booth's radix 4, from −2 to 2.
struct BoothDigit {
    one: DataBit,
    two: DataBit,
    plus: DataBit,
    minus: DataBit,
}

impl RowMaker<'_> {
    fn named(&mut self, what: &str, row: usize) -> &mut Datapath {
        self.path.named(format!("{}_{what}{row}", self.stem))
    }

    fn add(&mut self, bit: DataBit, place: usize, is_negative: bool) {
        self.heap.add(bit, power(self.weight.0 + place, self.weight.1 != is_negative));
    }

    fn add_row(&mut self, row: &BinaryWord, place: usize) {
        row.dots().for_each(|(bit, own, is_negative)| self.add(bit, place + own, is_negative));
    }

    fn plain_row(&mut self, x: &BinaryWord, (select, row, is_negative): (DataBit, usize, bool)) {
        self.named("pp", row);
        for (bit, place, is_sign) in x.dots() {
            let product = self.path.and(bit, select);
            self.add(product, row + place, is_negative != is_sign);
        }
    }

    /// x[i]·y[j] and x[i-1]·y[j+1] are both set where x[i]·x[i-1] and y[j]·y[j+1] are, and whole rows
    /// share those.
    fn paired(&mut self, x: &BinaryWord, y: &BinaryWord) {
        let positive =
            |word: &BinaryWord| word.bits[..word.bits.len() - usize::from(word.signed)].to_vec();
        let (xs, ys) = (positive(x), positive(y));
        self.path.named(format!("{}_neighbours", self.stem));
        let neighbours: Vec<_> =
            xs.windows(2).map(|two| self.path.own_gate(GateShape::AND, two)).collect();
        // Every third row stays plain, for the third pins of the first full adders.
        let is_first = |row: usize| row.is_multiple_of(3) && row + 1 < ys.len();
        for dot @ (_, row, _) in y.dots() {
            if !is_first(row) && (row == 0 || !is_first(row - 1)) {
                self.plain_row(x, dot);
            }
            if !is_first(row) {
                continue;
            }
            let [lower, upper] = [row, row + 1].map(|row| {
                self.named("pp", row);
                let bits = x
                    .bits
                    .iter()
                    .map(|&bit| self.path.own_gate(GateShape::AND, &[bit, ys[row]]))
                    .collect();
                let products = BinaryWord { bits, signed: x.signed };
                self.add_row(&products, row);
                products.bits
            });
            let selects = self.named("rows", row).own_gate(GateShape::AND, &ys[row..row + 2]);
            self.named("both", row);
            let both: Vec<_> = neighbours
                .iter()
                .map(|&two| self.path.own_gate(GateShape::AND, &[two, selects]))
                .collect();
            self.named("either", row);
            let either = xs.windows(2).map(|two| {
                self.path.own_gate(
                    GateShape::Products([2, 2, 0]),
                    &[two[1], ys[row], two[0], ys[row + 1]],
                )
            });
            let either: Vec<_> = either.collect();
            self.named("half", row);
            for (place, (both, either)) in both.into_iter().zip(either).enumerate() {
                let half = self.path.own_gate(GateShape::AND, &[either, !both]);
                self.heap.pairs.push(ProductPair {
                    members: [lower[place + 1], upper[place]],
                    half,
                    both,
                });
            }
        }
    }

    fn booth_digit(&mut self, y: &BinaryWord, row: usize) -> BoothDigit {
        let low = if row == 0 { DataBit::ZERO } else { y.bit(2 * row - 1) };
        let (middle, high) = (y.bit(2 * row), y.bit(2 * row + 1));
        BoothDigit {
            one: self.named("one", row).xor(low, middle),
            two: self.named("two", row).any_of(&[&[low, middle, !high], &[!low, !middle, high]]),
            plus: !self.named("not_plus", row).any_of(&[&[high], &[!low, !middle]]),
            minus: !self.named("not_minus", row).any_of(&[&[!high], &[low, middle]]),
        }
    }

    /// A word, inverted for a negative digit, and then times the digit's size. Bit 0 is left out if
    /// `first` is 1. The sign comes first, so that two neighbours share its gate.
    fn booth_row(
        &mut self,
        x: &BinaryWord,
        digit: &BoothDigit,
        row: usize,
        first: usize,
    ) -> BinaryWord {
        let length = x.bits.len() + usize::from(!x.signed);
        self.named(if digit.two == DataBit::ZERO { "pp" } else { "signed" }, row);
        let signed: Vec<_> =
            (0..length).map(|place| self.path.mux(x.bit(place), digit.plus, digit.minus)).collect();
        self.named("pp", row);
        let selected = |place: usize| match (digit.two, place.checked_sub(1)) {
            _ if place < first => DataBit::ZERO,
            (DataBit::ZERO, _) => signed[place],
            (_, below) => self.path.any_of(&[
                &[signed[place], digit.one],
                &[below.map_or(DataBit::ZERO, |below| signed[below]), digit.two],
            ]),
        };
        let mut bits: Vec<_> = (0..length).map(selected).collect();
        bits.extend((digit.two != DataBit::ZERO).then_some(signed[length - 1]));
        BinaryWord { bits, signed: true }
    }

    fn booth(&mut self, x: &BinaryWord, y: &BinaryWord) {
        for row in 0..booth_digits(y) {
            let digit = self.booth_digit(y, row);
            // The 1 that completes a negation is added to bit 0 at once, which lowers the heap.
            let lowest = self.named("lowest", row).and(x.bit(0), digit.one);
            let carry = self.named("borrow", row).and(digit.minus, !lowest);
            let rest = self.booth_row(x, &digit, row, 1);
            self.add_row(&BinaryWord::unsigned(vec![lowest, carry]), 2 * row);
            self.add_row(&rest, 2 * row);
        }
    }

    /// Both words are unsigned.
    fn tripled(&mut self, x: &BinaryWord, triple: &HeapNumber, y: &BinaryWord) {
        for row in 0..y.bits.len().div_ceil(2) {
            let (low, high) = (y.bit(2 * row), y.bit(2 * row + 1));
            let [one, two, three] =
                [("one", low, !high), ("two", !low, high), ("three", low, high)]
                    .map(|(name, low, high)| self.named(name, row).and(low, high));
            self.named("pp", row);
            for place in 0..triple.rows[0].bits.len().max(x.bits.len() + 1) {
                let doubled = if place == 0 { DataBit::ZERO } else { x.bit(place - 1) };
                let bit = self.path.any_of(&[
                    &[x.bit(place), one],
                    &[doubled, two],
                    &[triple.rows[0].bit(place), three],
                ]);
                self.add(bit, 2 * row + place, false);
            }
            self.heap.add(three, &triple.constant * power(self.weight.0 + 2 * row, self.weight.1));
        }
    }

    /// Each product of two bits comes twice, and a bit's square is the bit.
    fn folded_square(&mut self, x: &BinaryWord) {
        for (bit, row, is_sign) in x.dots() {
            self.named("pp", row);
            for (other, place, _) in x.dots().take(row.saturating_sub(1)) {
                let product = self.path.and(other, bit);
                self.add(product, row + place + 1, is_sign);
            }
            // The square and the product with the next bit down weigh the same, and are added at once.
            let below = if row == 0 { DataBit::ZERO } else { x.bit(row - 1) };
            let sum = self.path.and(!below, bit);
            let carry = if is_sign { DataBit::ZERO } else { self.path.and(below, bit) };
            self.add_row(&BinaryWord::unsigned(vec![sum, carry]), 2 * row);
        }
    }

    /// De Caro and Strollo's: with Booth's digits d, x² is the sum of 16^i·(d² + 8·d·(all that lies above d)).
    fn booth_square(&mut self, x: &BinaryWord) {
        for row in 0..booth_digits(x) {
            let digit = self.booth_digit(x, row);
            self.add_row(&BinaryWord::unsigned(vec![digit.one, DataBit::ZERO, digit.two]), 4 * row);
            if 2 * row + 2 < x.bits.len() + usize::from(!x.signed) {
                let products = self.booth_row(&x.floored(2 * row + 2), &digit, row, 0);
                self.add_row(&products, 4 * row + 3);
            }
        }
    }
}

fn booth_digits(word: &BinaryWord) -> usize {
    (word.bits.len() + usize::from(!word.signed)).div_ceil(2)
}

impl DatapathBuilder<'_> {
    fn factor(&self, value: ValueId) -> Rc<HeapNumber> {
        let word = self.words[value].clone().map(|word| Rc::new(HeapNumber::of(word)));
        word.or(self.numbers[value].clone()).expect("a factor is a word, or rows")
    }

    /// `weight` is a place, and whether the product is subtracted.
    pub(super) fn add_product(
        &mut self,
        heap: &mut WeightedBits,
        value: ValueId,
        weight: (usize, bool),
    ) -> Option<()> {
        let Operator::Product(one, other) = self.formula.values[value].operator else {
            unreachable!("any other term is a number")
        };
        let (label, left, right) =
            (self.labels.of_value(value), self.factor(one), self.factor(other));
        self.count_dots(left.dots().count() * right.dots().count())?;
        let scale = power(weight.0, weight.1);
        self.add(heap, &left, &(&right.constant * &scale))?;
        self.add(
            heap,
            &HeapNumber { rows: right.rows.clone(), constant: BigInt::ZERO },
            &(&left.constant * &scale),
        )?;
        let (mut count, is_square) = (0, one == other);
        for (first, x) in left.rows.iter().enumerate() {
            for (second, y) in right.rows.iter().enumerate().skip(if is_square { first } else { 0 })
            {
                count += 1;
                let label = if count == 1 {
                    label.clone()
                } else {
                    Label { name: format!("{}_{count}", label.name), ..label.clone() }
                };
                match is_square && first == second {
                    true => self.add_square(heap, x, weight, &label),
                    false => self.add_rows(
                        heap,
                        [x, y],
                        (weight.0 + usize::from(is_square), weight.1),
                        &label,
                    ),
                }
            }
        }
        Some(())
    }

    fn row_maker<'a>(
        &'a mut self,
        heap: &'a mut WeightedBits,
        weight: (usize, bool),
        label: &'a Label,
        how: &str,
    ) -> RowMaker<'a> {
        self.path.begin_paragraph(format!("Partial products of {}: {how}", label.meaning), None);
        RowMaker { path: &mut self.path, heap, stem: &label.name, weight }
    }

    fn add_square(
        &mut self,
        heap: &mut WeightedBits,
        x: &BinaryWord,
        weight: (usize, bool),
        label: &Label,
    ) {
        match if x.bits.len() < LEAST_RECODED_BITS {
            Squaring::Folded
        } else {
            self.ask(label.value)
        } {
            Squaring::Folded => self
                .row_maker(
                    heap,
                    weight,
                    label,
                    "row i is bit i times the bits up to it, each product once.",
                )
                .folded_square(x),
            Squaring::BoothFolded => self
                .row_maker(
                    heap,
                    weight,
                    label,
                    "row i is Booth's digit i, from -2 to 2, times the bits above it.",
                )
                .booth_square(x),
        }
    }

    /// The shorter word selects the rows.
    fn add_rows(
        &mut self,
        heap: &mut WeightedBits,
        [x, y]: [&BinaryWord; 2],
        weight: (usize, bool),
        label: &Label,
    ) {
        let (x, y) = if x.bits.len() < y.bits.len() { (y, x) } else { (x, y) };
        let is_whole = |word: &BinaryWord| !word.bits.iter().any(|bit| bit.is_constant());
        match if y.bits.len() < LEAST_RECODED_BITS {
            Recoding::Plain
        } else {
            self.ask(label.value)
        } {
            Recoding::Paired if is_whole(x) && is_whole(y) => {
                let how = "row i is one word times bit i of the other. Where two rows are paired, `half` and `both` are their XOR and AND.";
                self.row_maker(heap, weight, label, how).paired(x, y);
            }
            Recoding::Plain | Recoding::Paired => {
                let mut maker = self.row_maker(
                    heap,
                    weight,
                    label,
                    "row i is one word times bit i of the other.",
                );
                y.dots().for_each(|dot| maker.plain_row(x, dot));
            }
            Recoding::Tripled if !x.signed && !y.signed && self.order.fabric.is_none() => {
                let triple = self.triples.get(&x.bits).cloned().unwrap_or_else(|| {
                    let mut inner = WeightedBits::default();
                    inner.add_word(x, &3.into());
                    Rc::new(self.exact(
                        inner,
                        true,
                        &label.inner("triple", "three times the longer factor"),
                    ))
                });
                self.triples.insert(x.bits.clone(), triple.clone());
                self.row_maker(
                    heap,
                    weight,
                    label,
                    "row i is one word times bits 2i+1 and 2i of the other.",
                )
                .tripled(x, &triple, y);
            }
            Recoding::Booth | Recoding::Tripled => self
                .row_maker(
                    heap,
                    weight,
                    label,
                    "row i is one word times Booth's digit i of the other, from -2 to 2.",
                )
                .booth(x, y),
        }
    }
}
