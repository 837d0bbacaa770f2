//! The cells and the numerals that a datapath takes from the request's number system.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::spec::Spec;
use crate::cell::{Chain, Network};
use crate::datapath::{CellSource, RowCell, RowOrder};
use crate::error::{Error, ErrorKind, Result};
use crate::netlist::{Extent, Graph, blast};
use crate::numeration::{Alphabet, Code, Digit, Encoding, Numeral, Wide};
use crate::plan::{Operand, Step};
use crate::rule::{Taper, shrunk};

/// The operands, the result, and whether no position may read a more significant one.
type ChainKey = (Vec<Operand>, Code, bool);

pub struct SystemCells<'a> {
    spec: &'a Spec,
    chains: RefCell<FxHashMap<ChainKey, Result<Chain>>>,
}

fn in_gates(network: &Network) -> Rc<Graph> {
    Rc::new(blast(&network.graph()).swept())
}

/// The whole network as one cell, which reads no more significant position, for operands at these positions.
pub fn whole_cell(network: &Network, positions: std::ops::Range<i32>) -> RowCell {
    let (graph, result) = (network.graph(), network.result().clone());
    let (_, above) = Extent::of(&graph).digits_beyond(&graph, &network.ports, &result);
    let code = Arc::new(result.clone());
    RowCell {
        graph: in_gates(network),
        result,
        gives: (positions.start..positions.end + above as i32)
            .map(|position| (position, code.clone()))
            .collect(),
    }
}

/// Each section as a cell of its own, with just the digits that its stages can give.
fn tapered_cells(chain: Chain, mut taper: Taper) -> Vec<RowCell> {
    let last = chain.len() - 1;
    let cell = |(index, section): (usize, Arc<crate::cell::Section>)| {
        for step in &section.plan.steps {
            if let Step::Carry { stage, .. } = step {
                taper = taper.after(stage);
            }
        }
        let network = Network::of_chain(vec![section]);
        let result = network.result().clone();
        let narrowed = |range: Alphabet| {
            Arc::new(result.on(range).filter(|_| index < last).unwrap_or_else(|| result.clone()))
        };
        let gives = taper
            .used()
            .map(|(position, range)| (position, narrowed(range.hull(Alphabet::new(0, 0)))))
            .collect();
        RowCell { graph: in_gates(&network), result, gives }
    };
    chain.into_iter().enumerate().map(cell).collect()
}

fn as_wide(Numeral { digits, lowest }: Numeral) -> Wide {
    (lowest..)
        .zip(digits.into_iter().rev())
        .filter(|term| term.1 != 0)
        .map(|(position, digit)| (position, digit.into()))
        .collect()
}

impl<'a> SystemCells<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        Self { spec, chains: RefCell::default() }
    }

    /// In an integer base the ports' sizes follow from the values, so any cell will do. In another they follow from
    /// the rule, which is the first that the first edition has.
    fn chain(&self, (operands, result, upward): &ChainKey) -> Result<Chain> {
        self.spec.rounds().first(|chooser| {
            let system = chooser.system;
            if system.base.integer().is_some() {
                return chooser.upward().convert(operands.clone(), result);
            }
            let rules = system.rules(Operand::total(operands), result.alphabet())?;
            let downward = || {
                let why = format!(
                    "every rule known for base {} also carries downwards, so a numeral cannot wrap",
                    system.base
                );
                Error::new(ErrorKind::Unknown, why).with_help(
                    "leave the result without a type, and it gets the digits that it needs",
                )
            };
            let rule = rules
                .iter()
                .find(|rule| rule.window().anticipation == 0)
                .or(rules.first().filter(|_| !upward));
            chooser.by_rule(operands.clone(), result, rule.ok_or_else(downward)?)
        })
    }
}

impl CellSource for SystemCells<'_> {
    fn conversion(
        &self,
        RowOrder { operands, result, lowest, ranges, upward }: RowOrder,
    ) -> Result<Vec<RowCell>> {
        let operands = operands.iter().map(|(code, is_negated)| {
            if *is_negated { Operand::minus(code) } else { Operand::plus(code) }
        });
        let key = (operands.collect(), result.clone(), upward);
        let chain = self
            .chains
            .borrow_mut()
            .entry(key)
            .or_insert_with_key(|key| self.chain(key))
            .clone()?;
        Ok(match self.spec.system.base.integer() {
            Some(_) => {
                vec![whole_cell(&Network::of_chain(chain), lowest..lowest + ranges.len() as i32)]
            }
            None => tapered_cells(chain, Taper { lowest, ranges: ranges.to_vec() }),
        })
    }

    fn short_numeral(&self, value: &BigInt, signed: bool) -> Option<Wide> {
        let (base, wide) = (&self.spec.system.base, Wide::from([(0, value.clone())]));
        let customary = match base.is_expanding() {
            true => {
                let most = base.polynomial()[0].abs() - 1;
                let alphabets = [Alphabet::new(0, most), Alphabet::new(-most, most)]
                    .into_iter()
                    .take(1 + usize::from(signed));
                alphabets.filter_map(|digits| base.by_division(&wide, 0, digits).ok()).collect()
            }
            false if base.is_pisot() => Vec::from_iter(base.greedily(
                &[BigRational::from(value.clone())],
                Alphabet::new(0, base.root()[0] as Digit),
            )),
            false => Vec::new(),
        };
        let found = customary
            .into_iter()
            .map(as_wide)
            .chain(signed.then(|| shrunk(base, wide.clone())).flatten());
        found.min_by_key(|digits| digits.values().map(BigInt::abs).sum::<BigInt>())
    }

    fn signed_code(&self) -> Option<Code> {
        let system = &self.spec.system;
        Encoding::Auto.code(&system.base, system.digits_for_signs()?).ok()
    }
}
