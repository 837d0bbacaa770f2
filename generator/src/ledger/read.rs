//! Reads a stored ledger, and refuses one that is not well formed.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::write::LedgerRecord;
use super::{AdderColumn, DataBit, Definition, Ledger, LedgerEntry, MAX_GATE_INPUTS};
use crate::contract::{Manifest, Version};
use crate::error::{Error, ErrorKind, Result};
use crate::formula::{CoreFormula, Formula, LoopForm};
use crate::numeration::quoted;

/// Well above any place of a word, and small enough to shift by.
const MAX_PLACE: usize = 1 << 15;

/// An error of the kind `Failed` means that the manifest has no ledger that could prove anything.
pub fn stored_ledger(manifest: &Manifest, formula: &Formula) -> Result<Ledger> {
    let version = Version::deserialize(&manifest.ledger["version"]).unwrap_or_default();
    if version != Version::FIRST {
        return Err(version.unknown("the ledger"));
    }
    Ledger::read(&manifest.ledger, formula).map_err(|why| Error::new(ErrorKind::Failed, why))
}

/// The core that a manifest's ledger is about, if its formula accumulates.
pub fn stored_core(
    manifest: &Manifest,
    formula: &Formula,
    has_packets: bool,
) -> Option<CoreFormula> {
    let form = LoopForm::deserialize(&manifest.ledger["loops"]["form"]).unwrap_or(LoopForm::Merged);
    (!formula.totals.is_empty()).then(|| formula.core(form, has_packets))
}

impl Ledger {
    pub fn read(record: &serde_json::Value, formula: &Formula) -> Result<Self, String> {
        let record = LedgerRecord::deserialize(record).map_err(|_| "the manifest has no ledger")?;
        let ledger = Self {
            entries: Vec::new(),
            chains: Vec::new(),
            definitions: vec![Definition::Given],
            wires: vec![None],
            loop_stages: Vec::new(),
        };
        let mut reader =
            LedgerReader { ledger, signals: FxHashMap::default(), values: formula.values.len() };
        let links = record.loops.map_or(Vec::new(), |loops| loops.links);
        let (ports, linked) =
            formula.inputs.split_at(formula.inputs.len().saturating_sub(links.len()));
        for input in ports {
            for bit in 0..input.kind.bits() {
                let name = if input.kind.bits() == 1 {
                    input.name.clone()
                } else {
                    format!("{}[{bit}]", input.name)
                };
                reader.define(&name, Definition::Given).ok_or("two inputs have one name")?;
            }
        }
        for (input, line) in linked.iter().zip(&links) {
            reader
                .linked(line, input.kind.bits())
                .ok_or("one of the ledger's links is malformed")?;
        }
        for line in &record.entries {
            let entry = reader
                .entry(line)
                .ok_or_else(|| format!("the ledger's entry {} is malformed", quoted(line)))?;
            reader.ledger.entries.push(entry);
        }
        let codes: Vec<_> = record.codes.into_iter().map(Into::into).collect();
        let chains = record
            .chains
            .iter()
            .map(|chain| chain.read(&codes, |text| reader.bits(text, ',', MAX_PLACE)));
        let chains =
            chains.collect::<Option<_>>().ok_or("one of the ledger's chains is malformed")?;
        Ok(Self { chains, ..reader.ledger })
    }
}

struct LedgerReader {
    ledger: Ledger,
    signals: FxHashMap<String, DataBit>,
    values: usize,
}

impl LedgerReader {
    fn unnamed(&mut self, definition: Definition) -> DataBit {
        self.ledger.definitions.push(definition);
        self.ledger.wires.push(None);
        DataBit::of(self.ledger.wires.len() - 1)
    }

    fn define(&mut self, name: &str, definition: Definition) -> Option<DataBit> {
        let bit = self.unnamed(definition);
        self.ledger.wires[bit.signal()] = (!name.starts_with('%')).then(|| name.into());
        let is_name =
            name.starts_with(|first: char| first.is_ascii_alphabetic() || "_%".contains(first));
        (is_name && self.signals.insert(name.into(), bit).is_none()).then_some(bit)
    }

    fn linked(&mut self, line: &str, bits: usize) -> Option<()> {
        (line.split(' ').count() == bits).then_some(())?;
        for text in line.split(' ') {
            let (name, stage) =
                text.split_once('@').map_or((text, None), |(name, stage)| (name, Some(stage)));
            let signal = self.define(name, Definition::Given)?.signal();
            if let Some(stage) = stage {
                self.ledger.loop_stages.push((signal, stage.parse::<u16>().ok()?.into()));
            }
        }
        Some(())
    }

    fn bit(&self, text: &str) -> Option<DataBit> {
        match text {
            "0" => Some(DataBit::ZERO),
            "1" => Some(DataBit::ONE),
            _ => Some(
                self.signals
                    .get(text.strip_prefix('~').unwrap_or(text))?
                    .invert_if(text.starts_with('~')),
            ),
        }
    }

    fn bits(&self, text: &str, gap: char, most: usize) -> Option<Vec<DataBit>> {
        let bits: Vec<_> = text
            .split(gap)
            .filter(|bit| !bit.is_empty())
            .map(|bit| self.bit(bit))
            .collect::<Option<_>>()?;
        (bits.len() <= most).then_some(bits)
    }

    fn columns(&self, text: &str, lowest: usize) -> Option<Vec<AdderColumn>> {
        let column = |(place, text): (usize, &str)| {
            let (operands, gates) = text.split_once('/').filter(|_| place < MAX_PLACE)?;
            Some(AdderColumn {
                operands: self.bits(operands, ',', if place == 0 { lowest } else { 2 })?,
                first_gates: self.bits(gates, ',', 3)?,
            })
        };
        text.split(' ').enumerate().map(column).collect()
    }

    fn entry(&mut self, line: &str) -> Option<LedgerEntry> {
        let (left, right) = line.split_once(" = ")?;
        let values = self.values;
        let id = |text: &str| text.parse().ok().filter(|&value| value < values);
        Some(match left.split(' ').collect::<Vec<_>>()[..] {
            ["gate", table, output] => {
                let (table, inputs) =
                    (u64::from_str_radix(table, 16).ok()?, self.bits(right, ' ', MAX_GATE_INPUTS)?);
                LedgerEntry::Gate {
                    output: self
                        .define(output, Definition::Gate { table, inputs: inputs.clone() })?,
                    table,
                    inputs,
                }
            }
            ["count", sum, carry] => {
                let inputs = self.bits(right, ' ', 3)?;
                let carry = self.define(carry, Definition::Carry(inputs.clone()))?;
                LedgerEntry::Counter {
                    sum: self.define(sum, Definition::Parity(inputs.clone()))?,
                    carry,
                    inputs,
                }
            }
            ["add", ref names @ ..] => {
                let columns =
                    self.columns(right, 3).filter(|columns| columns.len() == names.len())?;
                // It is defined as a ripple of counters, whose carries need no wires.
                let (mut carry, mut sums) = (None, Vec::new());
                for (name, column) in names.iter().zip(&columns) {
                    let inputs: Vec<_> = column.operands.iter().copied().chain(carry).collect();
                    carry = Some(self.unnamed(Definition::Carry(inputs.clone())));
                    sums.push(self.define(name, Definition::Parity(inputs))?);
                }
                LedgerEntry::Adder { sums, columns }
            }
            ["match", value, flag] => {
                let columns = self.columns(right, 2)?;
                let definition = Definition::AllOdd(
                    columns.iter().map(|column| column.operands.clone()).collect(),
                );
                let flag = if flag == "0" { DataBit::ZERO } else { self.define(flag, definition)? };
                let is_true =
                    !flag.is_constant() || columns.iter().any(|column| column.operands.is_empty());
                LedgerEntry::Match { value: id(value).filter(|_| is_true)?, flag, columns }
            }
            [kind @ ("word" | "shared"), value] => LedgerEntry::Word {
                value: id(value)?,
                bits: self.bits(right, ' ', MAX_PLACE)?,
                is_shared: kind == "shared",
            },
            ["rows", value, constant] if constant.len() < MAX_PLACE => {
                let dot = |text: &str| {
                    let (place, bit) = text.split_once(':')?;
                    Some((place.parse().ok().filter(|&place| place < MAX_PLACE)?, self.bit(bit)?))
                };
                let dots = right.split_whitespace().map(dot).collect::<Option<_>>()?;
                LedgerEntry::Rows { value: id(value)?, constant: constant.parse().ok()?, dots }
            }
            _ => return None,
        })
    }
}
