//! From a heap to counters, wired by arrival time, and to what takes their two rows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigInt;

use super::DatapathBuilder;
use super::heap::{HeapNumber, PlacedBits, WeightedBits};
use super::labels::Label;
use crate::datapath::circuit::{
    CarryAdder, Counter, CounterKind, Datapath, DatapathStep, HeapColumn, HeapLabel, PrefixNetwork,
    ProductPair, Summation, SummationEnd,
};
use crate::datapath::model::{self, HEAP_LOAD};
use crate::datapath::tune::on_heap;
use crate::formula::WordType;
use crate::ledger::{BinaryWord, DataBit};

/// More columns than these are resolved by an adder before they are shifted out.
const MAX_RIPPLE: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    Adder,
    /// Rows that will be counted again.
    Rows,
    /// Two rows after as few levels as can be, and just one in so many low columns.
    CarrySave {
        resolved: usize,
    },
    Match,
}

/// One column while it is being counted.
struct Pile {
    /// Earliest first. The times are the bits of a float that is not negative.
    bits: BinaryHeap<Reverse<(u64, DataBit)>>,
    pairs: Vec<ProductPair>,
    has_one: bool,
}

impl Pile {
    fn height(&self) -> usize {
        self.bits.len() + 2 * self.pairs.len() + usize::from(self.has_one)
    }

    fn push(&mut self, (time, bit): (f64, DataBit)) {
        self.bits.push(Reverse((time.max(0.0).to_bits(), bit)));
    }

    fn earliest(&mut self) -> (f64, DataBit) {
        let Reverse((time, bit)) =
            self.bits.pop().expect("a counter is made only for bits that are there");
        (f64::from_bits(time), bit)
    }
}

/// Takes a heap's columns from the lowest up.
struct Compressor<'a> {
    path: &'a mut Datapath,
    destination: Destination,
    /// For the next column.
    carries: Vec<(f64, DataBit)>,
    /// The summation that is not finished yet.
    open: Vec<HeapColumn>,
    first_signal: usize,
}

impl Compressor<'_> {
    fn timed(&self, bit: DataBit) -> (f64, DataBit) {
        (on_heap(self.path, bit), bit)
    }

    /// How many bits a column may keep. An adder takes a carry into its first column, and rows that will
    /// be counted again gain nothing from a half adder.
    fn kept(&self, height: usize) -> usize {
        match self.destination {
            Destination::Adder if self.open.is_empty() && height % 2 == 1 => 3,
            Destination::CarrySave { resolved } if self.open.len() < resolved => 1,
            Destination::Rows if height % 2 == 1 => 1,
            _ => 2,
        }
    }

    fn column(
        &mut self,
        (bits, pairs): (Vec<DataBit>, Vec<ProductPair>),
        has_one: bool,
        is_top: bool,
    ) -> HeapColumn {
        let mut pile = Pile { bits: BinaryHeap::new(), pairs, has_one };
        bits.into_iter().for_each(|bit| pile.push(self.timed(bit)));
        self.carries.drain(..).for_each(|carry| pile.push(carry));
        let (height, kept) = (pile.height(), self.kept(pile.height()));
        while pile.pairs.len() > (height.saturating_sub(kept) / 2).saturating_sub(has_one.into()) {
            pile.pairs
                .pop()
                .into_iter()
                .flat_map(|pair| pair.members)
                .for_each(|member| pile.push(self.timed(member)));
        }
        // 1 + b = !b + 2·b takes no gate, and does a half adder's work.
        let would_begin =
            self.destination == Destination::Adder && self.open.is_empty() && height == 2;
        if has_one
            && height > 1
            && (is_top || would_begin || height > kept && (height - kept) % 2 == 1)
        {
            let (time, bit) = pile.earliest();
            pile.push((time, !bit));
            pile.has_one = false;
            self.carries.push((time, bit));
        }
        let (kept, mut counters) = (self.kept(pile.height()), Vec::new());
        while pile.height() > kept {
            counters.push(self.counter(&mut pile, kept));
        }
        let rest = pile.bits.into_sorted_vec().into_iter().rev().map(|Reverse((_, bit))| bit);
        HeapColumn { counters, rest: rest.chain(pile.has_one.then_some(DataBit::ONE)).collect() }
    }

    /// Counts the earliest bits. The last of them takes the quick pin.
    fn counter(&mut self, pile: &mut Pile, kept: usize) -> Counter {
        let (zero, mut pair) = ((0.0, DataBit::ZERO), None);
        let (kind, pins) = if (pile.height() - kept) % 2 == 1 {
            (CounterKind::Half, [pile.earliest(), pile.earliest(), zero])
        } else if pile.has_one && kept < 3 {
            pile.has_one = false;
            (CounterKind::HalfPlusOne, [pile.earliest(), pile.earliest(), (0.0, DataBit::ONE)])
        } else if let Some(taken) = pile.pairs.pop() {
            (CounterKind::Paired, [self.timed(pair.insert(taken).half), zero, pile.earliest()])
        } else {
            (CounterKind::Mux, [pile.earliest(), pile.earliest(), pile.earliest()])
        };
        let (figures, carry, sum) =
            (model::counter(kind), self.path.fresh_signal(), self.path.fresh_signal());
        let after = |delays: [f64; 3]| {
            pins.iter().zip(delays).map(|(pin, delay)| pin.0 + delay).fold(0.0, f64::max)
        };
        pile.push((after(figures.to_sum), sum));
        self.carries.push((after(figures.to_carry), carry));
        Counter { kind, pins: pins.map(|pin| pin.1), pair, sum, carry }
    }

    /// Ends the open summation below `place`, and gives its end.
    fn close(
        &mut self,
        place: usize,
        end: impl FnOnce(&mut Datapath, &[HeapColumn]) -> SummationEnd,
    ) -> SummationEnd {
        let (columns, inner) =
            (std::mem::take(&mut self.open), self.first_signal..self.path.signals());
        let (end, heap) = (end(self.path, &columns), self.path.heaps.len() - 1);
        let summation = Summation {
            heap,
            first_place: place - columns.len(),
            columns,
            end: end.clone(),
            inner,
        };
        self.path.steps.push(DatapathStep::Sum(Box::new(summation)));
        self.first_signal = self.path.signals();
        end
    }

    fn close_with_adder(&mut self, word: &mut Vec<DataBit>) {
        let place = word.len() + self.open.len();
        self.close(place, |path, columns| {
            let sums: Vec<_> = columns.iter().map(|_| path.fresh_signal()).collect();
            word.extend(&sums);
            SummationEnd::Adder(CarryAdder {
                network: PrefixNetwork::ladner_fischer(columns.len() - 1, 1),
                sums,
            })
        });
    }

    /// Counts every column, modulo 2^`width` or else exactly, and with so many low bits of the constant. For an
    /// adder it gives the word; otherwise the columns stay open.
    fn run(&mut self, heap: PlacedBits, width: Option<usize>, ones: usize) -> Vec<DataBit> {
        let (mut word, mut columns) = (Vec::new(), heap.columns.into_iter());
        let adds = self.destination == Destination::Adder;
        for place in 0..width.unwrap_or(usize::MAX) {
            if width.is_none()
                && place >= ones
                && columns.len() == 0
                && self.carries.is_empty()
                && (!adds || self.open.is_empty())
            {
                break;
            }
            let has_one = place < ones && heap.constant.bit(place as u64);
            let column =
                self.column(columns.next().unwrap_or_default(), has_one, width == Some(place + 1));
            if adds && self.open.is_empty() && column.rest.len() < 2 {
                let label = self.path.heaps.last_mut().expect("a heap has a label");
                label.lone_places.extend(column.rest.first().map(|_| place));
                word.push(column.rest.first().copied().unwrap_or(DataBit::ZERO));
                continue;
            }
            // No carry passes an empty column.
            let ends = adds && (column.rest.is_empty() || width == Some(place + 1));
            self.open.push(column);
            if ends {
                self.close_with_adder(&mut word);
            }
        }
        word
    }
}

impl DatapathBuilder<'_> {
    fn compressor(
        &mut self,
        heap: &PlacedBits,
        destination: Destination,
        label: &Label,
    ) -> Compressor<'_> {
        for (bits, pairs) in &heap.columns {
            bits.iter()
                .chain(pairs.iter().map(|pair| &pair.half))
                .for_each(|bit| self.path.loads[bit.signal()] += HEAP_LOAD);
        }
        self.timer.catch_up(&mut self.path);
        self.path.heaps.push(HeapLabel {
            name: label.name.clone(),
            meaning: label.meaning.clone(),
            lone_places: Vec::new(),
        });
        Compressor {
            first_signal: self.path.signals(),
            path: &mut self.path,
            destination,
            carries: Vec::new(),
            open: Vec::new(),
        }
    }

    /// The heap's low bits, in binary.
    pub(super) fn resolved(
        &mut self,
        heap: WeightedBits,
        word: WordType,
        label: &Label,
    ) -> BinaryWord {
        if self.sums_on_chains(&heap, label) {
            let bits = self.chain_sum(heap, Some(word.bits), label).resized(word.bits);
            return BinaryWord { bits, signed: word.signed };
        }
        let heap = heap.placed(self.keeps_signs);
        BinaryWord {
            bits: self.compressor(&heap, Destination::Adder, label).run(
                heap,
                Some(word.bits),
                word.bits,
            ),
            signed: word.signed,
        }
    }

    /// The whole heap: its columns, and what is left of its constant without so many low bits. No carry is
    /// dropped, even one that is always 0.
    pub(super) fn counted(
        &mut self,
        heap: WeightedBits,
        destination: Destination,
        ones: usize,
        label: &Label,
    ) -> (Vec<Vec<DataBit>>, BigInt) {
        let heap = heap.placed(self.keeps_signs);
        let constant = &heap.constant >> ones << ones;
        let mut compressor = self.compressor(&heap, destination, label);
        let word = compressor.run(heap, None, ones);
        if destination == Destination::Adder {
            return (word.into_iter().map(|bit| vec![bit]).collect(), constant);
        }
        let rests: Vec<_> = compressor.open.iter().map(|column| column.rest.clone()).collect();
        compressor.close(rests.len(), |_, _| SummationEnd::Rows);
        (rests, constant)
    }

    /// The whole heap, as a constant and one row or two.
    pub(super) fn exact(
        &mut self,
        mut heap: WeightedBits,
        resolves: bool,
        label: &Label,
    ) -> HeapNumber {
        if resolves && self.sums_on_chains(&heap, label) {
            let constant = std::mem::take(&mut heap.constant);
            return HeapNumber { rows: vec![self.chain_sum(heap, None, label)], constant };
        }
        let (columns, constant) = self.counted(
            heap,
            if resolves { Destination::Adder } else { Destination::Rows },
            0,
            label,
        );
        match resolves {
            true => HeapNumber { rows: vec![BinaryWord::unsigned(columns.concat())], constant },
            false => HeapNumber::of_columns(&columns, constant),
        }
    }

    /// The whole heap in two rows, of which so many low columns have one bit and none of the constant.
    pub(super) fn shifted_rows(
        &mut self,
        mut heap: WeightedBits,
        places: usize,
        label: &Label,
    ) -> (Vec<Vec<DataBit>>, BigInt) {
        if places > MAX_RIPPLE {
            let (columns, constant) =
                self.counted(heap, Destination::CarrySave { resolved: 0 }, places, label);
            let mut parts = [WeightedBits::default(), WeightedBits::default()];
            for (place, bits) in columns.into_iter().enumerate() {
                bits.into_iter().for_each(|bit| {
                    parts[usize::from(place >= places)].add(bit, BigInt::from(1) << place)
                });
            }
            let [low, high] = parts;
            let (sum, rest) = self.counted(
                low,
                Destination::Adder,
                places + 1,
                &label.inner("low", "the columns that are shifted out"),
            );
            heap = high;
            heap.add_number(&HeapNumber::of_columns(&sum, constant + rest), &1.into());
        }
        self.counted(heap, Destination::CarrySave { resolved: places }, places, label)
    }

    /// Whether the heap's low bits are all 0.
    pub(super) fn is_zero(
        &mut self,
        mut heap: WeightedBits,
        bits: usize,
        label: &Label,
    ) -> DataBit {
        heap.constant -= 1;
        let (heap, mut flag) = (heap.placed(self.keeps_signs), DataBit::ZERO);
        let mut compressor = self.compressor(&heap, Destination::Match, label);
        compressor.run(heap, Some(bits), bits);
        compressor.close(bits, |path, columns| {
            if columns.iter().all(|column| !column.rest.is_empty()) {
                flag = path.fresh_signal();
            }
            SummationEnd::Match { value: label.value, flag }
        });
        flag
    }
}
