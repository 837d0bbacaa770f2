//! A formula as a Python function.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::emit::text::wrap;
use crate::formula::{DigitSum, Extract, Formula, Operator, Total, WordType};

/// Python refuses to compile a much longer sum.
const MAX_TERMS: usize = 4;

fn literal(number: &BigInt) -> String {
    if number.bits() <= 64 {
        number.to_string()
    } else {
        format!("{}0x{:x}", if number.is_negative() { "-" } else { "" }, number.abs())
    }
}

pub fn function(formula: &Formula) -> String {
    let mut out = String::from("\n\n");
    formula.statements.iter().for_each(|statement| wrap(&mut out, "# ", "#     ", statement));
    let (result, numerals) = match formula.ports().any(|port| port.kind.numeral().is_some()) {
        true => (
            "Any",
            "\n\n    A numeral is given as its bits. A result is an int, or a Value where it may be none; one that wraps\n    is not reduced, so compare it by `congruent`.\n    ",
        ),
        false => ("int", ""),
    };
    let (state, totals) = match formula.totals.is_empty() {
        true => ("", ""),
        false => (
            "totals: dict[str, int], /, ",
            "\n\n    It adds this item to `totals`, which is empty after a reset, a clear or the end of a packet.\n    ",
        ),
    };
    out += &format!(
        r#"def evaluate({state}**inputs: SupportsInt) -> dict[str, {result}]:
    """Each output's exact value, by the formula. A word is given as its value, or its bits as unsigned.{numerals}{totals}"""
"#
    );
    out += r#"    if wrong := inputs.keys() ^ {port.name for port in INPUTS}:
        raise ValueError(f"these inputs are missing or unknown: {', '.join(sorted(wrong))}")
    given = [int(inputs[port.name]) for port in INPUTS]
"#;
    for (index, input) in
        formula.inputs.iter().enumerate().filter(|input| input.1.kind.numeral().is_some())
    {
        out += &format!(
            "    digits{index} = INPUTS[{index}].unpack(given[{index}])[::-1]  # of {}\n",
            input.name
        );
    }
    out += "    given = [n if port.code.min <= n < 0 else port.unpack(n)[0] for port, n in zip(INPUTS, given)]\n";
    let extracted =
        |Extract { input, low, bits }: &Extract| format!("(given[{input}] >> {low}) % 2**{bits}");
    for (id, value) in formula.values.iter().enumerate() {
        let text = match &value.operator {
            Operator::Constant(number) => literal(number),
            Operator::Input(input) => format!("given[{input}]"),
            Operator::Bits(extract) => extracted(extract),
            Operator::Popcount(extract) => format!("bin({}).count(\"1\")", extracted(extract)),
            Operator::Sum(terms, constant) => {
                let terms: Vec<_> = terms
                    .iter()
                    .map(|(term, factor)| format!("{} * v{term}", literal(factor)))
                    .collect();
                let lines = terms
                    .chunks(MAX_TERMS)
                    .map(|some| format!("\n    v{id} += {}", some.join(" + ")));
                literal(constant) + &lines.collect::<String>()
            }
            Operator::Product(one, other) => format!("v{one} * v{other}"),
            Operator::Floor(of, places) => format!("v{of} >> {places}"),
            Operator::Digits(sum @ DigitSum { input, low, weights, .. }) => match sum.radix() {
                Some(radix) => format!(
                    "sum(d * ({radix}) ** j for j, d in enumerate(digits{input}[{low}:{}]))",
                    low + weights.len()
                ),
                None => {
                    let weights: String = weights
                        .iter()
                        .map(|weight| format!("\n        {},", literal(weight)))
                        .collect();
                    format!("sum(d * w for d, w in zip(digits{input}[{low}:], [{weights}\n    ]))")
                }
            },
            Operator::Numeral(Extract { input, low, bits }) => {
                format!("Value(dict(enumerate(digits{input}[{low}:{}])))", low + bits)
            }
            Operator::Power(power) => format!("Value({{{power}: 1}})"),
            Operator::Modulo { value, radix, digits } => format!("v{value} % {radix}**{digits}"),
            Operator::Fit(of, _) => format!("v{of}"),
            Operator::Total(index) => {
                let (Total { name, addend, .. }, range) = (&formula.totals[*index], &value.range);
                let (half, modulus) =
                    (literal(&-&range.least), literal(&(&range.most - &range.least + 1)));
                format!(
                    "totals[{name:?}] = (totals.get({name:?}, 0) + v{addend} + {half}) % {modulus} - {half}"
                )
            }
            Operator::IsNegative(of) if !formula.values[*of].is_integer => {
                format!("int(_value(v{of}).sign() < 0)")
            }
            Operator::IsNegative(of) => format!("int(v{of} < 0)"),
            Operator::IsNonZero(of) => format!("int(v{of} != 0)"),
            Operator::Select { condition, yes, no } => format!("v{yes} if v{condition} else v{no}"),
            Operator::Wrap(of, WordType { bits, signed: true }) => {
                format!("(v{of} + 2**{0}) % 2**{bits} - 2**{0}", bits - 1)
            }
            Operator::Wrap(of, WordType { bits, .. }) => format!("v{of} % 2**{bits}"),
        };
        out += &format!("    v{id}{} = {text}\n", if value.is_integer { "" } else { ": Any" });
    }
    let results: Vec<_> = formula
        .outputs
        .iter()
        .map(|output| format!("\"{}\": v{}", output.name, output.value))
        .collect();
    wrap(&mut out, "    ", "        ", &format!("return {{{}}}", results.join(", ")));
    out
}
