//! From a manifest to its interface. Its names go into Verilog and its sizes into loops, so all are
//! checked.

use std::collections::BTreeSet;

use super::refusal::{Check, broken, require, shortened};
use super::{FORMAT, Manifest, Row, equations};
use crate::contract::{Control, Direction, Equation, Interface, Port, Quantity, Sign};
use crate::error::Result;
use crate::formula::MAX_PORTS;
use crate::numeration::Code;

/// What a serial block without a window is taken to look ahead.
const UNSTATED_ANTICIPATION: u32 = 64;
const MAX_NAME: usize = 1024;
const MAX_DIGITS: usize = 1 << 18;
const MAX_SUMMANDS: usize = 1025;
const MAX_PORT_BITS: usize = 1 << 28;
const MAX_CYCLES: u32 = 4096;
const MAX_REACH: u32 = 4096;
const MAX_DISTANCE: u32 = 64;
const MAX_LINK_BITS: usize = 120;
/// A sum of all operands' digits then fits the digit type.
const MAX_DIGIT: u128 = 1 << 100;

impl Manifest {
    /// Fails unless the names are plain, the sizes within bounds, and the ports those of the equations.
    pub(crate) fn interface(&self) -> Result<Interface> {
        let checked = || {
            self.check_names()?;
            self.check_sizes()?;
            let interface = self.with_blocks(self.with_timing(self.without_timing()?)?)?;
            self.row.iter().try_for_each(|row| self.check_row(&interface.core(), row))?;
            Ok(interface)
        };
        checked().map_err(|why: String| broken(&why))
    }

    fn check_names(&self) -> Check {
        require!(self.format == FORMAT, "there is no format {}", self.format);
        require!((1..=256).contains(&self.files.len()), "\"files\" must name from 1 to 256 files");
        require!(self.models.len() <= 256, "\"models\" names more than 256 files");
        if let Some(vhdl) = &self.vhdl {
            let fits = (1..=256).contains(&vhdl.files.len()) && vhdl.models.len() <= 256;
            require!(fits, "\"vhdl\" must name from 1 to 256 files, and at most 256 models");
        }
        identifier(&self.module)?;
        if let Some(mapping) = &self.mapping {
            identifier(&mapping.driver)?;
            require!((0.0..1e9).contains(&mapping.load_ff), "its load is no capacitance");
            require!(self.library.is_some(), "it is mapped, but names no library");
        }
        for control in &self.controls {
            let known = Control::named(control).is_some();
            require!(known, "{:?} is no control", shortened(control, 40));
        }
        distinct(self.port_names().chain(self.parameter.clone()))
    }

    fn port_names(&self) -> impl Iterator<Item = String> {
        self.ports.iter().map(|port| &port.name).chain(&self.controls).chain(&self.flags).cloned()
    }

    fn check_sizes(&self) -> Check {
        require!(self.ports.len() <= MAX_PORTS, "it has more than {MAX_PORTS} ports");
        for Port { name, digits, lowest, .. } in &self.ports {
            let fits = (1..=MAX_DIGITS).contains(digits);
            require!(fits, "port {name} has {digits} digits; from 1 to {MAX_DIGITS} are allowed");
            require!(
                lowest.unsigned_abs() <= MAX_REACH,
                "port {name} has the lowest power {lowest}"
            );
        }
        self.ports.iter().filter_map(Port::code).try_for_each(bounded)?;
        let bits: u64 = self.ports.iter().map(|port| port.bits() as u64).sum();
        require!(bits <= MAX_PORT_BITS as u64, "its ports have more than {MAX_PORT_BITS} bits");
        let cycles = self.latency.max(self.online_delay.unwrap_or(0));
        require!(cycles <= MAX_CYCLES, "a delay of {cycles} cycles is beyond {MAX_CYCLES}");
        let window = self.window.unwrap_or_default();
        let reach = window.memory.max(window.anticipation);
        require!(reach <= MAX_REACH, "a window of {reach} digits is beyond {MAX_REACH}");
        let sound = match self.base.polynomial[..] {
            [constant, .., leading] => constant != 0 && leading > 0,
            _ => false,
        };
        let short = self.base.polynomial.len() <= 4096;
        require!(sound && short, "the base's polynomial is not that of a base");
        let small = self.base.polynomial.iter().all(|term| term.unsigned_abs() <= MAX_DIGIT);
        require!(small, "the base's polynomial has a coefficient beyond 2^100");
        Ok(())
    }

    fn without_timing(&self) -> Result<Interface, String> {
        let ports: Vec<_> = self.inputs().chain(self.outputs()).cloned().collect();
        if let Some(formula) =
            self.formula(&ports).map_err(|error| format!("in its formula, {error}"))?
        {
            let interface = Interface::of_formula(self.base.clone(), formula);
            require!(interface.ports == ports, "its ports are not those of its formula");
            require!(
                self.parameter.is_none() && self.online_delay.is_none(),
                "a formula has no parameter and no online delay"
            );
            return Ok(interface);
        }
        require!(
            ports.iter().all(|port| port.radix.is_none()),
            "only a formula's port has a radix"
        );
        let equations = equations::read(self, &ports)?;
        let interface = Interface::new(self.base.clone(), ports, equations);
        let results = interface.equations.iter().flat_map(|equation| equation.result.ports());
        let mut results: Vec<_> = results.copied().collect();
        results.sort_unstable();
        let outputs = interface.inputs().len()..interface.ports.len();
        require!(outputs.start > 0 && !outputs.is_empty(), "it needs an input and an output");
        require!(results.into_iter().eq(outputs), "each output must be the result of one equation");
        interface.equations.iter().try_for_each(|equation| check_equation(&interface, equation))?;
        Ok(Interface { parameter: self.parameter.clone(), ..interface })
    }

    fn with_timing(&self, interface: Interface) -> Result<Interface, String> {
        let interface = match self.online_delay {
            None if interface.accumulates() && !interface.has_totals() => interface,
            None => interface.pipelined(self.latency, false),
            Some(delay) => {
                let narrow = |port: &Port| port.digits == 1 && port.code().is_some();
                require!(self.ports.iter().all(narrow), "a serial adder has one digit a port");
                let is_plain = interface.controls.is_empty()
                    && !interface.equations.iter().any(|equation| equation.wraps);
                require!(is_plain, "a serial adder neither wraps nor has sub");
                interface.serial(
                    delay,
                    self.window.map_or(UNSTATED_ANTICIPATION, |window| window.anticipation),
                )
            }
        };
        let is_stream = self.has_control(Control::InValid.name()) && self.online_delay.is_none();
        if let Some(formula) = interface.formula.as_ref().filter(|_| is_stream) {
            formula.check_packets().map_err(|error| error.to_string())?;
        }
        let interface = if is_stream { interface.streamed() } else { interface };
        require!(self.latency == interface.latency, "this block has no use for a latency");
        require!(
            self.latency > 0 || !is_stream && !interface.has_totals(),
            "this block needs a latency"
        );
        require!(self.flags == interface.flags(), "its flags are not those of its controls");
        let controls: Vec<_> =
            self.controls.iter().filter_map(|name| Control::named(name)).collect();
        for control in &interface.controls {
            require!(controls.contains(control), "this block needs the control {control}");
        }
        for &control in &controls {
            let used = interface.has(control)
                || control == Control::Enable && interface.has(Control::Clock) && !is_stream;
            require!(used, "this block has no use for the control {control}");
        }
        Ok(Interface { controls, ..interface })
    }

    fn check_row(&self, interface: &Interface, row: &Row) -> Check {
        let (inputs, outputs) = (interface.inputs(), interface.outputs());
        let operands = 0..inputs.len() + usize::from(interface.accumulates());
        let is_row = matches!(&interface.equations[..], [only] if !only.has_words() && only.numerals().map(|summand| summand.0).eq(operands));
        require!(is_row && interface.flush().is_none(), "the block {} is no row of cells", self.op);
        require!(
            inputs.iter().all(|port| is_aligned(port, &inputs[0])),
            "its operands differ in their digits or lowest powers"
        );
        identifier(&row.cell)?;
        require!(
            self.parameter.as_deref().is_none_or(|name| name == "N"),
            "a row's parameter is N"
        );
        require!(row.below.max(row.above) <= MAX_REACH, "its row has too much padding");
        let mut names: Vec<_> = self.port_names().collect();
        names.extend(interface.accumulates().then(|| Row::TOTAL.to_owned()));
        for link in &row.links {
            identifier(&link.name)?;
            let fits = (1..=MAX_LINK_BITS).contains(&link.bits) && link.idle >> link.bits == 0;
            require!(fits, "link {} has a wrong width or idle value", link.name);
            for &offset in &link.from {
                let longest = MAX_DISTANCE.min(row.below + row.above);
                let near = (1..=longest).contains(&offset.unsigned_abs());
                require!(near, "link {} cannot come from the offset {offset}", link.name);
                names.push(link.input(offset));
            }
            names.push(link.name.clone());
        }
        distinct(names.into_iter())?;
        for (x, z) in inputs.iter().zip(outputs) {
            let top = i64::from(z.lowest) + z.digits as i64 - x.digits as i64;
            let inside = z.lowest >= -(row.below as i32) && top <= row.above.into();
            let whole = x.lowest == 0 && z.digits >= x.digits;
            require!(inside && whole, "its row's cells do not cover its ports");
        }
        row.codes.iter().try_for_each(bounded)?;
        let frame = |code: &Code| code.ring().map(|ring| ring.frame);
        let own = outputs[0].code().and_then(frame);
        require!(
            row.codes.iter().all(|code| frame(code) == own),
            "its row's digits are of another kind than its ports'"
        );
        for section in &row.sections {
            for wire in section.takes.iter().chain([&section.gives]) {
                identifier(&wire.name)?;
                require!(wire.code < row.codes.len(), "wire {} has no code", wire.name);
            }
        }
        Ok(())
    }
}

fn is_aligned(one: &Port, other: &Port) -> bool {
    (one.digits, one.lowest) == (other.digits, other.lowest)
}

fn check_equation(interface: &Interface, equation: &Equation) -> Check {
    let (ports, base) = (&interface.ports, &interface.base);
    require!(
        (1..=MAX_SUMMANDS).contains(&equation.summands.len()),
        "an equation has from 1 to {MAX_SUMMANDS} summands"
    );
    for quantity in equation.quantities() {
        let Quantity::Words(parts) = quantity else { continue };
        require!(
            base.gaussian().is_some(),
            "a binary converter needs an integer or a Gaussian integer base"
        );
        let is_part = |&part: &usize| {
            ports[part].code().is_none()
                && ports[part].digits == 1
                && is_aligned(&ports[part], &ports[parts[0]])
        };
        require!(
            parts.len() == base.degree() && parts.iter().all(is_part),
            "a number in this base takes {}",
            if base.degree() == 1 { "one word" } else { "two words" }
        );
    }
    require!(
        !equation.wraps || equation.first_numeral().is_some(),
        "only a numeral's digits can wrap"
    );
    let is_output = |quantity: &Quantity| {
        quantity.ports().iter().any(|&port| ports[port].direction == Direction::Output)
    };
    let fed_back: Vec<_> =
        equation.summands.iter().filter(|summand| is_output(&summand.quantity)).collect();
    if !interface.accumulates() {
        require!(fed_back.is_empty(), "an equation reads another's result");
        return Ok(());
    }
    let is_own =
        matches!(fed_back[..], [own] if own.quantity == equation.result && own.sign == Sign::Plus);
    require!(
        is_own && equation.wraps && !equation.has_words(),
        "each total of an accumulator is a numeral that is added to, and wraps"
    );
    let total = &ports[equation.result.ports()[0]];
    require!(
        equation.numerals().all(|(port, _)| is_aligned(&ports[port], total)),
        "an accumulator's z has the digits of its x"
    );
    Ok(())
}

fn bounded(code: &Code) -> Check {
    let (low, high) = (code.alphabet().low(), code.alphabet().high());
    require!(low.unsigned_abs().max(high.unsigned_abs()) <= MAX_DIGIT, "a digit is beyond 2^100");
    Ok(())
}

fn identifier(name: &str) -> Check {
    let plain = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    require!(plain && name.len() <= MAX_NAME, "{:?} is no plain Verilog name", shortened(name, 40));
    Ok(())
}

fn distinct(names: impl Iterator<Item = String>) -> Check {
    let mut seen = BTreeSet::new();
    for name in names {
        identifier(&name)?;
        require!(seen.insert(name.clone()), "the name {name} is used twice");
    }
    Ok(())
}
