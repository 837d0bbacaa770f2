//! A request, read and checked, with its defaults filled in and each option in one spelling.

use super::kind::BlockKind;
use super::options::{Takes, check_ring, check_sizes};
use crate::choose::{Round, Rounds};
use crate::clock::TimeScale;
use crate::contract::{Interface, Method, Op, Request};
use crate::error::{Error, Result};
use crate::netlist::Library;
use crate::numeration::{Alphabet, Code, Encoding, quoted};
use crate::system::{StatedSystem, System};
use crate::technology::Technology;

/// The delay of our own mapping, over that of a synthesis tool's, which the model is fitted to.
const MAPPED_DELAY: f64 = 0.85;
const MAX_OPERAND_BITS: u64 = 1 << 26;

pub struct Spec {
    pub request: Request,
    pub system: System,
    /// The code of the result, and of each operand that has none of its own.
    pub code: Code,
    /// The code of `y`, or of the `x` that is converted or accumulated.
    pub other: Code,
    pub rounds: Vec<Round>,
    /// The user's standard cells.
    pub technology: Option<Technology>,
    /// The first option that the user gave, of those that mean nothing without a numeral.
    pub option_for_numerals: Option<&'static str>,
    /// Where the digits were left to a default that is not the smallest: a sentence that says so.
    pub fewer_digits: Option<String>,
}

impl Spec {
    pub(super) fn read(request: &Request, kind: &BlockKind) -> Result<Self> {
        let for_numerals = [
            ("--digits", request.digits.is_some()),
            ("--encoding", request.encoding.is_some()),
            ("--method", request.method != Method::default()),
            ("--rule", request.rule.is_some()),
        ];
        let option_for_numerals =
            for_numerals.into_iter().find(|option| option.1).map(|option| option.0);
        let mut request = request.clone();
        request.timescale = request.timescale.as_deref().map(timescale).transpose()?;
        let mut system = StatedSystem::of(&request)?.system()?;
        let fewer_digits = request.digits.is_none().then(|| system.fewer_digits()).flatten();
        if let Some(ring) = &system.ring {
            check_ring(&request, ring)?;
            request.span = Some(ring.span().into()).filter(|&span| span > 1);
        } else {
            request.span = None;
        }
        if kind.adds {
            system.check_adder().map_err(|error| match request.op {
                Op::Add => error,
                op => error.after(&format!("--op {op} needs digits that have an adder, and ")),
            })?;
            let own = [("y", &request.y_digits), ("x", &request.from_digits)].into_iter();
            let own = own
                .filter_map(|(port, digits)| Some((port, Alphabet::parse(digits.as_ref()?).ok()?)));
            let own: String =
                own.map(|(port, digits)| format!(" that takes {port} on {digits}")).collect();
            let block = (kind.title)(&request).replace("carry-free ", "");
            system.task = Some(format!("{block} on the digits {}{own}", system.digits));
        }
        check_sizes(&request, (kind.needs_width)(&request))?;
        let encoding = Encoding::parse(request.encoding.as_deref())?;
        let ring = system.ring.as_deref();
        let code = ring.map_or_else(
            || encoding.code(&system.base, system.digits),
            |ring| Ok(ring.cell.clone()),
        )?;
        check_port_bits(&request, ring.map_or(&code, |ring| &ring.port))?;
        request.base = Some(system.base.text());
        request.digits = Some(ring.map_or(system.digits.to_string(), |ring| ring.digits.clone()));
        request.encoding = Some(encoding.to_string());
        request.rule = request.rule.as_deref().map(one_line);

        let technology = Technology::of(&request)?;
        let library = technology.as_ref().map_or(Library::OSU018, |own| own.fitted);
        let rounds = Round::all(&system, library);
        let own = if kind.options.contains(&Takes::OwnY) && ring.is_none() {
            Some((&mut request.y_digits, &mut request.y_encoding))
        } else if kind.options.contains(&Takes::OwnX) {
            Some((&mut request.from_digits, &mut request.from_encoding))
        } else {
            None
        };
        let mut other = code.clone();
        if let Some((own_digits, own_encoding)) = own {
            let digits = own_digits.as_deref().map_or(Ok(system.digits), Alphabet::parse)?;
            let encoding = match own_encoding.as_deref() {
                None if digits == system.digits => encoding,
                given => Encoding::parse(given)?,
            };
            other = encoding.code(&system.base, digits)?;
            (*own_digits, *own_encoding) = (Some(digits.to_string()), Some(encoding.to_string()));
        }
        Ok(Self {
            request,
            system,
            code,
            other,
            rounds,
            technology,
            option_for_numerals,
            fewer_digits,
        })
    }

    /// What is tuned for, once the ports are settled.
    pub fn library(&self) -> &Library {
        self.technology.as_ref().map_or(&Library::OSU018, |own| &own.fitted)
    }

    pub fn time_scale(&self) -> TimeScale {
        let TimeScale(gates) =
            self.technology.as_ref().map_or(TimeScale::MODEL, |own| own.time_scale);
        TimeScale(if self.request.map { MAPPED_DELAY * gates } else { gates })
    }

    pub fn rounds(&self) -> Rounds<'_> {
        Rounds::new(&self.rounds, &self.request)
    }

    /// The request with the sizes that were left to a converter, or with its formula in plain form.
    pub fn completed(&self, interface: &Interface) -> Request {
        let mut request = self.request.clone();
        let is_converter = matches!(request.op, Op::FromBinary | Op::ToBinary);
        if let Some(formula) = interface.formula.as_ref().filter(|_| request.op == Op::Formula) {
            (request.input, request.expr) =
                (formula.declarations.clone(), formula.statements.clone());
            if !formula.has_numerals {
                (request.digits, request.encoding) = (None, None);
            }
        } else if let Some(word) =
            interface.ports.iter().find(|port| is_converter && port.code().is_none())
        {
            let numeral = interface.ports.iter().find(|port| port.code().is_some());
            request.width = numeral.map(|port| port.digits as u64).or(request.width);
            request.bits = Some(word.bits() as u64);
        }
        request
    }

    /// The positions of an operand: 1 for a serial adder, and one for each block where a cell spans several digits.
    pub fn width(&self) -> usize {
        (self.request.width.unwrap_or(1) / u64::from(self.code.span())) as usize
    }
}

/// A rule file as compact JSON, so that its layout does not show in the design.
fn one_line(rule: &str) -> String {
    let value = serde_json::from_str::<serde_json::Value>(rule.trim_start_matches('\u{feff}'));
    value.map_or(rule.into(), |value| value.to_string())
}

fn check_port_bits(request: &Request, code: &Code) -> Result<()> {
    let bits = request.width.unwrap_or(1) * request.operands.unwrap_or(2) * code.bits() as u64;
    if bits <= MAX_OPERAND_BITS {
        return Ok(());
    }
    Err(Error::too_large(format!(
        "the operands have {bits} bits in all, and the limit is {MAX_OPERAND_BITS}"
    ))
    .with_help("use a smaller --width or fewer --operands"))
}

/// The text goes into the Verilog, so only what the standard allows may pass.
fn timescale(text: &str) -> Result<String> {
    let plain: String = text.chars().filter(|c| !c.is_whitespace()).collect();
    let exponent = |time: &str| {
        let (number, unit) = time.split_at(time.find(|c: char| !c.is_ascii_digit())?);
        let unit = ["fs", "ps", "ns", "us", "ms", "s"].iter().position(|&known| known == unit)?;
        Some(3 * unit + ["1", "10", "100"].iter().position(|&known| known == number)?)
    };
    match plain.split_once('/').map(|(unit, precision)| (exponent(unit), exponent(precision))) {
        Some((Some(unit), Some(precision))) if precision <= unit => Ok(plain),
        _ => Err(Error::invalid(format!("{} is no timescale", quoted(text)))
            .with_help("give a unit and a precision that is no coarser, as in 1ns/1ps")),
    }
}
