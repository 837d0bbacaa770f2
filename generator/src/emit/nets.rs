//! The declared nets of one module: how to name some of their bits, and which were never read.

use super::text::range;

/// The most bits of one literal or one replication.
const MAX_RUN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pin {
    Constant(bool),
    Of { net: usize, bit: usize, inverted: bool },
}

impl Pin {
    pub fn invert_if(self, invert: bool) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(value != invert),
            Self::Of { net, bit, inverted } => Self::Of { net, bit, inverted: inverted != invert },
        }
    }
}

struct Net {
    name: String,
    read: Vec<bool>,
}

#[derive(Default)]
pub struct Nets(Vec<Net>);

impl Nets {
    pub fn declare(&mut self, name: String, bits: usize) -> usize {
        self.0.push(Net { name, read: vec![false; bits] });
        self.0.len() - 1
    }

    /// A port that the module drives, which needs no reader.
    pub fn declare_output(&mut self, name: String, bits: usize) -> usize {
        self.0.push(Net { name, read: vec![true; bits] });
        self.0.len() - 1
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|net| net.name.as_str())
    }

    pub fn name(&self, net: usize) -> &str {
        &self.0[net].name
    }

    /// The range and the name.
    pub fn declaration(&self, net: usize) -> String {
        format!("{}{}", range(self.0[net].read.len()), self.0[net].name)
    }

    pub fn slice(&self, net: usize, high: usize, low: usize) -> String {
        let Net { name, read } = &self.0[net];
        match high - low + 1 {
            all if all == read.len() => name.clone(),
            1 => format!("{name}[{low}]"),
            _ => format!("{name}[{high}:{low}]"),
        }
    }

    /// Bit 0 first. Runs become slices, literals and replications.
    pub fn word(&mut self, pins: &[Pin]) -> String {
        let (mut parts, mut rest) = (Vec::new(), pins);
        while let Some(&top) = rest.last() {
            let run = |limit, follows: &dyn Fn(usize, Pin) -> bool| {
                rest.iter()
                    .rev()
                    .take(limit)
                    .enumerate()
                    .take_while(|&(i, &pin)| follows(i, pin))
                    .count()
            };
            let (length, text) = match top {
                Pin::Constant(_) => {
                    let length = run(MAX_RUN, &|_, pin| matches!(pin, Pin::Constant(_)));
                    let bits = rest.iter().rev().take(length);
                    let value = bits.fold(0u64, |value, &pin| {
                        value << 1 | u64::from(pin == Pin::Constant(true))
                    });
                    (
                        length,
                        if length == 1 {
                            format!("1'b{value}")
                        } else {
                            format!("{length}'d{value}")
                        },
                    )
                }
                Pin::Of { net, bit, inverted } => {
                    let not = if inverted { "~" } else { "" };
                    let copies = run(MAX_RUN, &|_, pin| pin == top);
                    let down =
                        run(bit + 1, &|i, pin| pin == Pin::Of { net, bit: bit - i, inverted });
                    self.0[net].read[bit + 1 - down..=bit].fill(true);
                    let text = format!("{not}{}", self.slice(net, bit, bit + 1 - down));
                    // The last copy of a sign bit may begin a slice.
                    if copies > 2 {
                        (copies - 1, format!("{{{}{{{text}}}}}", copies - 1))
                    } else {
                        (down, text)
                    }
                }
            };
            parts.push(text);
            rest = &rest[..rest.len() - length];
        }
        if let [only] = &parts[..] { only.clone() } else { format!("{{{}}}", parts.join(", ")) }
    }

    pub fn unread(&self) -> Vec<Pin> {
        let mut pins = Vec::new();
        for (net, Net { read, .. }) in self.0.iter().enumerate() {
            pins.extend((0..read.len()).filter(|&bit| !read[bit]).map(|bit| Pin::Of {
                net,
                bit,
                inverted: false,
            }));
        }
        pins
    }
}
