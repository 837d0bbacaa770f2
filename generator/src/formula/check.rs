//! What results must satisfy, in integers alone: a formula of the inputs and the outputs, and pairs of its
//! values that must be equal. A value in a base that is no integer becomes its coordinates.

use num_bigint::BigInt;
use num_traits::One;

use super::algebra::Algebra;
use super::{
    DigitSum, Formula, NumeralForm, NumeralType, Operator, PortType, Subformula, ValueId,
    ValueRange, Vouched,
};
use crate::numeration::{Base, Digit};

/// What it means if two values differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Discrepancy {
    /// They are the output's value, and the formula's.
    Value,
    /// They are derived from those.
    Coordinate,
    /// The digits from this index up are not those of a greedy numeral.
    NotGreedy(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Requirement {
    pub output: usize,
    pub given: ValueId,
    pub wanted: ValueId,
    pub discrepancy: Discrepancy,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FormulaCheck {
    /// The ports that they read are the formula's inputs, and then its outputs. Where it accumulates, a bit
    /// follows that says whether this cycle adds, and then each total before it, as a word.
    pub values: Vec<Subformula>,
    /// Each total after this cycle.
    pub totals: Vec<ValueId>,
    /// Unless all these are 0, the inputs are beyond what the user vouched for, and nothing is required.
    pub breaches: Vec<ValueId>,
    pub requirements: Vec<Requirement>,
}

/// `Σ parts[k]·base^k / denominator`. An integer has just one part.
#[derive(Clone)]
struct Coordinates {
    parts: Vec<ValueId>,
    denominator: BigInt,
}

impl From<ValueId> for Coordinates {
    fn from(value: ValueId) -> Self {
        Self { parts: vec![value], denominator: BigInt::one() }
    }
}

struct CheckWriter<'a> {
    formula: &'a Formula,
    algebra: Algebra,
    lowered: Vec<Coordinates>,
    breaches: Vec<ValueId>,
    totals: Vec<ValueId>,
}

impl Formula {
    /// No `Power` may be negative.
    pub fn check(&self) -> FormulaCheck {
        let mut writer = CheckWriter {
            formula: self,
            algebra: Algebra::default(),
            lowered: Vec::new(),
            breaches: Vec::new(),
            totals: Vec::new(),
        };
        for value in &self.values {
            let lowered = writer.value(value);
            writer.lowered.push(lowered);
        }
        let requirements =
            (0..self.outputs.len()).flat_map(|output| writer.requirements(output)).collect();
        let CheckWriter { algebra, breaches, totals, .. } = writer;
        FormulaCheck { values: algebra.values, totals, breaches, requirements }
    }
}

impl CheckWriter<'_> {
    /// A sum of values, each times a factor and a power of the base.
    fn reduced(
        &mut self,
        base: &Base,
        terms: Vec<(ValueId, BigInt, usize)>,
        denominator: BigInt,
    ) -> Coordinates {
        let powers = base.power_coordinates(terms.iter().map(|term| term.2 + 1).max().unwrap_or(1));
        let part = |part: usize| {
            self.algebra.sum(
                terms.iter().map(|(value, factor, power)| (*value, factor * &powers[*power][part])),
                0,
            )
        };
        Coordinates {
            parts: (0..base.degree()).map(part).collect(),
            denominator: denominator * &powers[0][0],
        }
    }

    /// Each term has a factor, and a power of the base.
    fn sum(&mut self, base: &Base, terms: &[(Coordinates, BigInt, usize)]) -> Coordinates {
        // All are powers of one number.
        let denominator =
            terms.iter().map(|term| term.0.denominator.clone()).max().unwrap_or(BigInt::one());
        let parts = terms.iter().flat_map(|(term, factor, shift)| {
            let factor = factor * &denominator / &term.denominator;
            term.parts
                .iter()
                .enumerate()
                .map(move |(power, &part)| (part, factor.clone(), power + shift))
        });
        self.reduced(base, parts.collect(), denominator.clone())
    }

    fn digits(
        &mut self,
        port: usize,
        numeral: &NumeralType,
        low: usize,
        count: usize,
    ) -> Coordinates {
        let powers = numeral.base.power_coordinates(count);
        let part = |part: usize| {
            let weights = powers.iter().map(|power| power[part].clone()).collect();
            self.algebra.digits(DigitSum {
                input: port,
                low,
                weights,
                alphabet: numeral.code.alphabet(),
            })
        };
        Coordinates {
            parts: (0..numeral.base.degree()).map(part).collect(),
            denominator: powers[0][0].clone(),
        }
    }

    fn is_negative(&mut self, Coordinates { parts, .. }: &Coordinates) -> ValueId {
        let ends = parts.iter().map(|&part| self.algebra.range(part).absolute().most);
        let sign = self.formula.base.sign_weights(0, parts.len(), &ends.max().unwrap_or_default());
        let (sum, zero) = (
            self.algebra.sum(parts.iter().copied().zip(sign.weights), sign.offset),
            self.algebra.constant(0),
        );
        self.algebra.is_less(sum, zero)
    }

    fn breach(&mut self, value: &Coordinates, vouched: &Vouched) {
        let (algebra, parts) = (&mut self.algebra, &value.parts);
        let sides = match vouched {
            Vouched::Between(ValueRange { least, most }) => vec![
                [parts[0], algebra.constant(least.clone())],
                [algebra.constant(most.clone()), parts[0]],
            ],
            Vouched::Norm(most) => {
                let (f, other) = (
                    self.formula.base.polynomial(),
                    parts.get(1).copied().unwrap_or(algebra.constant(0)),
                );
                let terms =
                    [(parts[0], parts[0], 1), (parts[0], other, -f[1]), (other, other, f[0])];
                let terms =
                    terms.map(|(one, other, factor)| (algebra.product(one, other), factor.into()));
                vec![[algebra.constant(most.clone()), algebra.sum(terms, 0)]]
            }
        };
        self.breaches.extend(sides.into_iter().map(|[one, other]| algebra.is_less(one, other)));
    }

    fn value(&mut self, value: &Subformula) -> Coordinates {
        let (base, one) = (&self.formula.base, BigInt::one());
        let operands: Vec<_> = value
            .operator
            .operands()
            .into_iter()
            .map(|operand| self.lowered[operand].clone())
            .collect();
        let is_whole = value
            .operator
            .operands()
            .into_iter()
            .all(|operand| self.formula.values[operand].is_integer);
        match &value.operator {
            Operator::Fit(_, vouched) => {
                self.breach(&operands[0], vouched);
                operands[0].clone()
            }
            &Operator::Total(index) => {
                let (total, first) = (&self.formula.totals[index], self.formula.ports().count());
                let algebra = &mut self.algebra;
                let adds = algebra.add(Operator::Input(first), ValueRange::between(0, 1));
                let before = algebra.add(Operator::Input(first + 1 + index), total.kind.range());
                let sum =
                    [before, self.lowered[total.addend].parts[0]].map(|term| (term, one.clone()));
                let sum = algebra.sum(sum, 0);
                let sum = algebra.wrap_to(sum, &total.kind);
                self.totals.push(algebra.select(adds, sum, before));
                self.totals[index].into()
            }
            operator if is_whole && value.is_integer => {
                let mut operator = operator.clone();
                operator
                    .operands_mut()
                    .into_iter()
                    .zip(&operands)
                    .for_each(|(old, new)| *old = new.parts[0]);
                self.algebra.add(operator, value.range.clone()).into()
            }
            Operator::Numeral(extract) => self.digits(
                extract.input,
                self.formula.numeral_input(extract.input),
                extract.low,
                extract.bits,
            ),
            &Operator::Power(power) => {
                let unit = self.algebra.constant(1);
                self.reduced(base, vec![(unit, one.clone(), power as usize)], one)
            }
            Operator::Sum(terms, constant) => {
                let unit = (self.algebra.constant(1).into(), constant.clone(), 0);
                let terms = operands
                    .into_iter()
                    .zip(terms)
                    .map(|(operand, term)| (operand, term.1.clone(), 0));
                self.sum(base, &terms.chain([unit]).collect::<Vec<_>>())
            }
            Operator::Product(..) => {
                let mut terms = Vec::new();
                for (power, &left) in operands[0].parts.iter().enumerate() {
                    for (more, &right) in operands[1].parts.iter().enumerate() {
                        terms.push((self.algebra.product(left, right), one.clone(), power + more));
                    }
                }
                self.reduced(base, terms, &operands[0].denominator * &operands[1].denominator)
            }
            Operator::Select { .. } => {
                let [yes, no] = [[1, 0], [0, 1]].map(|[yes, no]| {
                    self.sum(
                        base,
                        &[
                            (operands[1].clone(), yes.into(), 0),
                            (operands[2].clone(), no.into(), 0),
                        ],
                    )
                });
                let parts = yes
                    .parts
                    .iter()
                    .zip(no.parts)
                    .map(|(&yes, no)| self.algebra.select(operands[0].parts[0], yes, no));
                Coordinates { parts: parts.collect(), ..yes }
            }
            Operator::IsNegative(_) => self.is_negative(&operands[0]).into(),
            Operator::IsNonZero(_) => {
                let flags: Vec<_> = operands[0]
                    .parts
                    .iter()
                    .map(|&part| (self.algebra.is_non_zero(part), one.clone()))
                    .collect();
                let count = self.algebra.sum(flags, 0);
                self.algebra.is_non_zero(count).into()
            }
            _ => unreachable!("any other operator takes and gives integers"),
        }
    }

    /// Values that are all 0 just where `error` is a multiple of this power of the base.
    fn residues(&mut self, base: &Base, mut error: Coordinates, power: usize) -> Vec<ValueId> {
        let f = base.polynomial();
        if base.degree() > 1 {
            // The constant term over the base has integer coordinates. Times its power, the base's power is an integer.
            let mut factor = vec![BigInt::one()];
            factor.resize(base.degree(), BigInt::ZERO);
            for _ in 0..power {
                let shifted = factor[1..].iter().chain([&BigInt::ZERO]);
                factor = shifted
                    .zip(&f[1..])
                    .map(|(own, term)| own * f[0] - &factor[0] * term)
                    .collect();
            }
            error = self.sum(
                base,
                &factor
                    .into_iter()
                    .enumerate()
                    .map(|(shift, own)| (error.clone(), own, shift))
                    .collect::<Vec<_>>(),
            );
        }
        error.parts.into_iter().map(|part| self.algebra.modulo(part, f[0].abs(), power)).collect()
    }

    fn requirements(&mut self, output: usize) -> Vec<Requirement> {
        let (port, index) = (&self.formula.outputs[output], self.formula.inputs.len() + output);
        let (wanted, zero) = (self.lowered[port.value].clone(), self.algebra.constant(0));
        let require =
            |given, wanted, discrepancy| Requirement { output, given, wanted, discrepancy };
        let numeral = match &port.kind {
            PortType::Numeral(numeral) => numeral,
            PortType::Word(word) => {
                return vec![require(
                    self.algebra.add(Operator::Input(index), word.range()),
                    wanted.parts[0],
                    Discrepancy::Value,
                )];
            }
        };
        let (base, given) = (&numeral.base, self.digits(index, numeral, 0, numeral.digits));
        if base.integer().is_some() && !numeral.wraps && numeral.lowest == 0 {
            return vec![require(given.parts[0], wanted.parts[0], Discrepancy::Value)];
        }
        let shifts = [numeral.lowest.max(0), -numeral.lowest.min(0)].map(|shift| shift as usize);
        let error =
            self.sum(base, &[(given, 1.into(), shifts[0]), (wanted, (-1).into(), shifts[1])]);
        let parts = if numeral.wraps {
            self.residues(base, error, numeral.digits + shifts[0])
        } else {
            error.parts
        };
        let mut all: Vec<_> =
            parts.into_iter().map(|part| require(part, zero, Discrepancy::Coordinate)).collect();
        if let NumeralForm::Greedy(limit) = &numeral.form {
            let (alphabet, length) = (numeral.code.alphabet(), limit.len());
            let weights: Vec<_> =
                (0..length).map(|place| BigInt::from(alphabet.size()).pow(place as u32)).collect();
            let most = self.algebra.constant(
                limit
                    .iter()
                    .rev()
                    .zip(&weights)
                    .map(|(digit, weight): (&Digit, _)| weight * digit)
                    .sum::<BigInt>()
                    - 1,
            );
            for top in 0..numeral.digits {
                let low = (top + 1).saturating_sub(length);
                let run = self.algebra.digits(DigitSum {
                    input: index,
                    low,
                    weights: weights[length + low - top - 1..].to_vec(),
                    alphabet,
                });
                all.push(require(
                    self.algebra.is_less(most, run),
                    zero,
                    Discrepancy::NotGreedy(low),
                ));
            }
        }
        all
    }
}
