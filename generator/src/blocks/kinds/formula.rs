//! A datapath for a formula.

use crate::blocks::datapaths;
use crate::blocks::kind::{BlockKind, Settled};
use crate::blocks::options::Takes;
use crate::blocks::spec::Spec;
use crate::error::{Error, Result};

pub const BLOCK: BlockKind = BlockKind {
    options: &[Takes::Formula, Takes::Stages],
    needs_width: |_| false,
    adds: false,
    ..BlockKind::new(|_| "carry-free datapath".into(), settle)
};

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    let formula = spec.request.read_formula(&spec.system.base, &Ok(spec.code.clone()))?;
    match spec.option_for_numerals.filter(|_| !formula.has_numerals) {
        Some(option) => {
            Err(Error::invalid(format!("a formula without a numeral takes no {option}"))
                .with_help("leave it out, or give a port a type such as d16"))
        }
        None => datapaths::settle(spec, formula),
    }
}
