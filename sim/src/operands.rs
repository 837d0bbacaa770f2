//! Operands as a user types them.

use std::fmt::Write;

use carryfree_generator::internal::{Codes, Control, Cycle, Interface, PortExt};
use carryfree_generator::{Error, ErrorKind, Port, Result};

use crate::bits::{Bits, hex};

/// One cycle's operands as text: `x=1f,y=2a` in hexadecimal, or a numeral as its digits, `x=[1 0 -1]`. It may also set `sub`, and the width
/// parameter in decimal. An operand that is left out is zero.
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
            width.ok_or_else(|| wrong(format!("{name} must be from 1 to 65536")))
        };
        widths.next().map(parse).transpose()
    }

    pub(crate) fn cycle(&self, interface: &Interface, module: &str) -> Result<Cycle> {
        let mut cycle = Cycle::zeros(interface);
        for (name, value) in self.settings() {
            if let Some((index, port)) =
                interface.inputs().iter().enumerate().find(|(_, p)| p.name == name)
            {
                cycle.operands[index] = operand(port, value)?;
            } else if name == Control::Subtract.name()
                && interface.has(Control::Subtract)
                && matches!(value, "0" | "1")
            {
                cycle.sub = value == "1";
            } else if interface.parameter.as_deref() != Some(name) {
                return Err(wrong(format!("{name:?} is no operand of {module}")));
            }
        }
        match interface.formula.as_ref().filter(|_| !interface.is_vouched(&cycle.operands)) {
            Some(formula) => Err(wrong("they are beyond the range of fit".into()).with_help(
                format!("the design assumes that {}", formula.vouched.join(", and that ")),
            )),
            None => Ok(cycle),
        }
    }
}

/// Most significant first, and filled up with zeros.
fn numeral(port: &Port, digits: &str) -> Result<Codes> {
    let name = &port.name;
    let code = port.code().filter(|code| code.ring().is_none());
    let code =
        code.ok_or_else(|| wrong(format!("{name} has no integers for digits; give its bits")))?;
    let spelt = |digit: &str| {
        let own = digit.parse().ok().and_then(|digit| code.encode(digit));
        own.ok_or_else(|| {
            wrong(format!("{digit:?} is none of the digits {} of {name}", code.alphabet()))
        })
    };
    let digits = digits
        .strip_suffix(']')
        .ok_or_else(|| wrong("digits stand in brackets, with spaces between".into()))?;
    let mut codes = digits.split_whitespace().rev().map(spelt).collect::<Result<Codes>>()?;
    if codes.len() > port.digits {
        return Err(wrong(format!("{name} has only {} digits", port.digits)));
    }
    codes.resize(port.digits, code.zero());
    Ok(codes)
}

fn operand(port: &Port, value: &str) -> Result<Codes> {
    if let Some(digits) = value.strip_prefix('[') {
        return numeral(port, digits);
    }
    let digits = value.split_once("'h").map_or(value, |literal| literal.1);
    let digits = digits.trim_start_matches("0x").replace('_', "");
    let bits = Bits::from_hex(&digits).filter(|bits| !digits.is_empty() && bits.fits(port.bits()));
    let Port { name, .. } = port;
    let bits =
        bits.ok_or_else(|| wrong(format!("{name} is {} bits in hexadecimal", port.bits())))?;
    let codes = bits.port(port, 0);
    let illegal = |&bits: &u128| port.code().is_some_and(|code| code.decode(bits).is_none());
    match codes.iter().position(illegal) {
        Some(position) => Err(wrong(format!("{name} has an illegal code at position {position}"))),
        None => Ok(codes),
    }
}

fn wrong(why: String) -> Error {
    Error::new(ErrorKind::Invalid, format!("cannot apply these operands: {why}"))
        .with_help("write them as in --apply x=1f,y=2a or --apply \"x=[1 0 -1],y=[1 1]\"")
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
        let refusals = [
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
