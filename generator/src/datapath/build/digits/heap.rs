//! A numeral in a base ±2^k, from a value's binary heap.

use num_bigint::BigInt;

use super::DigitWork;
use crate::datapath::build::DatapathBuilder;
use crate::datapath::build::compress::Destination;
use crate::datapath::build::heap::WeightedBits;
use crate::formula::{NumeralType, ValueId};
use crate::ledger::{DataBit, PlacedDigit};
use crate::numeration::{Alphabet, Digit};

impl DatapathBuilder<'_> {
    /// The digits below `top` are among those of the `window`, and all else stands at that position.
    ///
    /// A window of b digits takes a last adder. With one more, a carry goes just to the next digit; and 2b − 1
    /// hold the heap's two rows as they are.
    pub(super) fn digits_of_heap(
        &mut self,
        id: ValueId,
        numeral: &NumeralType,
        window: Alphabet,
        top: usize,
    ) -> Option<DigitWork> {
        let (radix, bits, label) =
            (numeral.base.integer()?, numeral.base.digit_bits()?, self.labels.of_value(id));
        // Where a digit weighs less than 0, its bits count down from the window's other end.
        let start = |position: usize| {
            if radix < 0 && position % 2 == 1 { (-1, window.high()) } else { (1, window.low()) }
        };
        let mut heap = self.heap_of_value(id, &label)?;
        heap.constant -= (0..top)
            .map(|position| {
                BigInt::from(start(position).0 * start(position).1) << (position * bits)
            })
            .sum::<BigInt>();
        let destination = if window.size() == radix.abs() {
            Destination::Adder
        } else {
            Destination::CarrySave { resolved: 0 }
        };
        let (mut columns, constant) = self.counted(heap, destination, top * bits, &label);
        columns.resize(columns.len().max(top * bits), Vec::new());

        let (mut digits, sign) = (Vec::new(), |position: usize| -> Digit { start(position).0 });
        let mut place = |bit: DataBit, column: usize| {
            let position = (column / bits).min(top);
            digits.extend((bit != DataBit::ZERO).then(|| {
                PlacedDigit::of_bit(
                    position as i32,
                    BigInt::from(sign(position)) << (column - position * bits),
                    bit,
                )
            }));
        };
        for (first, own) in (0..).step_by(bits).zip(columns.chunks(bits)) {
            let mut own = own.to_vec();
            if first < top * bits
                && window.size() > radix.abs()
                && window.size() < 2 * radix.abs() - 1
            {
                let mut segment = WeightedBits::default();
                (0..).zip(&own).for_each(|(place, column): (usize, _)| {
                    column.iter().for_each(|&bit| segment.add(bit, BigInt::from(1) << place))
                });
                let label =
                    label.inner(&format!("digit{}", first / bits), "the two rows of one digit");
                let (sum, rest) = self.counted(segment, Destination::Adder, bits + 1, &label);
                own = (rest == BigInt::ZERO).then_some(sum)?;
            }
            (first..)
                .zip(own)
                .for_each(|(column, bits)| bits.into_iter().for_each(|bit| place(bit, column)));
        }
        let constants = (0..top)
            .map(|position| BigInt::from(start(position).1))
            .chain([(constant >> (top * bits)) * sign(top)]);
        digits.extend(
            (0..)
                .zip(constants)
                .filter(|own| own.1 != BigInt::ZERO)
                .map(|(position, weight)| PlacedDigit::of_bit(position, weight, DataBit::ONE)),
        );

        let mut work = DigitWork::new(&numeral.base, &label, digits);
        work.below = numeral.wraps.then_some(top as i32);
        work.trim();
        self.spell_below(&mut work, &numeral.code, top as i32).map(|()| work)
    }
}
