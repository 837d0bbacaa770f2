//! A fault, as it is shown.

use std::fmt;

use carryfree_generator::Port;
use carryfree_generator::internal::{Breach, Codes, Control, Cycle, Interface, PortExt, Sample};
use serde::Serialize;

use crate::bits::hex;

/// The digits that a message shows on each side of a fault.
const SHOWN_DIGITS: usize = 32;

/// A fault that a design showed.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// What is wrong.
    pub fault: String,
    /// The digit of the result, or the bit of a binary word, at which it shows.
    pub position: Option<usize>,
    /// How many vectors came before.
    pub vector: u64,
    /// The operands and the result.
    pub ports: Vec<Shown>,
    /// The controls that were 1, but for a pipeline's `en`.
    pub controls: Vec<String>,
}

/// What a port held.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Shown {
    /// The port.
    pub name: String,
    /// All its bits.
    pub hex: String,
    /// Its digits around the fault, most significant first, with `?` for an illegal code.
    pub digits: Option<String>,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.fault)?;
        let width = self.ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
        for Shown { name, hex, digits } in &self.ports {
            match digits {
                Some(digits) if hex.len() > 160 => write!(f, "\n  {name:width$} = {digits}")?,
                Some(digits) => write!(f, "\n  {name:width$} = {digits}  ('h{hex})")?,
                None => write!(f, "\n  {name:width$} = 'h{hex}")?,
            }
        }
        self.controls.iter().try_for_each(|name| write!(f, "\n  {name:width$} = 1"))
    }
}

/// `fraction` counts the digits that are shown after a point.
pub(crate) fn show(port: &Port, codes: &Codes, position: usize, fraction: usize) -> Shown {
    let mut port = port.clone();
    let digits = port.code().map(|code| {
        let from = if codes.len() <= 2 * SHOWN_DIGITS + 8 {
            0
        } else {
            position.saturating_sub(SHOWN_DIGITS)
        };
        let (from, to) = (from.min(codes.len()), codes.len().min(from + 2 * SHOWN_DIGITS + 8));
        let digit = |&bits: &u128| code.digit_text(bits).unwrap_or("?".into());
        let mut shown: Vec<_> = codes[from..to].iter().rev().map(digit).collect();
        if (from + 1..=to).contains(&fraction) {
            shown.insert(to - fraction, ".".into());
        }
        if to - from < codes.len() {
            shown.push(format!("(digits {} down to {from})", to.saturating_sub(1)));
        }
        shown.join(" ")
    });
    if digits.is_some() {
        port.digits = codes.len();
    }
    Shown { hex: hex(&port, codes), name: port.name, digits }
}

impl Failure {
    /// `vector` counts those that passed before.
    pub(crate) fn of(
        interface: &Interface,
        Breach { fault, sample }: &Breach,
        vector: u64,
    ) -> Self {
        Self::showing(interface, fault.to_string(), fault.position(), sample, vector)
    }

    /// One that has no result to show.
    pub(crate) fn stopped(
        interface: &Interface,
        fault: String,
        at: Option<Cycle>,
        vector: u64,
    ) -> Self {
        Self::showing(
            interface,
            fault,
            None,
            &Sample { cause: at.unwrap_or_default(), results: vec![] },
            vector,
        )
    }

    fn showing(
        interface: &Interface,
        fault: String,
        position: Option<usize>,
        Sample { cause, results }: &Sample,
        vector: u64,
    ) -> Self {
        let show = |(port, codes)| show(port, codes, position.unwrap_or(0), 0);
        let mut ports: Vec<_> = interface.ports.iter().zip(&cause.operands).map(show).collect();
        for total in ports.iter_mut().skip(interface.inputs().len()) {
            total.name.insert_str(0, "old ");
        }
        ports.extend(interface.outputs().iter().zip(results).map(show));
        let matters = |control: &&Control| {
            cause.is_set(**control)
                && (**control != Control::Enable || interface.accumulates())
                && **control != Control::OutReady
        };
        let controls = interface.controls.iter().filter(matters).map(Control::to_string).collect();
        Self { fault, position, vector, ports, controls }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use carryfree_generator::Op;
    use carryfree_generator::internal::ManifestExt;

    use crate::testing::design;

    #[test]
    fn a_failure_shows_the_old_total_and_the_controls_that_were_set() {
        let interface = design(Op::Accumulate).manifest().interface().unwrap();
        let sample =
            Sample { cause: Cycle::of(vec![vec![1, 0], vec![3, 1]]), results: vec![vec![2, 0]] };
        let shown = Failure::showing(&interface, "wrong".into(), Some(0), &sample, 0).to_string();
        assert_eq!(
            shown,
            "wrong\n  x     = 0 1  ('h1)\n  old z = 1 -1  ('h7)\n  z     = 0 ?  ('h2)\n  en    = 1"
        );
    }
}
