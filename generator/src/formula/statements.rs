//! Reads declarations and statements into a formula.

use super::expressions::{Binding, Context, ExpressionReader, Meaning, Scalar};
use super::functions::NARROWINGS;
use super::lexer::{END, LINE_END, Symbol, Symbols};
use super::limits::{MAX_HEAP_BITS, MAX_PORT_BITS, MAX_PORTS, MAX_TEXT, heap_bits};
use super::ports::{check_name, word_type};
use super::source::{OptionText, Spot};
use super::{Extract, Formula, FormulaPort, Operator, Surroundings, ValueRange, WordType};
use crate::error::{Error, Result};
use crate::numeration::quoted;

const DECLARATION: &str = "declare inputs as in --in a,b:s16 or --in \"x[8]:u12\"";
const STATEMENT: &str =
    "write a statement as `z = a*b + c`, `z:s16 = wrap(a*b)` or `let t = a + b`";

struct FormulaReader<'a> {
    context: Context<'a>,
    controls: &'a [&'a str],
    /// Its values are still in the context, and its ports have their ids there.
    formula: Formula,
    port_bits: usize,
    lets: Vec<String>,
}

pub fn read(inputs: &[String], exprs: &[String], surroundings: Surroundings) -> Result<Formula> {
    let length: usize = inputs.iter().chain(exprs).map(String::len).sum();
    if length > MAX_TEXT {
        return Err(Error::too_large(format!(
            "the formula has {length} bytes, and the limit is {MAX_TEXT}"
        ))
        .with_help("shorten it with arrays, sum and dot, or split it into several designs"));
    }
    let mut reader = FormulaReader {
        context: Context::default(),
        controls: surroundings.controls,
        formula: Formula::default(),
        port_bits: 0,
        lets: Vec::new(),
    };
    reader.context.beta = surroundings.beta;
    for text in inputs {
        reader.declarations(&mut Symbols::of(OptionText { option: "--in", text })?)?;
    }
    if reader.formula.inputs.is_empty() {
        return Err(Error::invalid("the formula has no input").with_help(DECLARATION));
    }
    for text in exprs {
        reader.statements(&mut Symbols::of(OptionText { option: "--expr", text })?)?;
    }
    if reader.formula.outputs.is_empty() {
        return Err(Error::invalid("the formula has no output")
            .with_help("give a statement without `let`, as in --expr \"z = a*b\""));
    }
    reader.finished()
}

impl<'a> FormulaReader<'a> {
    fn bind(&mut self, name: &str, meaning: Meaning, spot: Spot<'a>) -> Result<()> {
        match self.context.names.insert(name.into(), Binding { meaning, is_used: false }) {
            None => Ok(()),
            Some(_) => Err(spot.invalid(
                &format!("the name {} is given twice", quoted(name)),
                "each input and each statement needs a name of its own; x[8] takes x, and x0 to x7",
            )),
        }
    }

    fn port(
        &mut self,
        name: &str,
        word: WordType,
        scalar: &Scalar,
        spot: Spot,
    ) -> Result<FormulaPort> {
        check_name(name, true, self.controls, spot)?;
        self.port_bits += word.bits;
        if self.formula.inputs.len() + self.formula.outputs.len() == MAX_PORTS
            || self.port_bits > MAX_PORT_BITS
        {
            let message =
                format!("a formula has at most {MAX_PORTS} ports, of {MAX_PORT_BITS} bits in all");
            return Err(spot.too_large(&message, "split it into several designs"));
        }
        Ok(FormulaPort {
            name: name.into(),
            word,
            range: scalar.written.clone(),
            value: scalar.value,
        })
    }

    fn declarations(&mut self, symbols: &mut Symbols<'a>) -> Result<()> {
        symbols.skip(&[LINE_END]);
        while symbols.peek().text != END {
            let (start, mut names) = (symbols.position, vec![declared(symbols)?]);
            while symbols.accept(",") {
                names.push(declared(symbols)?);
            }
            symbols.expect(":", DECLARATION)?;
            let word = word_type(symbols)?;
            self.formula.declarations.push(symbols.spelt_since(start).replace(' ', ""));
            for (Symbol { text: name, spot, .. }, length) in names {
                let Some(length) = length else {
                    self.input(&name, word, spot)?;
                    continue;
                };
                check_name(&name, false, self.controls, spot)?;
                let ports =
                    (0..length).map(|index| self.input(&format!("{name}{index}"), word, spot));
                let list = Meaning::List(ports.collect::<Result<_>>()?);
                self.bind(&name, list, spot)?;
            }
            symbols.skip(&[",", ";", LINE_END]);
        }
        Ok(())
    }

    fn input(&mut self, name: &str, word: WordType, spot: Spot<'a>) -> Result<Scalar> {
        let input = self.formula.inputs.len();
        let value = self.context.algebra.add(Operator::Input(input), word.range());
        self.context.algebra.values[value].name = Some(name.into());
        let extract = Some(Extract { input, low: 0, bits: word.bits });
        let scalar = Scalar { extract, ..self.context.scalar(value, word.range(), spot)? };
        let port = self.port(name, word, &scalar, spot)?;
        self.formula.inputs.push(port);
        self.bind(name, Meaning::One(scalar.clone()), spot).map(|()| scalar)
    }

    fn statements(&mut self, symbols: &mut Symbols<'a>) -> Result<()> {
        symbols.skip(&[";", LINE_END]);
        while symbols.peek().text != END {
            let start = symbols.position;
            self.statement(symbols)?;
            self.formula.statements.push(symbols.spelt_since(start));
            if ![";", LINE_END, END].contains(&&symbols.peek().text[..]) {
                let help = "put an operator between two values, and `;` between two statements";
                return Err(symbols.peek().unexpected("the end of the statement", help));
            }
            symbols.skip(&[";", LINE_END]);
        }
        Ok(())
    }

    fn statement(&mut self, symbols: &mut Symbols<'a>) -> Result<()> {
        let is_let = symbols.accept("let");
        let name = symbols.take();
        if !name.is_name() {
            return Err(name.unexpected("a name", STATEMENT));
        }
        check_name(&name.text, !is_let, self.controls, name.spot)?;
        let word =
            symbols.accept(":").then(|| Ok((word_type(symbols)?, symbols.last()))).transpose()?;
        symbols.expect("=", STATEMENT)?;
        let (meaning, spot) = match word {
            Some((word, spot)) => {
                (Meaning::One(self.narrowed(symbols, &name.text, word, spot)?), spot)
            }
            None => ExpressionReader { symbols, context: &mut self.context, depth: 0 }
                .placed(ExpressionReader::expression)?,
        };
        if is_let {
            self.lets.push(name.text.clone());
        } else {
            let scalar = meaning.clone().one(spot)?;
            let port = self.port(
                &name.text,
                word.map_or(scalar.written.word(), |word| word.0),
                &scalar,
                name.spot,
            )?;
            self.formula.outputs.push(port);
        }
        let meaning = match meaning {
            Meaning::One(Scalar { value, written, .. }) => {
                self.context.algebra.values[value].name.get_or_insert(name.text.clone());
                Meaning::One(Scalar {
                    value,
                    written: word.map_or(written, |word| word.0.range()),
                    extract: None,
                })
            }
            list => list,
        };
        self.bind(&name.text, meaning, name.spot)
    }

    /// The right side of a statement with a type, which stands at `spot`.
    fn narrowed(
        &mut self,
        symbols: &mut Symbols<'a>,
        name: &str,
        word: WordType,
        spot: Spot<'a>,
    ) -> Result<Scalar> {
        symbols.skip(&[LINE_END]);
        let narrowing = NARROWINGS.into_iter().find(|narrowing| symbols.is_call_of(narrowing));
        let Some(narrowing) = narrowing else {
            let (scalar, _) =
                ExpressionReader { symbols, context: &mut self.context, depth: 0 }.number()?;
            return if scalar.written.lies_in(&word.range()) {
                Ok(scalar)
            } else {
                Err(too_narrow(name, word, &scalar.written, spot))
            };
        };
        let (call, _) = (symbols.take(), symbols.take());
        let (inner, _) =
            ExpressionReader { symbols, context: &mut self.context, depth: 0 }.number()?;
        symbols.expect(")", &format!("write {name}:{word} = {narrowing}(e)"))?;
        if ![";", LINE_END, END].contains(&&symbols.peek().text[..]) {
            let help = format!(
                "move the rest inside, or name this part first: `let t:{word} = {narrowing}(e)`"
            );
            return Err(call.spot.invalid(&format!("{narrowing} must stand outermost"), &help));
        }
        let fits = inner.written.lies_in(&word.range());
        if narrowing == "fit" && !fits {
            self.formula.vouched.push(format!("{name} lies in {}", word.range()));
        }
        let algebra = &mut self.context.algebra;
        let value = if narrowing == "saturate" {
            algebra.saturate(inner.value, word)
        } else {
            algebra.wrap(inner.value, word)
        };
        self.context.scalar(value, if fits { inner.written } else { word.range() }, call.spot)
    }

    fn finished(self) -> Result<Formula> {
        let Self { context: Context { algebra, spots, names, .. }, mut formula, lets, .. } = self;
        let roots = formula.inputs.iter().chain(&formula.outputs).map(|port| port.value);
        let (values, moved) = algebra.needed_by(roots);
        for port in formula.inputs.iter_mut().chain(&mut formula.outputs) {
            port.value = moved[port.value].expect("a port's value is needed");
        }
        let sizes: Vec<_> = values.iter().map(|value| heap_bits(&values, value)).collect();
        let total: usize = sizes.iter().sum();
        if total > MAX_HEAP_BITS {
            let spots =
                spots.iter().zip(&moved).filter_map(|(spot, id)| Some((spot, sizes[(*id)?])));
            let (largest, _) = spots.max_by_key(|found| found.1).expect("there is a value");
            let message =
                format!("the formula has {total} bits to add, and the limit is {MAX_HEAP_BITS}");
            return Err(largest.too_large(&message, "a product has the bits of one factor times those of the other; use narrower ones, or several designs"));
        }
        formula.values = values;
        formula.warnings.extend(unused("input", &unread_inputs(&formula)));
        let idle: Vec<_> =
            lets.iter().filter(|name| !names[*name].is_used).map(String::as_str).collect();
        formula.warnings.extend(unused("value", &idle));
        Ok(formula)
    }
}

/// A name, and the length of its array.
fn declared<'a>(symbols: &mut Symbols<'a>) -> Result<(Symbol<'a>, Option<usize>)> {
    let name = symbols.take();
    if !name.is_name() {
        return Err(name.unexpected("a name", DECLARATION));
    } else if !symbols.accept("[") {
        return Ok((name, None));
    }
    let length = symbols.take();
    let count = length
        .number()
        .unwrap_or_else(|| Err(length.unexpected("the array's length", DECLARATION)))?;
    symbols.expect("]", "x[8]:u12 is eight ports of 12 bits; one word of 8 bits is x:u8")?;
    match usize::try_from(count).unwrap_or(usize::MAX) {
        0 => Err(length.spot.invalid("an array needs at least one port", DECLARATION)),
        count => Ok((name, Some(count))),
    }
}

fn too_narrow(name: &str, word: WordType, range: &ValueRange, spot: Spot) -> Error {
    let fitting = range.word_that_is(word.signed || range.word().signed);
    spot.invalid(
        &format!("{word} is too narrow for {name}, which ranges from {range} and needs {fitting}"),
        &format!("write {name}:{fitting}, or say what happens to a value that does not fit: wrap(...), saturate(...) or fit(...)"),
    )
}

fn unread_inputs(formula: &Formula) -> Vec<&str> {
    let mut is_read = vec![false; formula.values.len()];
    formula.outputs.iter().for_each(|output| is_read[output.value] = true);
    for value in &formula.values {
        value.operator.operands().into_iter().for_each(|operand| is_read[operand] = true);
        if let Operator::Bits(extract) | Operator::Popcount(extract) = value.operator {
            is_read[formula.inputs[extract.input].value] = true;
        }
    }
    formula
        .inputs
        .iter()
        .filter(|input| !is_read[input.value])
        .map(|input| &input.name[..])
        .collect()
}

fn unused(what: &str, names: &[&str]) -> Option<String> {
    const SHOWN: usize = 8;
    match names {
        [] => None,
        [name] => Some(format!("the {what} {name} is unused: no output depends on it")),
        _ if names.len() <= SHOWN => {
            Some(format!("the {what}s {} are unused: no output depends on them", names.join(", ")))
        }
        _ => Some(format!(
            "the {what}s {} and {} more are unused",
            names[..SHOWN].join(", "),
            names.len() - SHOWN
        )),
    }
}
