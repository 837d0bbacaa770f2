//! A code's meaning in Verilog, for the test bench and the package.

use crate::numeration::{Code, Digit, Spelling};

pub fn signed_literal(bits: usize, value: Digit) -> String {
    format!("{}{bits}'sd{}", if value < 0 { "-" } else { "" }, value.unsigned_abs())
}

/// The statements that set `target`, of `width` signed bits, to the digit that `code` spells. For an illegal code
/// that lies outside the alphabet.
pub fn decoding(target: &str, code: &Code, width: usize) -> Vec<String> {
    let (bits, number) = (code.bits(), |value| signed_literal(width, value));
    let mut body = Vec::new();
    match code.spelling() {
        Spelling::Weights { weights, offset } => {
            body.push(format!("{target} = {};", number(*offset)));
            let plain = weights.iter().zip(0..).take_while(|(w, bit)| **w == 1 << bit).count();
            let plain = if plain > 1 { plain } else { 0 };
            if plain > 0 {
                body.push(format!("{target} = {target} + code[{}:0];", plain - 1));
            }
            for (bit, &weight) in weights.iter().enumerate().skip(plain) {
                let (sign, size) = (if weight < 0 { '-' } else { '+' }, number(weight.abs()));
                body.push(format!("if (code[{bit}]) {target} = {target} {sign} {size};"));
            }
        }
        Spelling::Table(_) => {
            body.push("case (code)".into());
            for (spelling, digit) in code.legal_codes().unwrap_or_default() {
                body.push(format!("  {bits}'b{spelling:0bits$b}: {target} = {};", number(digit)));
            }
            let beyond = number(code.alphabet().high() + 1);
            body.extend([format!("  default: {target} = {beyond};  // illegal"), "endcase".into()]);
        }
        Spelling::SignMagnitude { magnitude_bits } => {
            body.push(format!("{target} = code[{}:0];", magnitude_bits - 1));
            body.push(format!("if (code[{magnitude_bits}]) {target} = -{target};"));
        }
    }
    body
}
