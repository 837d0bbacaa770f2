//! A chain as the manifest stores it. A digit is `POSITION:WEIGHT:CODE:BIT,BIT...`, where the code is an index
//! into the ledger's list of codes.

use std::sync::Arc;

use indexmap::IndexSet;
use serde::{Deserialize, Serialize};

use super::{
    ChainBase, ChainPurpose, ChainStep, DataBit, DigitChain, Lemma, PlacedDigit, SignFlags,
};
use crate::numeration::{Code, DIGIT_BITS, Digit};

/// Well above any position of a port, and small enough to list every power up to.
const MAX_POSITION: u32 = 1 << 15;
const MAX_WEIGHT_LENGTH: usize = 5000;

#[derive(Serialize, Deserialize)]
pub struct ChainRecord {
    purpose: ChainPurpose,
    /// An integer, or `beta`.
    base: String,
    steps: Vec<ChainStepRecord>,
    /// `negative`, `zero`, and then the words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    flags: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct ChainStepRecord {
    lemma: Lemma,
    /// Left out where it is what the step before gave.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    takes: Option<String>,
    /// Left out where it is what this one takes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    gives: Option<String>,
}

impl ChainRecord {
    /// `list` spells bits, with commas between.
    pub fn of(
        chain: &DigitChain,
        codes: &mut IndexSet<Arc<Code>>,
        list: impl Fn(&[DataBit]) -> String,
    ) -> Self {
        let mut spelt = |digits: &[PlacedDigit]| {
            let digit = |PlacedDigit { position, weight, code, bits }: &PlacedDigit| {
                format!("{position}:{weight}:{}:{}", codes.insert_full(code.clone()).0, list(bits))
            };
            digits.iter().map(digit).collect::<Vec<_>>().join(" ")
        };
        let mut before = &[][..];
        let steps = chain.steps.iter().map(|ChainStep { lemma, takes, gives }| ChainStepRecord {
            lemma: *lemma,
            takes: (std::mem::replace(&mut before, gives) != takes).then(|| spelt(takes)),
            gives: (gives != takes).then(|| spelt(gives)),
        });
        let flags = |SignFlags { negative, zero, words }: &SignFlags| {
            [list(&[*negative]), list(&[*zero])]
                .into_iter()
                .chain(words.iter().map(|word| list(word)))
                .collect()
        };
        Self {
            purpose: chain.purpose,
            base: if let ChainBase::Integer(radix) = chain.base {
                radix.to_string()
            } else {
                "beta".into()
            },
            steps: steps.collect(),
            flags: chain.flags.as_ref().map(flags).unwrap_or_default(),
        }
    }

    /// `None` if it is malformed.
    pub fn read(
        &self,
        codes: &[Arc<Code>],
        list: impl Fn(&str) -> Option<Vec<DataBit>>,
    ) -> Option<DigitChain> {
        let is_near = |position: &i32| position.unsigned_abs() <= MAX_POSITION;
        let digit = |text: &str| {
            let [position, weight, code, bits] = text.split(':').collect::<Vec<_>>()[..] else {
                return None;
            };
            let (code, bits) = (codes.get(code.parse::<usize>().ok()?)?.clone(), list(bits)?);
            (bits.len() == code.bits() && weight.len() <= MAX_WEIGHT_LENGTH).then_some(())?;
            Some(PlacedDigit {
                position: position.parse().ok().filter(is_near)?,
                weight: weight.parse().ok()?,
                code,
                bits,
            })
        };
        let digits = |text: &Option<String>, otherwise: &[PlacedDigit]| {
            text.as_ref().map_or_else(
                || Some(otherwise.to_vec()),
                |text| text.split_whitespace().map(digit).collect(),
            )
        };
        let mut steps: Vec<ChainStep> = Vec::new();
        for ChainStepRecord { lemma, takes, gives } in &self.steps {
            if let Lemma::Top(position) | Lemma::Drop(position) | Lemma::RecodeBelow(position) =
                lemma
            {
                is_near(position).then_some(())?;
            }
            let takes = digits(takes, steps.last().map_or(&[], |step| &step.gives))?;
            steps.push(ChainStep { lemma: *lemma, gives: digits(gives, &takes)?, takes });
        }
        let flags = match &self
            .flags
            .iter()
            .map(|bits| list(bits).filter(|bits| !bits.is_empty()))
            .collect::<Option<Vec<_>>>()?[..]
        {
            [negative, zero, words @ ..] => {
                Some(SignFlags { negative: negative[0], zero: zero[0], words: words.to_vec() })
            }
            _ => None,
        };
        let is_radix = |radix: &Digit| (2..=1 << DIGIT_BITS).contains(&radix.unsigned_abs());
        let base = if self.base == "beta" {
            ChainBase::Beta
        } else {
            ChainBase::Integer(self.base.parse().ok().filter(is_radix)?)
        };
        Some(DigitChain { purpose: self.purpose, base, steps, flags })
    }
}
