//! Reads declarations and statements into a formula.

use super::context::{Binding, Context, Meaning, Scalar};
use super::expressions::ExpressionReader;
use super::lexer::{END, LINE_END, Symbol, Symbols};
use super::limits::{MAX_HEAP_BITS, MAX_PORT_BITS, MAX_PORTS, MAX_TEXT, heap_bits};
use super::narrowing::{NARROWINGS, Typed};
use super::ports::{check_name, port_type};
use super::sizing::digits_for;
use super::source::{OptionText, Spot};
use super::{
    DigitSum, Extract, Formula, FormulaPort, NumeralType, OpenSize, Operator, PortType,
    Surroundings,
};
use crate::error::{Error, Result};
use crate::numeration::quoted;

const DECLARATION: &str = "declare inputs as in --in a,b:s16 or --in \"x[8]:u12\"";
const STATEMENT: &str =
    "write a statement as `z = a*b + c`, `z:s16 = wrap(a*b)` or `let t = a + b`";

struct FormulaReader<'a> {
    context: Context<'a>,
    surroundings: Surroundings<'a>,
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
        context: Context::new(surroundings.base),
        surroundings,
        formula: Formula::empty(surroundings.base),
        port_bits: 0,
        lets: Vec::new(),
    };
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
        match self
            .context
            .names
            .insert(name.into(), Binding { meaning, is_used: false, wraps: false })
        {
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
        kind: PortType,
        scalar: &Scalar,
        spot: Spot,
    ) -> Result<FormulaPort> {
        check_name(name, true, self.surroundings.controls, spot)?;
        self.port_bits += kind.bits();
        if self.formula.inputs.len() + self.formula.outputs.len() == MAX_PORTS
            || self.port_bits > MAX_PORT_BITS
        {
            let message =
                format!("a formula has at most {MAX_PORTS} ports, of {MAX_PORT_BITS} bits in all");
            return Err(spot.too_large(&message, "split it into several designs"));
        }
        Ok(FormulaPort {
            name: name.into(),
            kind,
            range: scalar.written.clone(),
            value: scalar.value,
        })
    }

    fn port_type(&mut self, symbols: &mut Symbols) -> Result<PortType> {
        port_type(symbols, self.surroundings)
            .inspect(|kind| self.formula.has_numerals |= kind.is_in_the_base())
    }

    fn declarations(&mut self, symbols: &mut Symbols<'a>) -> Result<()> {
        symbols.skip(&[LINE_END]);
        while symbols.peek().text != END {
            let (start, mut names) = (symbols.position, vec![declared(symbols)?]);
            while symbols.accept(",") {
                names.push(declared(symbols)?);
            }
            symbols.expect(":", DECLARATION)?;
            let kind = &self.port_type(symbols)?;
            self.formula.declarations.push(symbols.spelt_since(start).replace(' ', ""));
            for (Symbol { text: name, spot, .. }, length) in names {
                let Some(length) = length else {
                    self.input(&name, kind, spot)?;
                    continue;
                };
                check_name(&name, false, self.surroundings.controls, spot)?;
                let ports =
                    (0..length).map(|index| self.input(&format!("{name}{index}"), kind, spot));
                let list = Meaning::List(ports.collect::<Result<_>>()?);
                self.bind(&name, list, spot)?;
            }
            symbols.skip(&[",", ";", LINE_END]);
        }
        Ok(())
    }

    fn input(&mut self, name: &str, kind: &PortType, spot: Spot<'a>) -> Result<Scalar> {
        let input = self.formula.inputs.len();
        // Its range is checked before its digits' weights are worked out.
        self.context.admit(&kind.range(), spot)?;
        let value = self.context.algebra.input(input, kind);
        self.context.algebra.values[value].name = Some(name.into());
        self.context.inputs.push(kind.clone());
        let extract = Some(Extract { input, low: 0, bits: kind.digits() });
        let scalar = Scalar { extract, ..self.context.scalar(value, kind.range(), spot)? };
        let port = self.port(name, kind.clone(), &scalar, spot)?;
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
        check_name(&name.text, !is_let, self.surroundings.controls, name.spot)?;
        self.context.being_set.clone_from(&name.text);
        let mut kind = symbols.accept(":").then(|| self.port_type(symbols)).transpose()?;
        let left = symbols.last();
        symbols.expect("=", STATEMENT)?;
        let (meaning, spot) = match &mut kind {
            Some(kind) => (
                Meaning::One(self.typed(symbols, Typed { name: &name.text, kind, spot: left })?),
                left,
            ),
            None => ExpressionReader { symbols, context: &mut self.context, depth: 0 }
                .placed(ExpressionReader::expression)?,
        };
        if is_let {
            self.lets.push(name.text.clone());
        } else {
            let scalar = meaning.clone().one(spot)?;
            let kind = kind.clone().map_or_else(|| self.implied_type(&name, &scalar), Ok)?;
            let port = self.port(&name.text, kind, &scalar, name.spot)?;
            self.formula.outputs.push(port);
        }
        let wraps = kind.as_ref().and_then(PortType::numeral).is_some_and(|numeral| numeral.wraps);
        let meaning = match meaning {
            Meaning::One(scalar) => {
                self.context.algebra.values[scalar.value].name.get_or_insert(name.text.clone());
                let is_comparison = scalar.is_comparison;
                let written = kind.map_or(scalar.written, |kind| kind.range());
                Meaning::One(Scalar { value: scalar.value, written, extract: None, is_comparison })
            }
            list => list,
        };
        self.bind(&name.text, meaning, name.spot)?;
        self.context.names[&name.text].wraps = wraps;
        Ok(())
    }

    /// The type of an output that is given none.
    fn implied_type(&mut self, name: &Symbol, scalar: &Scalar) -> Result<PortType> {
        let has_numerals = self.context.inputs.iter().any(PortType::is_in_the_base);
        if scalar.is_comparison
            || !has_numerals && self.context.algebra.values[scalar.value].is_integer
        {
            return Ok(PortType::Word(scalar.written.word()));
        }
        self.formula.has_numerals = true;
        let numeral = NumeralType::new(self.surroundings.base, self.surroundings.code()?, 1);
        let digits = digits_for(&self.context.algebra.values, scalar, &numeral, name.spot)?;
        if digits.is_none() {
            self.leave_open(&name.text, scalar, None, name.spot);
        }
        Ok(PortType::Numeral(NumeralType { digits: digits.unwrap_or(1), ..numeral }))
    }

    fn leave_open(&mut self, name: &str, scalar: &Scalar, typed: Option<usize>, spot: Spot) {
        self.formula.open_sizes.push(OpenSize {
            name: name.into(),
            value: scalar.value,
            typed,
            place: spot.place(),
        });
    }

    /// The right side of a statement with a type.
    fn typed(&mut self, symbols: &mut Symbols<'a>, typed: Typed<'a, '_>) -> Result<Scalar> {
        self.context.admit(&typed.kind.range(), typed.spot)?;
        symbols.skip(&[LINE_END]);
        let (name, kind) = (typed.name, typed.kind.to_string());
        let Some((function, narrowing)) =
            NARROWINGS.into_iter().find(|known| symbols.is_call_of(known.0))
        else {
            let (scalar, _) =
                ExpressionReader { symbols, context: &mut self.context, depth: 0 }.number()?;
            if let Some(numeral) =
                typed.kind.numeral().filter(|numeral| numeral.base.integer().is_none())
            {
                self.leave_open(name, &scalar, Some(numeral.digits), typed.spot);
            }
            return self.context.check_room(typed, &scalar).map(|()| scalar);
        };
        let (call, _) = (symbols.take(), symbols.take());
        let (inner, _) =
            ExpressionReader { symbols, context: &mut self.context, depth: 0 }.number()?;
        symbols.expect(")", &format!("write {name}:{kind} = {function}(e)"))?;
        if ![";", LINE_END, END].contains(&&symbols.peek().text[..]) {
            let help = format!(
                "move the rest inside, or name this part first: `let t:{kind} = {function}(e)`"
            );
            return Err(call.spot.invalid(&format!("{function} must stand outermost"), &help));
        }
        self.context.narrowed(typed, narrowing, inner, call.spot)
    }

    fn finished(self) -> Result<Formula> {
        let Self {
            context: Context { algebra, spots, names, vouched, totals, .. },
            formula,
            lets,
            ..
        } = self;
        let mut formula = Formula { vouched, totals, ..formula };
        let moved = formula.take_values(algebra);
        let values = &formula.values;
        let sizes: Vec<_> = values.iter().map(|value| heap_bits(values, value)).collect();
        let total: usize = sizes.iter().sum();
        if total > MAX_HEAP_BITS {
            let spots =
                spots.iter().zip(&moved).filter_map(|(spot, id)| Some((spot, sizes[(*id)?])));
            let (largest, _) = spots.max_by_key(|found| found.1).expect("there is a value");
            let message =
                format!("the formula has {total} bits to add, and the limit is {MAX_HEAP_BITS}");
            return Err(largest.too_large(&message, "a product has the bits of one factor times those of the other; use narrower ones, or several designs"));
        }
        formula.warnings.extend(unused("input", &unread_inputs(&formula)));
        let idle: Vec<_> =
            lets.iter().filter(|name| !names[*name].is_used).map(String::as_str).collect();
        formula.warnings.extend(unused("value", &idle));
        formula.warnings.extend(formula.narrow_totals());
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

fn unread_inputs(formula: &Formula) -> Vec<&str> {
    let mut is_read = vec![false; formula.values.len()];
    formula.outputs.iter().for_each(|output| is_read[output.value] = true);
    formula.totals.iter().for_each(|total| is_read[total.addend] = true);
    for value in &formula.values {
        value.operator.operands().into_iter().for_each(|operand| is_read[operand] = true);
        if let Operator::Bits(Extract { input, .. })
        | Operator::Popcount(Extract { input, .. })
        | Operator::Numeral(Extract { input, .. })
        | Operator::Digits(DigitSum { input, .. }) = value.operator
            && *value != formula.values[formula.inputs[input].value]
        {
            is_read[formula.inputs[input].value] = true;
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
