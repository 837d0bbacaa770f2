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
    ..BlockKind::new(|_| "datapath".into(), settle)
};

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    let mut formula = spec.request.read_formula(&spec.system.base, &Ok(spec.code.clone()))?;
    let names_base = |text: &String| {
        text.split(|own: char| !own.is_alphanumeric() && own != '_').any(|word| word == "beta")
    };
    let (base, is_used) =
        (&spec.system.base, formula.has_numerals || formula.statements.iter().any(names_base));
    if !is_used && base.integer() != Some(2) {
        formula.warnings.push(format!("the base {base} is unused: no port has a type such as d8"));
    }
    match spec.option_for_numerals.filter(|_| !formula.has_numerals) {
        Some(option) => {
            Err(Error::invalid(format!("a formula without a numeral takes no {option}"))
                .with_help("leave it out, or give a port a type such as d16"))
        }
        None => datapaths::settle(spec, formula),
    }
}
