//! A numeral to two's complement. Carries must propagate here.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::blocks::converter::{self, Radix, within_limit};
use crate::blocks::kind::{BlockKind, Settled};
use crate::blocks::options::MAX_BITS;
use crate::blocks::spec::Spec;
use crate::contract::{Direction, Interface, Port};
use crate::error::{Error, ErrorKind, Result};
use crate::netlist::arithmetic::{Interval, Positional, bits_for, length, reduce};
use crate::netlist::{Bit, Graph, Library};

pub const BLOCK: BlockKind = BlockKind {
    options: converter::OPTIONS,
    ..BlockKind::new(|_| "conversion to binary".into(), settle)
};

/// Where powers of the base are no shifts, the logic grows with the square of the word.
const MAX_MULTIPLIED_BITS: usize = 2048;

/// The real or the imaginary part of a numeral's value.
struct Coordinate {
    /// Of each digit.
    weights: Vec<BigInt>,
    /// What it wraps by, under `--wrap`.
    modulus: Option<BigInt>,
    range: Interval,
}

fn coordinates(spec: &Spec, radix: Radix) -> Vec<Coordinate> {
    let ([a, b], width) = (radix.base, spec.width());
    let next = |[re, im]: &[BigInt; 2]| Some([re * a - im * b, re * b + im * a]);
    let powers: Vec<_> =
        std::iter::successors(Some([1.into(), BigInt::zero()]), next).take(width + 2).collect();
    let coordinate = |part: usize| {
        let weights: Vec<_> = powers[..width].iter().map(|power| power[part].clone()).collect();
        let modulus = spec.request.wrap.then(|| powers[width][part].gcd(&powers[width + 1][part]));
        let wrapped = |modulus: &BigInt| {
            let least = if radix.signed { -(modulus / 2u8) } else { BigInt::zero() };
            (least.clone(), least + modulus - 1)
        };
        let range =
            modulus.as_ref().map_or_else(|| Positional(&spec.code).range(&weights), wrapped);
        Coordinate { weights, modulus, range }
    };
    (0..1 + usize::from(radix.is_complex())).map(coordinate).collect()
}

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    let (request, radix, width) = (&spec.request, Radix::of(spec)?, spec.width());
    let limit = if radix.digit_bits().is_some() { MAX_BITS } else { MAX_MULTIPLIED_BITS };
    within_limit(width * radix.size().ilog2() as usize / radix.ratio.spread as usize, limit)?;
    if request.wrap && radix.base[0] != 0 && radix.is_complex() && width % 2 == 1 {
        return Err(Error::invalid(format!(
            "in base {}, an odd power does not wrap the two words separately",
            spec.system.base.text()
        ))
        .with_help(format!("use an even width, such as --width {}", width + 1)));
    }
    let coordinates = coordinates(spec, radix);
    let ranges = || coordinates.iter().map(|coordinate| &coordinate.range);
    if !radix.signed && request.bits.is_none() && ranges().any(|range| range.0.is_negative()) {
        return Err(Error::new(
            ErrorKind::Impossible,
            "these numerals can be negative, so no unsigned word holds them all",
        )
        .with_help("leave out --unsigned, or keep the low bits with --bits or --wrap"));
    }
    let exact = ranges().map(|range| bits_for(range, radix.signed)).max().unwrap_or(1);
    let bits = request.bits.map_or(exact, |bits| bits as usize);
    within_limit(bits, MAX_BITS)?;

    let x = Port::numeral("x", Direction::Input, &spec.code, width, 0);
    let interface = converter::interface(spec, vec![x], radix.words("z", Direction::Output, bits));
    let fill = move |interface: &Interface, name: &str| {
        Ok(converter::circuit(&graph(spec, radix, &coordinates, interface), interface, name))
    };
    Ok(Settled { interface, fill: Box::new(fill) })
}

fn graph(spec: &Spec, radix: Radix, coordinates: &[Coordinate], interface: &Interface) -> Graph {
    let (mut graph, value) = (Graph::new(&Library::OSU018), Positional(&spec.code));
    let input = graph.input(0, interface.ports[0].bits());
    let digits: Vec<_> = input.chunks(spec.code.bits()).collect();
    for (Coordinate { weights, modulus, range }, port) in
        coordinates.iter().zip(interface.outputs())
    {
        let mut sum = match radix.digit_bits() {
            Some(_) => value.shifted(&mut graph, &digits, weights),
            None => value.halves(&mut graph, &digits, weights),
        };
        let mut own = bits_for(range, range.0.is_negative());
        match (modulus, radix.digit_bits()) {
            (Some(modulus), Some(_)) => own = length(modulus) - 1,
            (Some(_), None) => sum = reduce(&mut graph, &sum, &value.range(weights), range),
            (None, _) => {}
        }
        let mut word =
            sum.word(&mut graph, &BigInt::zero(), own.min(port.bits()), interface.latency as usize);
        let sign = word.last().copied().filter(|_| range.0.is_negative());
        word.resize(port.bits(), sign.unwrap_or(Bit::constant(false)));
        graph.wire(port.name.clone(), &word);
    }
    graph
}
