//! Which values fit some digits without a carry.
//!
//! Whatever its low digits are, a small value leaves little for its top ones to spell. So a fixed amount
//! of logic spells that in a few, and the rest can go. The ranges here are promised to users.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use rustc_hash::FxHashMap;

use super::{Alphabet, Base, Digit};

/// Least and greatest.
pub type Ends = (BigInt, BigInt);

/// In a complex base, the values that the top digits may have to spell, and the most that are searched.
const MAX_TOP_VALUES: i128 = 2048;
const MAX_SEARCHED_VALUES: usize = 100_000;

/// The values of all numerals of so many digits, in an integer base.
pub fn numeral_range(radix: Digit, alphabet: Alphabet, digits: usize) -> Ends {
    let sum = |radix: Digit| (BigInt::from(radix).pow(digits as u32) - 1) / (radix - 1);
    let (net, gross): (BigInt, BigInt) = (sum(radix), sum(radix.abs()));
    let (plus, minus): (BigInt, BigInt) = ((&gross + &net) / 2, (gross - net) / 2);
    (
        &plus * alphabet.low() - &minus * alphabet.high(),
        plus * alphabet.high() - minus * alphabet.low(),
    )
}

/// What fits some digits of an integer base, and how many of them are spelt anew.
pub struct Room {
    pub ends: Ends,
    pub top_digits: usize,
}

impl Room {
    /// The alphabet has at least as many digits as the base's size.
    pub fn of(radix: Digit, alphabet: Alphabet, digits: usize) -> Self {
        let whole = numeral_range(radix, alphabet, digits);
        if alphabet.size() == radix.abs() {
            return Self { ends: whole, top_digits: 1 };
        } else if radix > 0 && (alphabet.low() == 0 || alphabet.high() == 0) {
            let ordinary = Alphabet::new(0, radix - 1).scaled(alphabet.high().signum() * 2 - 1);
            return Self { ends: numeral_range(radix, ordinary, digits), top_digits: 1 };
        }
        let with = |top_digits: usize| {
            let weight = BigInt::from(radix).pow((digits - top_digits) as u32);
            let (top, low) = (
                numeral_range(radix, alphabet, top_digits),
                numeral_range(radix, alphabet, digits - top_digits),
            );
            let (one, other, slack) = (top.0 * &weight, top.1 * &weight, weight.abs() - 1);
            let ends =
                (one.clone().min(other.clone()) - &slack + low.1, one.max(other) + slack + low.0);
            Self { ends, top_digits }
        };
        let has_half = |room: &Self| &room.ends.0 * 2 <= whole.0 && &room.ends.1 * 2 >= whole.1;
        (1..digits).map(with).find(has_half).unwrap_or_else(|| with(digits))
    }
}

/// What the digits from `position` up can spell, given the value's range and that of each digit below.
pub fn top_range(
    radix: Digit,
    (least, most): &Ends,
    position: i32,
    low: &[(i32, Alphabet)],
) -> Option<Ends> {
    let power = |position: i32| Some(BigInt::from(radix).pow(position.try_into().ok()?));
    let (mut least, mut most) = (least.clone(), most.clone());
    for &(position, digits) in low {
        let weight = power(position)?;
        let (one, other) = (&weight * digits.low(), weight * digits.high());
        least -= one.clone().max(other.clone());
        most -= one.min(other);
    }
    let weight = power(position)?;
    if weight.is_negative() {
        (least, most) = (most, least);
    }
    Some((Integer::div_ceil(&least, &weight), most.div_floor(&weight)))
}

/// A disc that fits some digits of a complex quadratic integer base.
pub struct DiscRoom {
    /// The square of its radius.
    pub norm: BigInt,
    pub top_digits: usize,
    /// Those digits, lowest first, for each pair of coordinates.
    pub numerals: FxHashMap<[Digit; 2], Vec<Digit>>,
}

impl Base {
    /// As [`top_range`], for each coordinate, of a value whose modulus squared is at most `norm`.
    pub fn top_box(
        &self,
        norm: &BigInt,
        position: i32,
        low: &[(i32, Alphabet)],
    ) -> Option<[Alphabet; 2]> {
        const MARGIN: f64 = 1e-6;
        let &[constant, trace, 1] = self.polynomial() else { return None };
        let norm = Integer::div_ceil(norm, &BigInt::from(constant).pow(position.try_into().ok()?))
            .to_f64()?;
        let (constant, trace) = (constant as f64, trace as f64);
        let reach = libm::sqrt(norm / (constant - trace * trace / 4.0));
        let mut ends = [reach * libm::sqrt(constant), reach].map(|reach| [-reach, reach]);
        let inverse =
            |&[one, other]: &[f64; 2]| Some([other - one * trace / constant, -one / constant]);
        let deepest = low.iter().map(|digit| position - digit.0).max().unwrap_or(0);
        let powers: Vec<_> =
            std::iter::successors(Some([1.0, 0.0]), inverse).take(deepest as usize + 1).collect();
        for &(own, digits) in low {
            for (ends, weight) in ends.iter_mut().zip(powers.get((position - own) as usize)?) {
                let (one, other) = (weight * digits.low() as f64, weight * digits.high() as f64);
                *ends = [ends[0] - one.max(other), ends[1] - one.min(other)];
            }
        }
        ends.as_flattened().iter().all(|end| end.abs() < 1e6).then(|| {
            ends.map(|[least, most]| {
                Alphabet::new((least - MARGIN).ceil() as Digit, (most + MARGIN).floor() as Digit)
            })
        })
    }

    /// Its radius is twice the weight of the lowest digit that is spelt anew, and those are as few as can be.
    /// `None` if they would be all, or have too many values.
    pub fn disc_room(&self, alphabet: Alphabet, digits: usize) -> Option<DiscRoom> {
        let &[constant, trace, 1] = self.polynomial() else { return None };
        let mut numerals = FxHashMap::from_iter([([0, 0], Vec::new())]);
        for top_digits in 1..digits {
            let position = digits - top_digits;
            let (norm, low) = (
                BigInt::from(constant).pow(position as u32) * 4,
                Vec::from_iter((0..position as i32).map(|own| (own, alphabet))),
            );
            let [first, second] = self.top_box(&norm, position as i32, &low)?;
            if first.size() * second.size() > MAX_TOP_VALUES
                || numerals.len() as i128 * alphabet.size() > MAX_SEARCHED_VALUES as i128
            {
                return None;
            }
            let mut shorter = Vec::from_iter(std::mem::take(&mut numerals));
            shorter.sort();
            for ([one, other], upper) in shorter {
                for digit in alphabet.digits() {
                    let value = [digit - other * constant, one - other * trace];
                    numerals.entry(value).or_insert_with(|| [&[digit], &upper[..]].concat());
                }
            }
            if first
                .digits()
                .all(|one| second.digits().all(|other| numerals.contains_key(&[one, other])))
            {
                return Some(DiscRoom { norm, top_digits, numerals });
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_promised_ranges_stay() {
        let cases = [
            (2, -1..=1, (-128, 128), 1),
            (2, 0..=2, (0, 255), 1),
            (-2, 0..=2, (-277, 107), 2),
            (2, -2..=0, (-255, 0), 1),
        ];
        for (radix, digits, (least, most), top_digits) in cases {
            let room = Room::of(radix, digits.into(), 8);
            assert_eq!((room.ends, room.top_digits), ((least.into(), most.into()), top_digits));
        }
        let disc = Base::parse("2i").unwrap().disc_room(Alphabet::new(-2, 2), 8).unwrap();
        assert_eq!((disc.norm, disc.top_digits), (16384.into(), 2));
    }

    #[test]
    fn a_value_in_the_room_leaves_the_top_digits_no_more_than_they_can_spell() {
        for (radix, low, high) in
            [(2, -1, 1), (2, -1, 5), (-2, 0, 2), (10, -1, 9), (-3, -3, 0), (4, -2, 2)]
        {
            let digits = Alphabet::new(low, high);
            let Room { ends, top_digits } = Room::of(radix, digits, 7);
            let position = 7 - top_digits as i32;
            let low = Vec::from_iter((0..position).map(|own| (own, digits)));
            assert_eq!(
                top_range(radix, &ends, position, &low),
                Some(numeral_range(radix, digits, top_digits))
            );
        }
    }
}
