//! A start for the annealer that no plan can say. The first carry is only a guess, from whether both operands are in
//! the upper half of their digits, so it is there at once. That leaves one bit for the second carry, and a rest that
//! is found beside it and then only incremented.

use crate::netlist::arithmetic::BitHeap;
use crate::netlist::{Bit, Graph, Library, Link, Listed, blast};
use crate::numeration::{Alphabet, Code, Digit, Laurent, Ratio};
use crate::plan::{Operand, Sum, dots_of};

/// The most totals that the table of rests may have.
const MAX_TOTALS: Digit = 1024;

/// It is yet to be checked: the guess is not good enough for every alphabet.
pub fn guessing_adder(ratio: Ratio, sum: &Sum, library: &Library) -> Option<Graph> {
    let (radix, sign, totals) =
        (ratio.numerator.abs(), ratio.numerator.signum(), Operand::total(&sum.operands));
    let is_listed = |code: &Code| code.legal_codes().is_some();
    if ratio.denominator != 1
        || sum.by_sub
        || totals.size() > MAX_TOTALS
        || !sum.ports().iter().chain([&sum.result]).all(is_listed)
    {
        return None;
    }
    let (mut cell, least) = (Graph::new(library), sum.result.alphabet().low());
    let zero = Laurent::from_terms([(0, -radix), (ratio.spread as i32, sign)]);
    cell.carries = vec![(0, zero.into()); 2];
    // What a neighbour's carry adds here, as a bit that weighs 1.
    let pass = |cell: &mut Graph, index: usize, bit: Bit| {
        let link =
            cell.link(Link { name: format!("c{}", index + 1), carry: Some((index, 1)) }, bit);
        link.at(-(ratio.spread as i32)).invert_if(sign < 0)
    };

    let (mut dots, mut offset, mut halves) = (Vec::new(), 0, Vec::new());
    for (port, operand) in sum.operands.iter().enumerate() {
        let (bits, digits) =
            (cell.input(port, operand.code.bits()), operand.code.alphabet().scaled(operand.sign()));
        let is_upper = |digit: Digit| Some((2 * digit >= digits.low() + digits.high()).into());
        halves.push(cell.table(&Listed::of(&bits, &operand.code, operand.sign()), 1, is_upper)[0]);
        let (own, constant) = dots_of(&mut cell, &bits, &operand.code);
        dots.push(Vec::from_iter(
            own.into_iter().map(|(bit, weight)| (bit, weight * operand.sign())),
        ));
        offset += constant * operand.sign();
    }
    let guess = cell.all(halves);
    dots.push(vec![(pass(&mut cell, 0, guess), 1)]);
    // The whole carry is this plus the two bits.
    let lowest_carry = (totals.low() - least).div_euclid(radix);
    let arriving = if sign > 0 { lowest_carry } else { -lowest_carry - 2 };

    // The radix leaves the bits below its lowest one alone, so only the others go through the table.
    let (low_bits, totals) =
        (radix.trailing_zeros() as usize, (totals + Alphabet::new(0, 1)).shifted(arriving - least));
    let width =
        Code::excess(Alphabet::new(0, (totals.high() >> low_bits) - (totals.low() >> low_bits)))
            .bits()
            + low_bits;
    let mut heap = BitHeap::default();
    dots.iter().for_each(|dots| heap.add_number(dots, 1, width));
    heap.constant += offset + arriving - least;
    let aligned = heap.constant.clone() >> low_bits << low_bits;
    let total = heap.word(&mut cell, &aligned, width);
    let aligned = Digit::try_from(aligned).ok()?;
    let (odd, mut entries) = (radix >> low_bits, Vec::new());
    for high in totals.low() >> low_bits..=totals.high() >> low_bits {
        let bits = (high - (aligned >> low_bits)).rem_euclid(1 << (width - low_bits)) as u128;
        for guessed in 0..2 {
            let left = high - (lowest_carry + guessed) * odd;
            entries.extend(
                (0..2 * odd).contains(&left).then_some((bits << 1 | guessed as u128, left)),
            );
        }
    }
    let upper = Listed { bits: [&[guess], &total[low_bits..]].concat(), entries };
    let second = cell.table(&upper, 1, |left| Some((left >= odd).into()))[0];
    let arrived = pass(&mut cell, 1, second);

    // A result in plain binary is that sum itself, and any other goes through one more table.
    let binary = Code::binary(sum.result.alphabet());
    let (plain, bits) = if sum.result == binary {
        (least, binary.bits())
    } else {
        (0, Code::excess(Alphabet::new(0, radix)).bits())
    };
    let rest = |left: Digit| Some((left % odd + (plain >> low_bits)).rem_euclid(1 << bits) as u128);
    let rest = [&total[..low_bits], &cell.table(&upper, bits - low_bits, rest)].concat();
    let mut heap = BitHeap::default();
    heap.add_word(&rest);
    heap.add_dot((arrived, 1), false, bits);
    heap.add_dot((Bit::constant(true), plain.rem_euclid(1 << low_bits)), false, bits);
    let mut result = heap.compress(&mut cell, bits);
    if sum.result != binary {
        let digits = Listed {
            bits: result,
            entries: (0..=radix).map(|rest| (rest as u128, least + rest)).collect(),
        };
        result = cell.table(&digits, sum.result.bits(), |digit| sum.result.encode(digit));
    }
    cell.wire("z".into(), &result);
    Some(blast(&cell).swept())
}

#[test]
fn it_adds_in_either_sign_of_base_and_on_either_kind_of_alphabet() {
    for (base, low, high) in [(100, -50, 50), (-20, -10, 10), (12, 0, 12), (16, -8, 8)] {
        let digits = Alphabet::new(low, high);
        for code in [Code::binary(digits), Code::excess(digits)] {
            let sum = Sum { operands: vec![Operand::plus(&code); 2], by_sub: false, result: code };
            let ratio = Ratio { spread: 1, numerator: base, denominator: 1 };
            let cell = guessing_adder(ratio, &sum, &Library::OSU018).unwrap();
            sum.plan(&format!("base {base}"), cell).check(&[-base, 1]).unwrap();
        }
    }
}
