//! A numeral to two's complement. Carries must propagate here.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::long::{Columns, Long, bits_for, length};
use super::{MAX_BITS, Radix, flat, within_limit};
use crate::circuit::{Bit, Netlist, dots};
use crate::design::block::numeral;
use crate::design::{Built, Spec};
use crate::error::{Error, ErrorKind, Result};
use crate::manifest::Direction;
use crate::numeration::Code;

/// Where powers of the base are no shifts, the logic grows with the square of the word.
const MAX_MULTIPLIED_BITS: usize = 2048;

type Range = (BigInt, BigInt);

struct Builder<'a> {
    netlist: Netlist,
    code: &'a Code,
    slices: usize,
}

pub fn build(spec: &Spec, radix: Radix, signed: bool) -> Result<Built> {
    let (request, code, width) = (&spec.request, &spec.code, spec.width());
    let limit = if radix.digit_bits().is_some() { MAX_BITS } else { MAX_MULTIPLIED_BITS };
    within_limit(width * radix.size().ilog2() as usize / radix.ratio.spread as usize, limit)?;
    let [a, b] = radix.base;
    let next = |[re, im]: &[BigInt; 2]| Some([re * a - im * b, re * b + im * a]);
    let powers: Vec<_> =
        std::iter::successors(Some([1.into(), BigInt::zero()]), next).take(width + 2).collect();
    let mut builder =
        Builder { netlist: Netlist::default(), code, slices: request.stages as usize };
    let parts = 0..1 + usize::from(radix.is_complex());
    let weights =
        |part: usize| powers[..width].iter().map(|power| power[part].clone()).collect::<Vec<_>>();

    let moduli: Vec<_> =
        parts.clone().map(|part| powers[width][part].gcd(&powers[width + 1][part])).collect();
    if request.wrap && radix.base[0] != 0 && radix.is_complex() && width % 2 == 1 {
        return Err(Error::invalid(format!(
            "in base {}, an odd power does not wrap the two words separately",
            spec.system.base.text()
        ))
        .with_help(format!("use an even width, such as --width {}", width + 1)));
    }
    let wrapped = |modulus: &BigInt| {
        let least = if signed { -(modulus / 2u8) } else { BigInt::zero() };
        (least.clone(), least + modulus - 1)
    };
    let ranges: Vec<Range> = parts
        .clone()
        .map(
            |part| {
                if request.wrap { wrapped(&moduli[part]) } else { builder.range(&weights(part)) }
            },
        )
        .collect();
    if !signed && request.bits.is_none() && ranges.iter().any(|range| range.0.is_negative()) {
        return Err(Error::new(
            ErrorKind::Impossible,
            "these numerals can be negative, so no unsigned word holds them all",
        )
        .with_help("leave out --unsigned, or keep the low bits with --bits or --wrap"));
    }
    let exact = ranges.iter().map(|range| bits_for(range, signed)).max().unwrap_or(1);
    let bits = request.bits.map_or(exact, |bits| bits as usize);
    within_limit(bits, MAX_BITS)?;

    let mut ports = vec![numeral("x", Direction::Input, code, width, 0)];
    ports.extend(radix.words("z", Direction::Output, bits, signed));
    let input = builder.netlist.input(0, ports[0].bits());
    let digits: Vec<_> = input.chunks(code.bits()).collect();
    for part in parts {
        let weights = weights(part);
        let mut sum = if radix.digit_bits().is_some() {
            builder.shifted(&digits, &weights)
        } else {
            builder.halves(&digits, &weights)
        };
        let mut own = bits_for(&ranges[part], ranges[part].0.is_negative());
        if request.wrap && radix.digit_bits().is_some() {
            own = length(&moduli[part]) - 1;
        } else if request.wrap {
            sum = builder.reduce(&sum, &builder.range(&weights), &ranges[part]);
        }
        let mut word =
            sum.word(&mut builder.netlist, &BigInt::zero(), own.min(bits), builder.slices);
        let fill = word.last().copied().filter(|_| ranges[part].0.is_negative());
        word.resize(bits, fill.unwrap_or(Bit::constant(false)));
        builder.netlist.wire(ports[1 + part].name.clone(), &word);
    }
    Ok(flat(builder.netlist, ports))
}

impl Builder<'_> {
    fn range(&self, weights: &[BigInt]) -> Range {
        let (mut least, mut most, digits) = (BigInt::zero(), BigInt::zero(), self.code.alphabet());
        for weight in weights {
            let (one, other) = (weight * digits.low(), weight * digits.high());
            least += one.clone().min(other.clone());
            most += one.max(other);
        }
        (least, most)
    }

    /// Every bit at its own weight. With weights that are powers of two, few share a column.
    fn shifted(&mut self, digits: &[&[Bit]], weights: &[BigInt]) -> Columns {
        let mut sum = Columns::default();
        for (digit, weight) in digits.iter().zip(weights) {
            let (dots, offset) = dots(&mut self.netlist, digit, self.code);
            sum.constant += weight * offset;
            dots.into_iter().for_each(|(bit, own)| sum.add(&[bit], &(weight * own)));
        }
        sum
    }

    /// The low half plus a power times the high half, each summed the same way.
    fn halves(&mut self, digits: &[&[Bit]], powers: &[BigInt]) -> Columns {
        if digits.len() == 1 {
            return self.shifted(digits, powers);
        }
        let middle = digits.len().div_ceil(2);
        let mut sum = Columns::default();
        for (half, factor) in
            [(&digits[..middle], &powers[0]), (&digits[middle..], &powers[middle])]
        {
            let range = self.range(&powers[..half.len()]);
            sum.add_long(&self.halves(half, powers).settle(&mut self.netlist, &range, 1), factor);
        }
        sum
    }

    /// The number in `target` that is congruent to the sum, by restoring division.
    fn reduce(&mut self, sum: &Columns, range: &Range, target: &Range) -> Columns {
        let (modulus, one) = (&target.1 - &target.0 + 1, BigInt::from(1));
        let start = &range.0 - (&range.0 - &target.0).mod_floor(&modulus);
        let mut rest = sum.settle(&mut self.netlist, &(start.clone(), range.1.clone()), 1).bits;
        for place in (0..length(&((&range.1 - start) / &modulus))).rev() {
            let step: BigInt = &modulus << place;
            let mut trial = Columns::default();
            trial.add(&rest, &one);
            let difference = trial.word(&mut self.netlist, &step, length(&step) + 1, 1);
            let mut restored = Columns::default();
            restored.add(&difference, &one);
            restored.add(&difference[length(&step)..], &step);
            rest = restored.word(&mut self.netlist, &BigInt::zero(), length(&step), 1);
        }
        let mut result = Columns::default();
        result.add_long(&Long { bits: rest, least: target.0.clone() }, &one);
        result
    }
}
