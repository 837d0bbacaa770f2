//! The customary numeral for a value.

use crate::blocks::datapaths::{self, operand, reader};
use crate::blocks::kind::{BlockKind, Settled};
use crate::blocks::options::Takes;
use crate::blocks::spec::Spec;
use crate::error::Result;
use crate::formula::Formula;

pub const BLOCK: BlockKind = BlockKind {
    options: &[Takes::Width, Takes::Wrap, Takes::Stages],
    ..reader(|_| "conversion to the customary numeral".into(), settle)
};

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    let x = operand(spec)?;
    let z = if spec.request.wrap { x.customary(true) } else { x.customary_with_room() };
    datapaths::settle(spec, Formula::normalise(&x, z?))
}
