//! What a design made of the user's own operands, in digits and in values.

use carryfree_generator::internal::{Codes, Interface, PortExt, Sample};
use carryfree_generator::{Port, Request, decode};
use num_bigint::BigInt;
use serde::Serialize;

use crate::failure::{Shown, show};

/// What a port held, and what that is worth.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PortValue {
    /// Its bits and its digits.
    #[serde(flatten)]
    pub held: Shown,
    /// Exact; `None` for a very long numeral, and for a serial adder's.
    pub value: Option<String>,
}

/// How many of its digits lie below the point.
fn fraction(port: &Port) -> usize {
    port.lowest.min(0).unsigned_abs() as usize
}

fn value(interface: &Interface, port: &Port, codes: &Codes) -> Option<String> {
    let Some(code) = port.code() else {
        let word = codes.iter().rfold(BigInt::ZERO, |high, &limb| (high << 128) + limb);
        let is_negative = port.is_signed_word() && word.bit(port.bits() as u64 - 1);
        return Some((word - (BigInt::from(u8::from(is_negative)) << port.bits())).to_string());
    };
    let mut digits = codes.iter().map(|&own| code.digit_text(own)).collect::<Option<Vec<_>>>()?;
    let below = fraction(port);
    digits.splice(..0, vec!["0".into(); port.lowest.max(0) as usize]);
    // A lone digit would be read letter by letter.
    digits.resize(digits.len().max(below) + 2, "0".into());
    if below > 0 {
        digits.insert(below, ".".into());
    }
    digits.reverse();
    let base = port.radix().map_or(interface.base.text.clone(), |radix| radix.to_string());
    Some(decode(&Request::new(base), &digits.join(" ")).ok()?.value)
}

/// The operands, and then the results.
pub fn outcome(interface: &Interface, Sample { cause, results }: &Sample) -> Vec<PortValue> {
    let operands = interface.inputs().iter().zip(&cause.operands);
    let told = |(port, codes)| {
        let value = value(interface, port, codes).filter(|_| interface.flush().is_none());
        PortValue { held: show(port, codes, 0, fraction(port)), value }
    };
    operands.chain(interface.outputs().iter().zip(results)).map(told).collect()
}
