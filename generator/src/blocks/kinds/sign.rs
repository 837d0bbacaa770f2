//! Whether a numeral is negative, and whether it is 0.

use crate::blocks::datapaths::{self, operand, reader};
use crate::blocks::kind::{BlockKind, Settled};
use crate::blocks::spec::Spec;
use crate::error::Result;
use crate::formula::Formula;

pub const BLOCK: BlockKind = reader(|_| "sign of a numeral".into(), settle);

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    datapaths::settle(spec, Formula::sign(&operand(spec)?))
}
