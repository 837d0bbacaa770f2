//! Operands for a formula. Uniform bits alone would never make two wide words equal, a product small or
//! a sum reach its end.

use fastrand::Rng;

/// Lowest first.
type DrawnBits = Vec<u128>;

/// 0, −1, the greatest and the least signed value, 1, and −2.
fn corner(which: u64, length: usize) -> DrawnBits {
    let (lowest, middle, top) =
        [(0, 0, 0), (1, 1, 1), (1, 1, 0), (0, 0, 1), (1, 0, 0), (0, 1, 1)][which as usize % 6];
    let bit = |place: usize| match place {
        0 => lowest,
        _ if place + 1 == length => top,
        _ => middle,
    };
    (0..length).map(bit).collect()
}

/// Each bit differs from the one below once in `rarity` times.
fn runs(random: &mut Rng, rarity: u32, length: usize) -> DrawnBits {
    let first = random.u128(..2);
    std::iter::successors(Some(first), |bit| Some(bit ^ u128::from(random.u32(..rarity) == 0)))
        .take(length)
        .collect()
}

fn one_of(random: &mut Rng, style: u8, length: usize, earlier: &[DrawnBits]) -> DrawnBits {
    let mut bits = match style {
        0 => corner(random.u64(..6), length),
        1 => runs(random, 8, length),
        // Small, of either sign.
        2 => {
            let (size, sign) = (random.u32(..length as u32) as usize, random.u128(..2));
            (0..length).map(|place| if place < size { random.u128(..2) } else { sign }).collect()
        }
        // Like one of the last few.
        3 if !earlier.is_empty() => {
            let other =
                &earlier[earlier.len() - 1 - random.u32(..earlier.len().min(3) as u32) as usize];
            let sign = if random.bool() { other[other.len() - 1] } else { 0 };
            (0..length).map(|place| other.get(place).copied().unwrap_or(sign)).collect()
        }
        _ => runs(random, 2, length),
    };
    if random.u8(..4) == 0 {
        bits[random.u32(..length as u32) as usize] ^= 1;
    }
    bits
}

/// Vector `index` for words of these lengths. At first every other one has all words at corners.
pub fn words(random: &mut Rng, index: u64, lengths: impl Iterator<Item = usize>) -> Vec<DrawnBits> {
    let (usual, mut drawn) = (random.u8(..8), Vec::new());
    for (port, length) in lengths.enumerate() {
        let style = if usual < 6 { usual } else { random.u8(..5) };
        drawn.push(match index {
            // Neighbours differ, as the signs of a filter's taps often do.
            ..72 if index.is_multiple_of(2) => {
                corner(if port % 2 == 0 { index / 2 } else { index / 2 + index / 12 }, length)
            }
            _ => one_of(random, style, length, &drawn),
        });
    }
    drawn
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_words_are_now_and_then_equal_extreme_or_small() {
        let mut random = Rng::with_seed(1);
        let all: Vec<_> =
            (0..200).map(|index| words(&mut random, index, [64, 64].into_iter())).collect();
        let is_mixed = |word: &DrawnBits| (20..44).contains(&word.iter().sum::<u128>());
        assert!(all.iter().any(|two| two[0] == two[1] && is_mixed(&two[0])));
        assert!(all.iter().any(|two| two[0] == corner(3, 64) && two[1] == corner(2, 64)));
        assert!(all.iter().any(|two| two[0][12..] == [1; 52] && two[0][1..12].contains(&0)));
    }
}
