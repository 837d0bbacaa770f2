//! A ledger as the manifest stores it: one line of text for each entry.
//!
//! ```text
//! gate TABLE OUTPUT = INPUT...        count SUM CARRY = INPUT...
//! add SUM... = COLUMN...              match VALUE FLAG = COLUMN...
//! word VALUE = BIT...                 shared VALUE = BIT...
//! rows VALUE CONSTANT = PLACE:BIT...
//! ```
//!
//! A bit is `0`, `1`, a wire's name, or `%` and a number where it has no wire; `~` inverts it. A column
//! is its operands with commas between, a `/`, and its first gates likewise. A table is hexadecimal.

use serde::{Deserialize, Serialize};

use super::chain_record::ChainRecord;
use super::{AdderColumn, BinaryWord, DataBit, DigitChain, LedgerEntry, input_words};
use crate::contract::Version;
use crate::formula::{CoreFormula, LoopForm, LoopLink};
use crate::json;
use crate::numeration::Code;

#[derive(Serialize, Deserialize)]
pub struct LedgerRecord {
    pub version: Version,
    pub entries: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub codes: Vec<Code>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub chains: Vec<ChainRecord>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub loops: Option<LoopRecord>,
}

/// Of a formula that accumulates. The entries are then about its core.
#[derive(Serialize, Deserialize)]
pub struct LoopRecord {
    pub form: LoopForm,
    /// For each linked input, its bits. One that a loop's register gives ends in `@` and its stage.
    pub links: Vec<String>,
}

/// A core comes with the stage of each signal. `wire` names a signal.
pub fn record(
    entries: &[LedgerEntry],
    chains: &[DigitChain],
    core: Option<(&CoreFormula, &[usize])>,
    wire: impl Fn(usize) -> Option<String>,
) -> serde_json::Value {
    let bit = |bit: &DataBit| match (bit.signal(), if bit.is_inverted() { "~" } else { "" }) {
        (0, _) => u8::from(bit.is_inverted()).to_string(),
        (signal, not) => format!("{not}{}", wire(signal).unwrap_or_else(|| format!("%{signal}"))),
    };
    let list = |bits: &[DataBit], gap: &str| bits.iter().map(bit).collect::<Vec<_>>().join(gap);
    let all = |columns: &[AdderColumn]| {
        let column = |column: &AdderColumn| {
            format!("{}/{}", list(&column.operands, ","), list(&column.first_gates, ","))
        };
        columns.iter().map(column).collect::<Vec<_>>().join(" ")
    };
    let line = |entry: &LedgerEntry| match entry {
        LedgerEntry::Gate { output, table, inputs } => {
            format!("gate {table:x} {} = {}", bit(output), list(inputs, " "))
        }
        LedgerEntry::Counter { sum, carry, inputs } => {
            format!("count {} {} = {}", bit(sum), bit(carry), list(inputs, " "))
        }
        LedgerEntry::Adder { sums, columns } => {
            format!("add {} = {}", list(sums, " "), all(columns))
        }
        LedgerEntry::Match { value, flag, columns } => {
            format!("match {value} {} = {}", bit(flag), all(columns))
        }
        LedgerEntry::Word { value, bits, is_shared } => {
            format!("{} {value} = {}", if *is_shared { "shared" } else { "word" }, list(bits, " "))
        }
        LedgerEntry::Rows { value, constant, dots } => {
            let dots: Vec<_> =
                dots.iter().map(|(place, dot)| format!("{place}:{}", bit(dot))).collect();
            format!("rows {value} {constant} = {}", dots.join(" "))
        }
    };
    let mut codes = indexmap::IndexSet::new();
    let chains = chains
        .iter()
        .map(|chain| ChainRecord::of(chain, &mut codes, |bits| list(bits, ",")))
        .collect();
    let loops = core.map(|(core, stages)| {
        let linked = |(word, links): (&BinaryWord, &Vec<LoopLink>)| {
            let bits = word.bits.iter().zip(links).map(|(own, link)| match link {
                LoopLink::Choice(_) => bit(own),
                LoopLink::Earlier(..) => format!("{}@{}", bit(own), stages[own.signal()]),
            });
            bits.collect::<Vec<_>>().join(" ")
        };
        let words = input_words(&core.formula);
        LoopRecord {
            form: core.form,
            links: words[core.first_link()..].iter().zip(&core.links).map(linked).collect(),
        }
    });
    json::value(&LedgerRecord {
        loops,
        chains,
        codes: codes.iter().map(|code| Code::clone(code)).collect(),
        version: Version::FIRST,
        entries: entries.iter().map(line).collect(),
    })
}
