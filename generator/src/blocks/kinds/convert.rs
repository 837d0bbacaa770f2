//! `z = x`, from another alphabet.

use crate::blocks::cells::{self, Recipe};
use crate::blocks::kind::{BlockKind, Settled};
use crate::blocks::options::{Takes, missing};
use crate::blocks::spec::Spec;
use crate::contract::{Request, Sign};
use crate::error::Result;
use crate::formula::NumeralType;

pub const BLOCK: BlockKind = BlockKind {
    options: &[Takes::Width, Takes::OwnX, Takes::Stages],
    check,
    adds: false,
    ..BlockKind::new(|_| "carry-free digit set conversion".into(), settle)
};

fn check(request: &Request) -> Result<()> {
    if request.from_digits.is_some() || request.from_encoding.is_some() {
        return Ok(());
    }
    missing("a conversion needs the digits that it takes", "give them, as in --from-digits 0..9")
}

pub fn recipe(spec: &Spec) -> Recipe {
    Recipe::row([("x", &spec.other, Sign::Plus)], &spec.code)
}

fn settle(spec: &Spec) -> Result<Settled<'_>> {
    let (base, digits) = (&spec.system.base, spec.system.digits);
    cells::settle(spec, recipe(spec)).map_err(|error| {
        let is_customary = |z: NumeralType| digits.size() <= z.code.alphabet().size();
        if !NumeralType::new(base, &spec.other, 8).customary_with_room().is_ok_and(is_customary) {
            return error;
        }
        let others =
            error.help().map(|help| format!("; without a carry, {help}")).unwrap_or_default();
        error.with_help(format!(
            "--op normalise --digits {} gives digits without redundancy, in depth log N{others}",
            spec.other.alphabet()
        ))
    })
}
