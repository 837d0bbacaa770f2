//! Sums of integer multiples of a base's powers, as integers: their coordinates, and their sign.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::{Base, Digit};

/// Integers that stand for the powers of a real base. Some digits times these, plus the offset, are
/// negative just where the numeral is, and have no bit from `zero_bits` up just where it is 0.
pub struct SignWeights {
    pub weights: Vec<BigInt>,
    pub offset: BigInt,
    pub zero_bits: usize,
}

/// See [`Base::power_coordinates`].
pub fn power_coordinates(f: &[Digit], count: usize) -> Vec<Vec<BigInt>> {
    let degree = f.len() - 1;
    let mut first = vec![BigInt::ZERO; degree];
    first[0] = BigInt::from(f[degree]).pow(count.saturating_sub(degree) as u32);
    let next = |power: &Vec<BigInt>| {
        let overflow = &power[degree - 1] / f[degree];
        let shifted = [&BigInt::ZERO].into_iter().chain(&power[..degree - 1]);
        Some(shifted.zip(f).map(|(own, term)| own - &overflow * term).collect())
    };
    std::iter::successors(Some(first), next).take(count).collect()
}

impl Base {
    /// Its size must be from 2 to 2^80.
    pub fn of_integer(radix: Digit) -> Self {
        Self::parse(&radix.to_string()).expect("such an integer is a base")
    }

    pub fn integer(&self) -> Option<Digit> {
        if let [constant, 1] = *self.polynomial() { Some(-constant) } else { None }
    }

    /// The bits of an ordinary digit, in a base ±2^k.
    pub fn digit_bits(&self) -> Option<usize> {
        let size = self.integer()?.abs();
        (size.count_ones() == 1).then(|| size.ilog2() as usize)
    }

    pub fn is_real(&self) -> bool {
        self.number().value.im.is_zero()
    }

    pub fn is_positive(&self) -> bool {
        self.number().value.is_positive_real()
    }

    pub fn is_algebraic_integer(&self) -> bool {
        self.polynomial()[self.degree()] == 1
    }

    /// Whether every conjugate is outside the unit circle.
    pub fn is_expanding(&self) -> bool {
        self.moduli().all(|modulus| modulus.is_gt())
    }

    /// Whether it is an algebraic integer above 1, whose other conjugates are inside the unit circle.
    pub fn is_pisot(&self) -> bool {
        let inside = self.moduli().filter(|modulus| modulus.is_lt()).count();
        self.is_positive() && self.is_algebraic_integer() && inside + 1 == self.degree()
    }

    /// Whether it is an algebraic integer of degree 2 that is not real.
    pub fn is_complex_quadratic(&self) -> bool {
        self.degree() == 2 && self.is_algebraic_integer() && !self.is_real()
    }

    /// Into how many chains the positions fall that never carry into each other, and the polynomial of each.
    pub fn carry_chains(&self) -> (usize, Vec<Digit>) {
        match self.independent_ratio() {
            Some(ratio) => (self.degree(), vec![-ratio.numerator, ratio.denominator]),
            None => (1, self.polynomial().to_vec()),
        }
    }

    /// The coordinates of the powers from 0 on. To be integers, all are multiplied by the first one's first.
    pub fn power_coordinates(&self, count: usize) -> Vec<Vec<BigInt>> {
        power_coordinates(self.polynomial(), count)
    }

    /// For `count` digits of at most `largest` in size, the first of which weighs the power `lowest`.
    ///
    /// The resultant of `f` and a numeral that is not 0 is at least 1. That keeps the value away from 0 by
    /// more than the weights are rounded.
    pub fn sign_weights(&self, lowest: i32, count: usize, largest: &BigInt) -> SignWeights {
        let sign = if !self.is_positive() && lowest % 2 != 0 { -1 } else { 1 };
        if self.degree() == 1 {
            let weights = self.power_coordinates(count).into_iter().map(|power| &power[0] * sign);
            return SignWeights { weights: weights.collect(), offset: BigInt::ZERO, zero_bits: 0 };
        }
        let growth = |[re, im]: [f64; 2]| libm::log2(libm::hypot(re, im).max(1.0)) * count as f64;
        let sum_bits = (largest * count).bits();
        let others = self.conjugates().iter().enumerate().filter(|root| root.0 != self.index());
        let gap = others.map(|root| growth(root.1.floats()) + sum_bits as f64).sum::<f64>()
            + growth([self.polynomial()[self.degree()] as f64, 0.0]);
        let error_bits = sum_bits + 1;
        let (kept, guard) = (error_bits + gap as u64 + 4, growth(self.root()) as u64 + 400);
        let root = self.refined(kept + guard);
        let powers = std::iter::successors(Some(BigInt::one() << (kept + guard)), |power| {
            Some((power * &root) >> (kept + guard))
        });
        SignWeights {
            weights: powers.take(count).map(|power| (power >> guard) * sign).collect(),
            offset: BigInt::one() << error_bits,
            zero_bits: error_bits as usize + 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use num_traits::Signed;

    use super::*;

    #[test]
    fn powers_have_integer_coordinates() {
        let last = |base: &str| Base::parse(base).unwrap().power_coordinates(5);
        assert_eq!(last("phi")[4], [2, 3].map(BigInt::from));
        assert_eq!(last("-1+i")[4], [-4, 0].map(BigInt::from));
        assert_eq!(last("3/2").concat(), [16, 24, 36, 54, 81].map(BigInt::from));
    }

    /// Fibonacci's and Pell's numbers come closer to 0 than any others of their size.
    #[test]
    fn the_sign_is_right_for_values_next_to_0() {
        for (base, step) in [("phi", 1), ("1+sqrt(2)", 2)] {
            let (base, mut pair) = (Base::parse(base).unwrap(), [BigInt::one(), BigInt::one()]);
            for turn in 0..900 {
                pair = [&pair[0] * step + &pair[1], pair[0].clone()];
                if turn % 29 == 0 {
                    let SignWeights { weights, offset, zero_bits } =
                        base.sign_weights(0, 2, &pair[0]);
                    let sum = &pair[0] * &weights[0] - &pair[1] * &weights[1] + offset;
                    assert_eq!(sum.is_negative(), turn % 2 == 1);
                    assert!(!(sum >> zero_bits).is_zero());
                }
            }
        }
        let SignWeights { weights, offset, zero_bits } =
            Base::parse("-sqrt(2)").unwrap().sign_weights(-1, 300, &2.into());
        assert!(weights[0].is_negative());
        assert!(((&weights[297] * 2 - &weights[299] + offset) >> zero_bits) == BigInt::ZERO);
    }
}
