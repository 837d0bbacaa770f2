//! A numeral to two's complement. Carries must propagate here.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::blocks::converter::{self, Radix, within_limit};
use crate::blocks::datapaths::{self, DatapathMaker};
use crate::blocks::kind::{BlockKind, Settled};
use crate::blocks::options::MAX_BITS;
use crate::blocks::spec::Spec;
use crate::contract::{Direction, Interface, Port, coordinate_names};
use crate::error::{Error, ErrorKind, Result};
use crate::formula::{Formula, ValueRange, WordParts, WordType};

pub const BLOCK: BlockKind = BlockKind {
    options: converter::OPTIONS,
    ..BlockKind::new(|_| "conversion to binary".into(), settle)
};

/// Where powers of the base are no shifts, the logic grows with the square of the word.
const MAX_MULTIPLIED_BITS: usize = 2048;

/// Of each word.
fn ranges(spec: &Spec, parts: WordParts) -> Vec<ValueRange> {
    let digit = ValueRange::between(spec.system.digits.low(), spec.system.digits.high());
    let range = |weights: Vec<BigInt>| {
        weights
            .iter()
            .fold(ValueRange::between(0, 0), |sum, weight| sum.plus(&digit.scaled(weight)))
    };
    parts.weights(&spec.system.base, spec.width()).into_iter().map(range).collect()
}

/// All words have one type.
fn word(spec: &Spec, ranges: &[ValueRange], signed: bool) -> Result<WordType> {
    if !signed
        && spec.request.bits.is_none()
        && ranges.iter().any(|range| range.least.is_negative())
    {
        return Err(Error::new(
            ErrorKind::Impossible,
            "these numerals can be negative, so no unsigned word holds them all",
        )
        .with_help("leave out --unsigned, or keep the low bits with --bits or --wrap"));
    }
    let exact = || ranges.iter().map(|range| range.word_that_is(signed).bits).max().unwrap_or(1);
    let bits = spec.request.bits.map_or_else(exact, |bits| bits as usize);
    within_limit(bits, MAX_BITS).map(|()| WordType { bits, signed })
}

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    let Some(radix) = Radix::of(spec) else { return to_coordinates(spec) };
    let (base, width, parts) = (&spec.system.base, spec.width(), WordParts::Gaussian(radix.base));
    let limit = if radix.digit_bits().is_some() { MAX_BITS } else { MAX_MULTIPLIED_BITS };
    within_limit(width * radix.size().ilog2() as usize / radix.ratio.spread as usize, limit)?;
    if spec.request.wrap && radix.base[0] != 0 && radix.is_complex() && width % 2 == 1 {
        return Err(Error::invalid(format!(
            "in base {base}, an odd power does not wrap the two words separately"
        ))
        .with_help(format!("use an even width, such as --width {}", width + 1)));
    }
    let wrapped = |modulus: BigInt| {
        let least = if radix.signed { -(&modulus / 2u8) } else { BigInt::ZERO };
        ValueRange { most: &least + modulus - 1, least }
    };
    let ranges = if spec.request.wrap {
        parts.moduli(base, width).into_iter().map(wrapped).collect()
    } else {
        ranges(spec, parts)
    };
    let words = radix.words("z", Direction::Output, word(spec, &ranges, radix.signed)?.bits);
    let interface = converter::interface(
        spec,
        vec![Port::numeral("x", Direction::Input, &spec.code, width, 0)],
        words,
    );
    let fill =
        |interface: &Interface, name: &str| DatapathMaker::new(spec).circuit(interface, name, None);
    Ok(Settled { interface, fill: Box::new(fill) })
}

fn to_coordinates(spec: &Spec) -> Result<Settled<'_>> {
    let base = &spec.system.base;
    if !base.is_algebraic_integer() {
        let why = format!(
            "base {base} is no algebraic integer, so a numeral's value has no integer coordinates"
        );
        return Err(Error::new(ErrorKind::Impossible, why).with_help("--op normalise, --op sign and --op comparator read such a numeral; `carryfree decode` does so in software"));
    } else if spec.request.wrap {
        return Err(Error::new(
            ErrorKind::Unknown,
            format!("in base {base}, --wrap is not offered for coordinates"),
        )
        .with_help("leave it out, or use --op normalise --wrap first"));
    }
    let (x, names) = (datapaths::operand(spec)?, coordinate_names(base));
    let ranges = ranges(spec, WordParts::Coordinates);
    within_limit(ranges.iter().map(ValueRange::magnitude_bits).sum(), MAX_MULTIPLIED_BITS)?;
    let word = word(
        spec,
        &ranges,
        !spec.request.unsigned && ranges.iter().any(|range| range.least.is_negative()),
    )?;
    let words: Vec<_> = names.iter().map(|name| (&name[..], word)).collect();
    datapaths::settle(spec, Formula::to_binary("x", &x, WordParts::Coordinates, &words, false))
}
