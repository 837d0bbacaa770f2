//! From values to numerals, and back.

use num_rational::BigRational;
use num_traits::ToPrimitive;
use serde::Serialize;

use crate::contract::Request;
use crate::error::{Error, ErrorKind, Result};
use crate::json;
use crate::numeration::{
    Alphabet, Base, Numeral, RingNumeral, ValueText, Wide, parse_numeral, quoted,
};
use crate::rule::{Stage, shrunk};
use crate::system::{StatedSystem, System};

/// A numeral and its value: the answer of [`encode`] and of [`decode`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NumeralReport {
    /// The base's canonical spelling.
    pub base: String,
    /// The numeral as text.
    pub numeral: String,
    /// Its digits, most significant first; none where they are no consecutive integers.
    #[serde(with = "json::digits", skip_serializing_if = "Vec::is_empty")]
    pub digits: Vec<i128>,
    /// Such digits instead, each an expression.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub values: Vec<String>,
    /// The power of the base that the last digit weighs.
    pub lowest: i32,
    /// The exact value, as an expression in which `beta` is the base.
    pub value: String,
    /// The value to 15 significant decimal digits.
    pub decimal: String,
    /// A note on how the request was read.
    pub remark: Option<String>,
}

impl NumeralReport {
    fn of(
        base: &Base,
        numeral: Numeral,
        alphabet: Option<Alphabet>,
        value: ValueText,
        remark: Option<String>,
    ) -> Self {
        let Numeral { digits, lowest } = numeral.clone();
        Self {
            base: base.text(),
            numeral: numeral.text(alphabet),
            digits,
            values: Vec::new(),
            lowest,
            value: value.exact,
            decimal: value.decimal,
            remark,
        }
    }

    fn of_points(stated: &StatedSystem, numeral: &RingNumeral) -> Result<Self> {
        let base = &stated.base;
        let ValueText { exact, decimal } = numeral.value_text(base).ok_or_else(too_long)?;
        Ok(Self {
            base: base.text(),
            numeral: numeral.text(base),
            digits: Vec::new(),
            values: numeral.digit_texts(base),
            lowest: numeral.lowest,
            value: exact,
            decimal,
            remark: stated.remark.clone(),
        })
    }

    /// The exact value, and the decimal where that says more.
    pub fn value_in_words(&self) -> String {
        ValueText { exact: self.value.clone(), decimal: self.decimal.clone() }.to_string()
    }
}

fn too_long() -> Error {
    Error::too_large("the numeral is too long to evaluate: its value has more than 17000 bits")
}

/// The exact value of a numeral in the request's base. If the request has digits, the numeral must
/// keep to them.
///
/// ```
/// use carryfree_generator::{Request, decode};
///
/// assert_eq!(decode(&Request::new("2i"), "10.2")?.value, "i");
/// # Ok::<(), carryfree_generator::Error>(())
/// ```
pub fn decode(request: &Request, numeral: &str) -> Result<NumeralReport> {
    let stated = StatedSystem::of(request)?;
    let of_points = || RingNumeral::parse(numeral, &stated.base, stated.points.as_ref());
    let numeral = match parse_numeral(numeral, &stated.base, stated.digits) {
        _ if stated.points.is_some() => return NumeralReport::of_points(&stated, &of_points()?),
        Err(error) if stated.digits.is_none() => {
            let is_wanted = |own: &RingNumeral| {
                own.digits
                    .iter()
                    .any(|point| (1..own.frame.degree).any(|column| point.column(column) != 0))
            };
            return NumeralReport::of_points(
                &stated,
                &of_points().ok().filter(is_wanted).ok_or(error)?,
            );
        }
        other => other?,
    };
    let value = stated.base.value_text(&numeral).ok_or_else(too_long)?;
    Ok(NumeralReport::of(&stated.base, numeral, stated.digits, value, stated.remark))
}

/// A numeral for a value, such as `"7"`, `"3/4"`, `"3+4i"` or `"1+2*phi"`, on the request's digits.
/// They need not allow addition; on the usual ones, the numeral is the customary one.
///
/// ```
/// use carryfree_generator::{Request, encode};
///
/// assert_eq!(encode(&Request::new("phi").digits("0..1"), "5")?.numeral, "1000.1001");
/// # Ok::<(), carryfree_generator::Error>(())
/// ```
pub fn encode(request: &Request, value: &str) -> Result<NumeralReport> {
    let stated = StatedSystem::of(request)?;
    let system = stated.system()?;
    let System { base, digits, .. } = &system;
    let alphabet = stated.points.as_ref().map_or(digits.to_string(), |points| points.text(base));
    let unknown = || {
        let value = quoted(value);
        Error::new(
            ErrorKind::Unknown,
            format!(
                "no finite numeral for {value} was found in base {base} on {alphabet}; it may have none"
            ),
        )
    };
    let none = |why: &str| {
        Error::new(
            ErrorKind::Impossible,
            format!("{} has no finite numeral in base {base} on {alphabet}: {why}", quoted(value)),
        )
    };
    let exact =
        base.parse_value(value)?.ok_or_else(|| none("it is no rational function of the base"))?;
    if let Some(points) = &stated.points {
        let scale = BigRational::from_integer(points.frame.denominator.into());
        let wide = base.wide_numeral(&Vec::from_iter(exact.iter().map(|own| own * &scale)));
        let wide = wide.ok_or_else(|| none("it is no sum of digits times powers of the base"))?;
        let numeral = RingNumeral::find(&wide, base, points);
        return NumeralReport::of_points(
            &stated,
            &numeral.ok_or_else(|| unknown().with_help("try more digits"))?,
        );
    }
    let wide = base
        .wide_numeral(&exact)
        .ok_or_else(|| none("it is no sum of integer multiples of powers of the base"))?;
    let numeral = find(&system, &exact, wide).map_err(|why| {
        let error = why.map_or_else(unknown, none);
        let wider = system.signed_digits().filter(|wider| wider != digits);
        error.with_help(
            wider.map_or("try a smaller value".into(), |wider| format!("try --digits {wider}")),
        )
    })?;
    let text = base.value_text(&numeral).ok_or_else(too_long)?;
    Ok(NumeralReport::of(base, numeral, Some(*digits), text, system.remark.clone()))
}

/// Fails with the reason, where it is certain that there is no numeral.
fn find(
    system: &System,
    value: &[BigRational],
    wide: Wide,
) -> Result<Numeral, Option<&'static str>> {
    let (base, digits) = (&system.base, system.digits);
    let Some((&lowest, _)) = wide.first_key_value() else {
        return Ok(Numeral::default().trimmed());
    };
    if base
        .signs_at_positive_roots(value)
        .any(|sign| sign < 0 && digits.low() == 0 || sign > 0 && digits.high() == 0)
    {
        return Err(Some(if base.degree() == 1 {
            "the base is positive, and no digit has the value's sign"
        } else {
            "at a positive real root of the base's polynomial, it has a sign that no digit has"
        }));
    }
    if base.is_expanding() {
        let modulus = base.polynomial()[0].abs();
        match base
            .by_division(&wide, lowest, digits)
            .or_else(|_| base.by_division(&wide, lowest - 8, digits))
        {
            Ok(numeral) => return Ok(numeral),
            Err(true) if Alphabet::new(1 - modulus, modulus - 1).holds(digits) => {
                return Err(Some("division by the base never comes to an end on these digits"));
            }
            Err(_) => {}
        }
    } else if let Some(numeral) = base.greedily(value, digits) {
        return Ok(numeral);
    }
    let starts: Vec<Numeral> =
        [shrunk(base, wide.clone()), Some(wide)].iter().flatten().filter_map(narrow).collect();
    let short = |numeral: &Numeral| base.by_small_carries(numeral, digits);
    let by_rule = || {
        starts
            .iter()
            .find_map(|start| converted(system, start))
            .map(|long| short(&long).unwrap_or(long))
    };
    starts.iter().find_map(short).or_else(by_rule).ok_or(None)
}

fn narrow(wide: &Wide) -> Option<Numeral> {
    let (&lowest, &highest) = (wide.first_key_value()?.0, wide.last_key_value()?.0);
    let digit = |power| {
        wide.get(&power)
            .map_or(Some(0), |digit| digit.to_i128().filter(|d| d.unsigned_abs() < 1 << 100))
    };
    Some(Numeral { digits: (lowest..=highest).rev().map(digit).collect::<Option<_>>()?, lowest })
}

fn converted(system: &System, numeral: &Numeral) -> Option<Numeral> {
    let from = Alphabet::holding(numeral.digits.iter().copied());
    let rule = system.rules(from, system.digits).ok()?.swap_remove(0);
    Some(
        rule.stages
            .iter()
            .fold(numeral.clone(), |numeral, stage| Stage::apply(stage, &numeral))
            .trimmed(),
    )
}
