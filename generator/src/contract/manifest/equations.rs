//! A manifest's equations. The blocks of the first release store none: their `op` implies them.

use serde::{Deserialize, Serialize};

use super::Manifest;
use super::refusal::{require, shortened};
use crate::contract::{Direction, Equation, Op, Port, Quantity, Sign, Summand};

/// A quantity is the names of its ports.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EquationRecord {
    result: Vec<String>,
    summands: Vec<SummandRecord>,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    wraps: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct SummandRecord {
    ports: Vec<String>,
    sign: Sign,
}

/// What a manifest with these ports must store to have these equations.
pub fn write(manifest: &Manifest, equations: &[Equation]) -> Option<Vec<EquationRecord>> {
    let names = |quantity: &Quantity| {
        quantity.ports().iter().map(|&port| manifest.ports[port].name.clone()).collect()
    };
    let summand = |Summand { quantity, sign }: &Summand| SummandRecord {
        ports: names(quantity),
        sign: *sign,
    };
    let record = |Equation { result, summands, wraps }: &Equation| EquationRecord {
        result: names(result),
        summands: summands.iter().map(summand).collect(),
        wraps: *wraps,
    };
    let is_implied = implied(manifest, &manifest.ports).is_ok_and(|implied| equations == [implied]);
    (!is_implied && !equations.is_empty()).then(|| equations.iter().map(record).collect())
}

/// `ports` are the manifest's, inputs first.
pub fn read(manifest: &Manifest, ports: &[Port]) -> Result<Vec<Equation>, String> {
    let Some(records) = &manifest.equations else { return Ok(vec![implied(manifest, ports)?]) };
    let index = |name: &String| {
        let found = ports.iter().position(|port| port.name == *name);
        found
            .ok_or_else(|| format!("an equation names {:?}, which is no port", shortened(name, 40)))
    };
    let named = |names: &[String]| {
        Ok::<_, String>(quantity(ports, names.iter().map(index).collect::<Result<_, _>>()?))
    };
    let summand =
        |record: &SummandRecord| Ok(Summand { quantity: named(&record.ports)?, sign: record.sign });
    let equation = |record: &EquationRecord| {
        let summands = record.summands.iter().map(summand).collect::<Result<_, String>>()?;
        Ok(Equation { result: named(&record.result)?, summands, wraps: record.wraps })
    };
    records.iter().map(equation).collect()
}

fn quantity(ports: &[Port], indices: Vec<usize>) -> Quantity {
    match indices[..] {
        [port] if ports[port].code().is_some() => Quantity::Numeral(port),
        _ => Quantity::Words(indices),
    }
}

/// This is a part of format 1, so no block is ever added here.
fn implied(manifest: &Manifest, ports: &[Port]) -> Result<Equation, String> {
    use Sign::{BySub, Minus, Plus};
    let (op, count) =
        (manifest.op, ports.partition_point(|port| port.direction == Direction::Input));
    let [inputs, outputs] =
        [0..count, count..ports.len()].map(|side| quantity(ports, side.collect()));
    let sum = |signs: &[Sign]| {
        let numerals = ports.iter().all(|port| port.code().is_some());
        (numerals && count > 0 && count == signs.len() && ports.len() == count + 1)
            .then(|| Equation::sum(signs.iter().copied(), count))
    };
    let conversion = |numeral: &Quantity, words: &Quantity| {
        let are_words = words.ports().iter().all(|&port| ports[port].code().is_none());
        (numeral.numeral().is_some() && are_words && words.ports().len() == manifest.base.degree())
            .then(|| Equation::conversion(inputs.clone(), outputs.clone(), manifest.request.wrap))
    };
    require!(
        op != Op::Serial || manifest.online_delay.is_some(),
        "a serial adder needs \"online_delay\""
    );
    let equation = match op.to_string().as_str() {
        "add" | "serial" => sum(&[Plus, Plus]),
        "sub" => sum(&[Plus, Minus]),
        "addsub" => sum(&[Plus, BySub]),
        "neg" => sum(&[Minus]),
        "sum" => sum(&vec![Plus; count]),
        "convert" => sum(&[Plus]),
        "accumulate" => sum(&[Plus]).map(Equation::accumulated),
        "from-binary" => conversion(&outputs, &inputs),
        "to-binary" => conversion(&inputs, &outputs),
        _ => return Err(format!("the block {op} needs \"equations\"")),
    };
    equation.ok_or_else(|| format!("its ports are not those of the block {op}"))
}
