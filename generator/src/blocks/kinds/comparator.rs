//! Whether one numeral is less than another, and whether their values are equal.

use crate::blocks::datapaths::{self, operand, reader};
use crate::blocks::kind::{BlockKind, Settled};
use crate::blocks::spec::Spec;
use crate::error::Result;
use crate::formula::Formula;

pub const BLOCK: BlockKind = reader(|_| "comparator".into(), settle);

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    datapaths::settle(spec, Formula::comparator(&operand(spec)?))
}
