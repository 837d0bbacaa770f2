//! A formula as a Python function.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::emit::text::wrap;
use crate::formula::{Extract, Formula, Operator, WordType};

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
    out += r#"def evaluate(**inputs: SupportsInt) -> dict[str, int]:
    """Each output's exact value, by the formula. An input is its value, or its bits as unsigned."""
    if wrong := inputs.keys() ^ {port.name for port in INPUTS}:
        raise ValueError(f"these inputs are missing or unknown: {', '.join(sorted(wrong))}")
    given = [int(inputs[port.name]) for port in INPUTS]
    given = [n if port.code.min <= n < 0 else port.unpack(n)[0] for port, n in zip(INPUTS, given)]
"#;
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
            Operator::IsNegative(of) => format!("int(v{of} < 0)"),
            Operator::IsNonZero(of) => format!("int(v{of} != 0)"),
            Operator::Select { condition, yes, no } => format!("v{yes} if v{condition} else v{no}"),
            Operator::Wrap(of, WordType { bits, signed: true }) => {
                format!("(v{of} + 2**{0}) % 2**{bits} - 2**{0}", bits - 1)
            }
            Operator::Wrap(of, WordType { bits, .. }) => format!("v{of} % 2**{bits}"),
        };
        out += &format!("    v{id} = {text}\n");
    }
    let results: Vec<_> = formula
        .outputs
        .iter()
        .map(|output| format!("\"{}\": v{}", output.name, output.value))
        .collect();
    wrap(&mut out, "    ", "        ", &format!("return {{{}}}", results.join(", ")));
    out
}
