//! The recoding of constants.

use num_bigint::BigInt;
use num_integer::Integer;

/// Canonical signed digits (CSD): the places of the fewest powers of two that add up to a number, each
/// with whether it is subtracted. A last 3 stays 1 + 2, which needs no inverter.
pub fn signed_digits(value: &BigInt) -> Vec<(usize, bool)> {
    let (mut rest, mut place, mut powers) = (value.clone(), 0, Vec::new());
    while let Some(zeros) = rest.trailing_zeros() {
        (rest, place) = (rest >> zeros, place + zeros as usize);
        let negative = rest.mod_floor(&4.into()) == 3.into() && rest != 3.into();
        powers.push((place, negative));
        rest += if negative { 1 } else { -1 };
    }
    powers
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signed_digits_are_few_and_add_up() {
        assert_eq!(signed_digits(&255.into()), [(0, true), (8, false)]);
        assert_eq!(signed_digits(&6.into()), [(1, false), (2, false)]);
        for value in -300..300 {
            let power =
                |(place, negative): (usize, bool)| if negative { -1 << place } else { 1 << place };
            assert_eq!(signed_digits(&value.into()).into_iter().map(power).sum::<i32>(), value);
        }
    }
}
