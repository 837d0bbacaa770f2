//! Sizes in VHDL. It has no `+:`, so both ends of a slice are worked out, and like terms are gathered.

use super::expr::Vocabulary;
use super::operators::Subprogram;
use crate::netlist::module::{Infix, Size};

/// A constant, and multiples of texts that bind as tightly as a product.
#[derive(Default)]
struct Terms {
    multiples: Vec<(String, i64)>,
    constant: i64,
}

impl Terms {
    fn add(&mut self, text: String, factor: i64) {
        match self.multiples.iter_mut().find(|term| term.0 == text) {
            Some(term) => term.1 += factor,
            None => self.multiples.push((text, factor)),
        }
    }

    fn text(&self) -> String {
        let multiple = |(text, factor): &(String, i64)| match factor.abs() {
            1 => (*factor, text.clone()),
            size if text.contains('/') => (*factor, format!("{size}*({text})")),
            size => (*factor, format!("{size}*{text}")),
        };
        let constant = (self.constant, self.constant.abs().to_string());
        let mut all = String::new();
        for (factor, text) in self.multiples.iter().map(multiple).chain([constant]) {
            match factor {
                0 => {}
                ..0 => all += &format!("-{text}"),
                _ if all.is_empty() => all = text,
                _ => all += &format!("+{text}"),
            }
        }
        if all.is_empty() { "0".into() } else { all }
    }
}

pub fn fixed(size: &Size) -> Option<i64> {
    size.value(&|_| None)
}

impl Vocabulary<'_> {
    pub fn size(&mut self, size: &Size) -> String {
        let mut terms = Terms::default();
        self.gather(size, 1, &mut terms);
        terms.text()
    }

    fn factor(&mut self, size: &Size) -> String {
        let text = self.size(size);
        if text.contains(['+', '-', '*', '/']) { format!("({text})") } else { text }
    }

    fn gather(&mut self, size: &Size, factor: i64, terms: &mut Terms) {
        let text = match size {
            Size::Number(number) => return terms.constant += factor * number,
            Size::Name(name) => self.names.get(name).into(),
            Size::Choice(parts) => {
                let (condition, pick) = (self.holds(&parts[0]), self.call(Subprogram::Pick));
                format!("{pick}({condition}, {}, {})", self.size(&parts[1]), self.size(&parts[2]))
            }
            Size::Infix(infix, sides) => match (infix, sides.each_ref().map(fixed)) {
                (Infix::Plus | Infix::Minus, _) => {
                    let sign = if *infix == Infix::Plus { 1 } else { -1 };
                    self.gather(&sides[0], factor, terms);
                    return self.gather(&sides[1], sign * factor, terms);
                }
                (Infix::Times, [Some(left), _]) => {
                    return self.gather(&sides[1], factor * left, terms);
                }
                (Infix::Times, [_, Some(right)]) => {
                    return self.gather(&sides[0], factor * right, terms);
                }
                (Infix::Times | Infix::Over, _) => {
                    let symbol = if *infix == Infix::Times { '*' } else { '/' };
                    format!("{}{symbol}{}", self.factor(&sides[0]), self.factor(&sides[1]))
                }
                _ => format!("boolean'pos({})", self.holds(size)),
            },
        };
        terms.add(text, factor);
    }

    /// Whether a size is not 0, as a boolean.
    pub fn holds(&mut self, size: &Size) -> String {
        let (symbol, sides) = match size {
            Size::Infix(Infix::Both, sides) => {
                return format!("{} and {}", self.holds(&sides[0]), self.holds(&sides[1]));
            }
            Size::Infix(Infix::Equal, sides) => ("=", sides),
            Size::Infix(Infix::Below, sides) => ("<", sides),
            Size::Infix(Infix::AtLeast, sides) => (">=", sides),
            _ => return format!("{} /= 0", self.size(size)),
        };
        format!("{} {symbol} {}", self.size(&sides[0]), self.size(&sides[1]))
    }
}
