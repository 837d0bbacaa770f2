//! Words in VHDL, where a lone bit and a vector of one bit have different types.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::names::Spellings;
use super::operators::Subprogram;
use super::size::fixed;
use crate::netlist::module::{BitPattern, Bitwise, Expr, Net, Notation, Size, Slice};

/// GHDL follows a chain of `&` by recursion, so a longer one is bracketed.
const LONGEST_CHAIN: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub enum WordKind {
    Bit,
    Vector,
}

impl WordKind {
    /// A net that has one bit at every setting of the generics is a lone bit.
    pub fn of(net: &Net) -> Self {
        let is_lone = net.high.as_ref().is_none_or(|high| fixed(high) == Some(0));
        if is_lone { Self::Bit } else { Self::Vector }
    }
}

/// What one module's words may name.
pub struct Vocabulary<'a> {
    pub names: Spellings,
    pub nets: FxHashMap<String, Net>,
    /// Each output that is also read, and the signal that holds it, since VHDL-93 cannot read an output.
    pub stand_ins: FxHashMap<String, String>,
    pub package: &'a str,
    pub called: BTreeSet<Subprogram>,
}

fn constant(pattern: BitPattern, kind: WordKind) -> String {
    let bit = |place| u8::from(pattern.bit(place));
    if kind == WordKind::Bit {
        format!("'{}'", bit(0))
    } else if pattern.notation != Notation::Binary && pattern.bits.is_multiple_of(4) {
        let nibble = |at: usize| (0..4).map(|place| bit(4 * at + place) << place).sum::<u8>();
        let digits = (0..pattern.bits / 4).rev().map(|at| format!("{:x}", nibble(at)));
        format!("x\"{}\"", digits.collect::<String>())
    } else {
        let digits = (0..pattern.bits).rev().map(|place| bit(place).to_string());
        format!("\"{}\"", digits.collect::<String>())
    }
}

/// Its highest bit and its lowest.
fn ends(slice: &Slice) -> [Size; 2] {
    match slice.clone() {
        Slice::Bit(place) => [place.clone(), place],
        Slice::Between { high, low } => [high, low],
        Slice::Up { low, bits } => [low.clone() + bits - 1, low],
        Slice::Down { high, bits } => [high.clone(), high - bits + 1],
    }
}

fn is_one_bit(slice: &Slice) -> bool {
    match slice {
        Slice::Bit(_) => true,
        Slice::Between { high, low } => high == low,
        Slice::Up { bits, .. } | Slice::Down { bits, .. } => fixed(bits) == Some(1),
    }
}

pub fn chain(mut parts: Vec<String>) -> String {
    while parts.len() > LONGEST_CHAIN {
        parts = parts.chunks(LONGEST_CHAIN).map(|some| format!("({})", some.join(" & "))).collect();
    }
    parts.join(" & ")
}

impl Vocabulary<'_> {
    /// A function's name, with its package's where the module hides it.
    pub fn call(&mut self, subprogram: Subprogram) -> String {
        self.called.insert(subprogram);
        match subprogram.name() {
            name if self.names.has(name) => format!("work.{}.{name}", self.package),
            name => name.into(),
        }
    }

    pub fn type_of(&mut self, net: &Net) -> String {
        match net.high.as_ref().filter(|_| WordKind::of(net) == WordKind::Vector) {
            Some(high) => format!("std_logic_vector({} downto 0)", self.size(high)),
            None => "std_logic".into(),
        }
    }

    /// The kind that a word has if nothing asks for the other.
    pub fn kind(&self, word: &Expr) -> WordKind {
        let is_bit = |word: &Expr| self.kind(word) == WordKind::Bit;
        let is_lone = |name: &String| WordKind::of(&self.nets[name]) == WordKind::Bit;
        let is_bit = match word {
            Expr::Constant(pattern) => pattern.bits == 1,
            Expr::Net(name) => is_lone(name),
            Expr::Slice(name, slice) => is_lone(name) || is_one_bit(slice),
            Expr::Joined(parts) => matches!(&parts[..], [only] if is_bit(only)),
            Expr::Repeated(..) => false,
            Expr::All(_) | Expr::AtLeast { .. } => true,
            Expr::Not(inner) => is_bit(inner),
            Expr::Bitwise(_, sides) | Expr::When(_, sides) => sides.iter().any(is_bit),
            Expr::Sum(addends) => addends.iter().any(is_bit),
            Expr::Select { arms, otherwise } => {
                is_bit(otherwise) || arms.iter().any(|arm| is_bit(&arm[1]))
            }
        };
        if is_bit { WordKind::Bit } else { WordKind::Vector }
    }

    pub fn bits(&self, word: &Expr) -> Size {
        match word {
            Expr::Constant(pattern) => pattern.bits.into(),
            Expr::Net(name) => self.nets[name].high.clone().map_or(1.into(), |high| high + 1),
            Expr::Slice(_, slice) => {
                let [high, low] = ends(slice);
                high - low + 1
            }
            Expr::Joined(parts) => parts.iter().fold(0.into(), |sum, part| sum + self.bits(part)),
            Expr::Repeated(count, part) => count.clone() * self.bits(part),
            Expr::All(_) | Expr::AtLeast { .. } => 1.into(),
            Expr::Not(inner) | Expr::Select { otherwise: inner, .. } => self.bits(inner),
            Expr::Bitwise(_, sides) | Expr::When(_, sides) => self.bits(&sides[0]),
            Expr::Sum(addends) => self.bits(&addends[0]),
        }
    }

    pub fn signal(&self, name: &str) -> String {
        self.stand_ins.get(name).map_or(self.names.get(name), String::as_str).into()
    }

    /// A word as the name of a signal or of a part of one, if it is one and can have that kind.
    pub fn name(&mut self, word: &Expr, kind: WordKind) -> Option<String> {
        let (name, ends) = match word {
            Expr::Net(name) => (name, None),
            Expr::Slice(name, slice) => (name, Some(ends(slice))),
            _ => return None,
        };
        let signal = self.signal(name);
        Some(match (WordKind::of(&self.nets[name]), kind, ends) {
            (WordKind::Bit, WordKind::Vector, _) => return None,
            (WordKind::Bit, ..) | (_, WordKind::Vector, None) => signal,
            (_, WordKind::Bit, None) => format!("{signal}(0)"),
            (_, WordKind::Bit, Some([_, low])) => format!("{signal}({})", self.size(&low)),
            (_, WordKind::Vector, Some([high, low])) => {
                format!("{signal}({} downto {})", self.size(&high), self.size(&low))
            }
        })
    }

    /// In brackets if it has an operator between its parts, so that no reader needs their precedence.
    fn operand(&mut self, inner: &Expr, kind: WordKind) -> String {
        let text = self.word(inner, kind);
        let is_infix = matches!(inner, Expr::Bitwise(..) | Expr::Sum(_) | Expr::Joined(_));
        if is_infix { format!("({text})") } else { text }
    }

    fn between(&mut self, operator: &str, words: &[Expr], kind: WordKind) -> String {
        words.iter().map(|word| self.operand(word, kind)).collect::<Vec<_>>().join(operator)
    }

    fn mux(&mut self, select: &str, yes: &Expr, no: &str, kind: WordKind) -> String {
        let mux = if kind == WordKind::Bit { Subprogram::MuxBit } else { Subprogram::Mux };
        format!("{}({select}, {}, {no})", self.call(mux), self.word(yes, kind))
    }

    /// Only a word of one bit can be asked for as a [`WordKind::Bit`].
    pub fn word(&mut self, word: &Expr, kind: WordKind) -> String {
        if let Some(name) = self.name(word, kind) {
            return name;
        }
        let is_bit = kind == WordKind::Bit;
        match word {
            Expr::Constant(pattern) => constant(*pattern, kind),
            Expr::Net(_) | Expr::Slice(..) | Expr::All(_) | Expr::AtLeast { .. } if !is_bit => {
                format!("(0 => {})", self.word(word, WordKind::Bit))
            }
            Expr::Net(name) | Expr::Slice(name, _) => self.signal(name),
            Expr::Joined(parts) if parts.len() == 1 => self.word(&parts[0], kind),
            Expr::Joined(parts) => {
                chain(parts.iter().map(|part| self.operand(part, self.kind(part))).collect())
            }
            Expr::Repeated(_, part) if is_bit => self.operand(part, kind),
            Expr::Repeated(count, part) if self.kind(part) == WordKind::Bit => {
                let high = self.size(&(count.clone() - 1));
                format!("({high} downto 0 => {})", self.word(part, WordKind::Bit))
            }
            Expr::Repeated(count, part) => {
                let copies = self.call(Subprogram::Copies);
                format!("{copies}({}, {})", self.size(count), self.word(part, kind))
            }
            Expr::Not(inner) if matches!(**inner, Expr::Not(_)) => {
                format!("not ({})", self.word(inner, kind))
            }
            Expr::Not(inner) => format!("not {}", self.operand(inner, kind)),
            Expr::Bitwise(Bitwise::And, sides) => self.between(" and ", &**sides, kind),
            Expr::Bitwise(Bitwise::Or, sides) => self.between(" or ", &**sides, kind),
            Expr::Bitwise(Bitwise::Xor, sides) => self.between(" xor ", &**sides, kind),
            Expr::All(inner) => {
                format!("{}({})", self.call(Subprogram::AllSet), self.word(inner, WordKind::Vector))
            }
            Expr::Sum(addends) if is_bit => self.between(" xor ", addends, kind),
            Expr::Sum(addends) => {
                self.called.insert(Subprogram::Plus);
                self.between(" + ", addends, kind)
            }
            Expr::AtLeast { word, threshold, signed } => {
                let function =
                    if *signed { Subprogram::SignedAtLeast } else { Subprogram::AtLeast };
                let (word, threshold) =
                    (self.word(word, WordKind::Vector), constant(*threshold, WordKind::Vector));
                format!("{}({word}, {threshold})", self.call(function))
            }
            Expr::Select { arms, otherwise } => {
                arms.iter().rfold(self.word(otherwise, kind), |no, [select, yes]| {
                    let select = self.word(select, WordKind::Bit);
                    self.mux(&select, yes, &no, kind)
                })
            }
            Expr::When(condition, words) => {
                // In std_logic, '0' is the third value and '1' the fourth.
                let (pick, holds) = (self.call(Subprogram::Pick), self.holds(condition));
                let no = self.word(&words[1], kind);
                self.mux(&format!("std_logic'val({pick}({holds}, 3, 2))"), &words[0], &no, kind)
            }
        }
    }

    /// The right side of a concurrent assignment, where a choice needs no function.
    pub fn waveform(&mut self, word: &Expr, kind: WordKind) -> String {
        match word {
            Expr::Select { arms, otherwise } => {
                let mut arm = |[select, value]: &[Expr; 2]| {
                    let select = match self.operand(select, WordKind::Bit) {
                        literal if literal.contains('\'') => format!("std_logic'({literal})"),
                        select => select,
                    };
                    format!("{} when {select} = '1' else ", self.word(value, kind))
                };
                arms.iter().map(&mut arm).collect::<String>() + &self.waveform(otherwise, kind)
            }
            Expr::When(condition, words) => {
                let [yes, no] = words.each_ref().map(|word| self.word(word, kind));
                format!("{yes} when {} else {no}", self.holds(condition))
            }
            // GHDL 2 holds an aggregate's own range to that of a slice that it is assigned to.
            Expr::Repeated(_, bit)
                if kind == WordKind::Vector && self.kind(bit) == WordKind::Bit =>
            {
                format!("(others => {})", self.word(bit, WordKind::Bit))
            }
            _ if self.kind(word) == WordKind::Bit && kind == WordKind::Vector => {
                format!("(others => {})", self.word(word, WordKind::Bit))
            }
            _ => self.word(word, kind),
        }
    }
}
