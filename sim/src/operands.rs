//! Operands as a user types them.

use std::fmt::Write;

use carryfree_generator::internal::{Code, Codes, Control, Cycle, Interface, PortExt};
use carryfree_generator::{Error, ErrorKind, Port, Result};
use num_bigint::BigInt;

use crate::bits::{Bits, hex};

/// One cycle's operands as text: `x=1f,y=2a` in hexadecimal, a numeral as its digits, `x=[1 0 -1]`, or a word in decimal, `x=[-100]`. It may also set
/// `sub`, and the width parameter in decimal. An operand that is left out is zero.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Operands(String);

impl From<String> for Operands {
    fn from(text: String) -> Self {
        Self(text)
    }
}

impl std::fmt::Display for Operands {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl Operands {
    /// `interface` has the cycle's width; the parameter is named where the file's width differs.
    pub(crate) fn of(interface: &Interface, cycle: &Cycle, file_width: usize) -> Self {
        let mut text = String::new();
        if let Some(name) = interface.parameter.as_ref().filter(|_| interface.width() != file_width)
        {
            let _ = write!(text, "{name}={},", interface.width());
        }
        for (port, codes) in interface.inputs().iter().zip(&cycle.operands) {
            let digits = hex(port, codes);
            let short = Some(digits.trim_start_matches('0')).filter(|rest| !rest.is_empty());
            let _ = write!(text, "{}={},", port.name, short.unwrap_or("0"));
        }
        if interface.has(Control::Subtract) {
            let _ = write!(text, "sub={},", u8::from(cycle.sub));
        }
        text.pop();
        Self(text)
    }

    fn settings(&self) -> impl Iterator<Item = (&str, &str)> {
        let parts = self.0.split(',').map(|part| part.split_once('=').unwrap_or((part, "")));
        parts.map(|(name, value)| (name.trim(), value.trim()))
    }

    pub(crate) fn width(&self, interface: &Interface) -> Result<Option<usize>> {
        let mut widths =
            self.settings().filter(|(name, _)| interface.parameter.as_deref() == Some(name));
        let parse = |(name, value): (&str, &str)| {
            let width = value.parse().ok().filter(|width| (1..=1 << 16).contains(width));
            width.ok_or_else(|| {
                wrong(format!("{name} must be from 1 to 65536"), "give it in decimal".into())
            })
        };
        widths.next().map(parse).transpose()
    }

    pub(crate) fn cycle(&self, interface: &Interface, module: &str) -> Result<Cycle> {
        let mut cycle = Cycle::zeros(interface);
        for (name, value) in self.settings() {
            if let Some((index, port)) =
                interface.inputs().iter().enumerate().find(|(_, p)| p.name == name)
            {
                cycle.operands[index] =
                    operand(port, value).map_err(|why| wrong(why, spellings(port)))?;
            } else if name == Control::Subtract.name()
                && interface.has(Control::Subtract)
                && matches!(value, "0" | "1")
            {
                cycle.sub = value == "1";
            } else if interface.parameter.as_deref() != Some(name) {
                return Err(wrong(
                    format!("{name:?} is no operand of {module}"),
                    settable(interface),
                ));
            }
        }
        match interface.formula.as_ref().filter(|_| !interface.is_vouched(&cycle.operands)) {
            Some(formula) => Err(wrong(
                "they are beyond the range of fit".into(),
                format!("the design assumes that {}", formula.vouched.join(", and that ")),
            )),
            None => Ok(cycle),
        }
    }
}

/// Most significant first, and filled up with zeros.
fn numeral(port: &Port, code: &Code, digits: &str) -> Result<Codes, String> {
    let (name, alphabet) = (&port.name, code.alphabet());
    if code.ring().is_some() {
        return Err(format!("{name} has no integers for digits"));
    }
    let spelt = |digit: &str| {
        let own = digit.parse().ok().and_then(|digit| code.encode(digit));
        own.ok_or_else(|| format!("{digit:?} is none of the digits {alphabet} of {name}"))
    };
    // As `encode` prints them.
    let are_joined = alphabet.high() <= 9 && digits.bytes().all(|byte| byte.is_ascii_digit());
    let digits: Vec<_> = match are_joined {
        true => digits.split_inclusive(|_| true).collect(),
        false => digits.split_whitespace().collect(),
    };
    let mut codes = digits.into_iter().rev().map(spelt).collect::<Result<Codes, _>>()?;
    if codes.len() > port.digits {
        return Err(format!("{name} has only {} digits", port.digits));
    }
    codes.resize(port.digits, code.zero());
    Ok(codes)
}

/// A word's bits in hexadecimal, from its value in decimal.
fn word_in_hex(port: &Port, decimal: &str) -> Result<String, String> {
    let count = BigInt::from(1) << port.bits();
    let least: BigInt = if port.is_signed_word() { -(&count >> 1u8) } else { BigInt::ZERO };
    let most: BigInt = &least + &count - 1;
    let value = decimal.parse().ok().filter(|value| (&least..=&most).contains(&value));
    let value: BigInt = value.ok_or_else(|| format!("{} is from {least} to {most}", port.name))?;
    Ok(format!("{:x}", (value + &count) % count))
}

fn in_hex(port: &Port, value: &str) -> Result<Codes, String> {
    let digits = value.split_once("'h").map_or(value, |literal| literal.1);
    let digits = digits.trim_start_matches("0x").replace('_', "");
    let bits = Bits::from_hex(&digits).filter(|bits| !digits.is_empty() && bits.fits(port.bits()));
    let Port { name, .. } = port;
    let bits = bits.ok_or_else(|| format!("{name} is {} bits in hexadecimal", port.bits()))?;
    let codes = bits.port(port, 0);
    let illegal = |&bits: &u128| port.code().is_some_and(|code| code.decode(bits).is_none());
    match codes.iter().position(illegal) {
        Some(position) => Err(format!("{name} has an illegal code at position {position}")),
        None => Ok(codes),
    }
}

fn operand(port: &Port, value: &str) -> Result<Codes, String> {
    let Some(opened) = value.strip_prefix('[') else { return in_hex(port, value) };
    let inner = opened.strip_suffix(']').ok_or("digits stand in brackets, with spaces between")?;
    match port.code() {
        Some(code) => numeral(port, code, inner.trim()),
        None => in_hex(port, &word_in_hex(port, inner.trim())?),
    }
}

fn spellings(port: &Port) -> String {
    let name = &port.name;
    let other = match port.code() {
        Some(code) if code.ring().is_some() => String::new(),
        Some(_) => format!(", or its digits in brackets, as in \"{name}=[1 0]\""),
        None if port.is_signed_word() => {
            format!(", or its value in brackets, as in \"{name}=[-1]\"")
        }
        None => format!(", or its value in brackets, as in \"{name}=[1]\""),
    };
    format!("give its bits in hexadecimal{other}")
}

fn settable(interface: &Interface) -> String {
    const SHOWN: usize = 8;
    let inputs = interface.inputs();
    let mut names: Vec<_> = inputs.iter().take(SHOWN).map(|port| &*port.name).collect();
    names.extend((inputs.len() > SHOWN).then_some("..."));
    names.extend(interface.has(Control::Subtract).then_some("sub (0 or 1)"));
    let controls = if interface.has(Control::Clock) { "; `sim` drives the controls" } else { "" };
    format!("give NAME=VALUE, with commas between, for any of {}{controls}", names.join(", "))
}

fn wrong(why: String, help: String) -> Error {
    Error::new(ErrorKind::Invalid, format!("cannot apply these operands: {why}")).with_help(help)
}

#[cfg(test)]
mod tests {
    use super::*;
    use carryfree_generator::Op;
    use carryfree_generator::internal::ManifestExt;

    use crate::testing::design;

    #[test]
    fn operands_come_back_from_their_text_and_wrong_ones_are_refused() {
        let interface = design(Op::AddSub).manifest().interface().unwrap();
        let read = |text: &str| {
            Operands(text.into()).cycle(&interface, "m").map_err(|error| error.to_string())
        };
        let cycle = read("x=4'hd, sub=1").unwrap();
        assert_eq!((&cycle.operands, cycle.sub), (&vec![vec![1, 3], vec![0, 0]], true));
        assert_eq!(Operands::of(&interface, &cycle, 7).0, "N=2,x=d,y=0,sub=1");
        assert_eq!(read("x=[-1 1],y=[]").unwrap().operands, cycle.operands);
        assert_eq!(read("x=[10]"), read("x=[1 0]"));
        let refusals = [
            ("x=[-10]", "\"-10\" is none of the digits -1..1 of x"),
            ("x=[1 0 1]", "x has only 2 digits"),
            ("x=[2]", "\"2\" is none of the digits -1..1 of x"),
            ("x=8", "x has an illegal code at position 1"),
            ("x=10", "x is 4 bits in hexadecimal"),
            ("w=0", "\"w\" is no operand of m"),
        ];
        for (text, cause) in refusals {
            assert_eq!(read(text), Err(format!("cannot apply these operands: {cause}")));
        }
    }
}
