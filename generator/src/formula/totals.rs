//! What `accumulate` takes, and where its totals may stand.

use super::context::{Context, Scalar};
use super::source::Spot;
use super::{Formula, Operator, PortType, Total};
use crate::error::{Error, Result};

impl<'a> Context<'a> {
    pub fn total(
        &mut self,
        name: &str,
        kind: &PortType,
        addend: &Scalar,
        call: Spot<'a>,
    ) -> Result<Scalar> {
        if kind.is_in_the_base() {
            return Err(call.invalid(
                "accumulate gives its total in binary or BCD",
                &format!(
                    "write {name}:s40 or {name}:bcd12; --op accumulate keeps a total as a numeral"
                ),
            ));
        }
        let value = self.algebra.add(Operator::Total(self.totals.len()), kind.range());
        self.totals.push(Total { name: name.into(), kind: kind.clone(), addend: addend.value });
        self.scalar(value, kind.range(), call)
    }
}

impl Formula {
    /// A warning for each total that has fewer values than one addend.
    pub(super) fn narrow_totals(&self) -> Vec<String> {
        let warning = |Total { name, kind, addend }: &Total| {
            let (own, added) = (kind.range(), &self.values[*addend].range);
            (&added.most - &added.least > own.most - own.least).then(|| {
                format!(
                    "the total {name}:{kind} can wrap at a single addend, which is from {added}"
                )
            })
        };
        self.totals.iter().filter_map(warning).collect()
    }

    /// Fails unless each output has one value for a packet: it reads the items only through totals, and no
    /// total reads another.
    pub fn check_packets(&self) -> Result<()> {
        // For each value: whether it reads an item, and whether a total.
        let mut reads: Vec<[bool; 2]> = Vec::new();
        for value in &self.values {
            let operands = value.operator.operands();
            reads.push(match value.operator {
                Operator::Constant(_) | Operator::Power(_) => [false, false],
                Operator::Total(_) => [false, true],
                _ if operands.is_empty() => [true, false],
                _ => [0, 1].map(|what| operands.iter().any(|&operand| reads[operand][what])),
            });
        }
        if let Some(total) = self.totals.iter().find(|total| reads[total.addend][1]) {
            let message =
                format!("{} accumulates another total, and a packet has just one", total.name);
            return Err(
                Error::invalid(message).with_help("leave out --stream, or make two designs")
            );
        }
        match self.outputs.iter().find(|output| reads[output.value][0] && !self.totals.is_empty()) {
            Some(output) => Err(Error::invalid(format!(
                "{} reads an input outside accumulate, and a packet has many items",
                output.name
            ))
            .with_help("move that part inside accumulate(...), or leave out --stream")),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_totals_that_an_output_needs_are_kept() {
        let text = "let s:u8 = accumulate(a); let t:u9 = accumulate(3*b); z = t >> 1";
        let formula = Formula::sample("a,b:u4", text).unwrap();
        let [total] = &formula.totals[..] else { panic!("{:?}", formula.totals) };
        assert_eq!((&total.name[..], &formula.values[total.addend].range.most), ("t", &45.into()));
        assert!(formula.warnings[0].starts_with("the input a is unused"));
    }

    #[test]
    fn a_total_that_is_narrower_than_its_addend_is_warned_of() {
        let warnings = |inputs, text| Formula::sample(inputs, text).unwrap().warnings;
        assert!(warnings("a:s4", "t:u4 = accumulate(a)").is_empty());
        assert_eq!(
            warnings("a:u5", "t:u4 = accumulate(a)"),
            ["the total t:u4 can wrap at a single addend, which is from 0 to 31"]
        );
    }

    #[test]
    fn a_packet_has_no_value_for_an_item_or_a_total_of_totals() {
        let refusal = |text| Formula::sample("a:u4", text).unwrap().check_packets().err();
        assert!(refusal("let s:u8 = accumulate(a); z = s*s > 9").is_none());
        assert!(refusal("let s:u8 = accumulate(a); z = s + a").is_some());
        assert!(refusal("s:u8 = accumulate(a); t:u8 = accumulate(s)").is_some());
    }
}
