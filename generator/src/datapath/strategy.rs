//! The ways in which a formula can be built, and one choice among them.

use std::collections::{BTreeMap, BTreeSet};

use crate::formula::ValueId;

/// One of several ways to build some part. The first is the plainest.
pub trait Alternative: Copy + 'static {
    const QUESTION: Question;
    const ALL: &'static [Self];
}

macro_rules! questions {
    ($($(#[$doc:meta])* $kind:ident { $($(#[$about:meta])* $variant:ident = $words:literal,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Question { $($kind,)* }

        impl Question {
            /// Each alternative in words; nothing for one that is not worth telling.
            pub fn alternatives(self) -> &'static [&'static str] {
                match self { $(Self::$kind => &[$($words),*],)* }
            }
        }

        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $kind { $($(#[$about])* $variant,)* }

            impl Alternative for $kind {
                const QUESTION: Question = Question::$kind;
                const ALL: &'static [Self] = &[$(Self::$variant),*];
            }
        )*
    };
}

questions! {
    /// What the sign of a sum of numerals is read from.
    SignSource {
        Totals = "",
        Cells = "a sign read after a row of cells",
    }
    /// The partial products of two words.
    Recoding {
        Plain = "plain partial products",
        Booth = "Booth's radix 4",
        /// Two of each three rows enter their full adders already half added.
        Paired = "plain partial products, in pairs",
        /// Digits 0 to 3, for unsigned words.
        Tripled = "radix 4 with a tripled multiplicand",
    }
    Squaring {
        Folded = "a folded squarer",
        BoothFolded = "a Booth-folded squarer",
    }
    /// How a sum is handed to a product.
    Factor {
        Resolved = "a factor resolved first",
        Redundant = "a factor in carry-save",
    }
    /// How a value that is used twice is handed to a sum.
    Reuse {
        Resolved = "a shared value resolved",
        Redundant = "a shared value in carry-save",
        Merged = "a shared value's terms on each heap",
    }
    /// What a choice is made between.
    Selection {
        Words = "",
        Heaps = "a choice made on the heap",
    }
    /// Terms whose coefficients differ just by a sign and a power of two.
    Taps {
        Redundant = "",
        Resolved = "equal taps added first",
        ResolvedFromThree = "equal taps of three digits or more added first",
        ResolvedFromFour = "equal taps of four digits or more added first",
        Apart = "",
    }
    /// A pattern of two signed digits that recurs in coefficients.
    Patterns {
        Apart = "constants in signed digits",
        /// The words that have it are added first, and it is applied to their sum.
        Factored = "digit patterns factored out, in carry-save",
        FactoredResolved = "digit patterns factored out",
        /// It is applied to each word once.
        Multiples = "shared multiples",
        FrequentMultiples = "shared multiples",
    }
    /// How the words on a heap are added on an FPGA.
    Summing {
        Chains = "rows added in pairs",
        Counters = "",
    }
    /// The prefix network for the carries between digits.
    Lookahead {
        Sklansky = "",
        KoggeStone = "carries by Kogge and Stone's network",
        HanCarlson = "carries by Han and Carlson's network",
    }
    /// What tells whether a position of two digits makes a carry.
    CarryOut {
        Total = "",
        Pair = "carries straight from the digits",
    }
    /// How a digit takes one of two carries.
    CarryIn {
        Added = "",
        Selects = "digits chosen by their carries",
        Flips = "digits corrected by their carries",
    }
}

/// For each question its usual answer, and those of some values.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Strategy(BTreeMap<(Question, Option<ValueId>), usize>);

/// The questions that a formula has raised, each with the values that raised it.
pub type Raised = BTreeMap<Question, BTreeSet<ValueId>>;

impl Strategy {
    pub fn answer(&self, question: Question, value: Option<ValueId>) -> usize {
        self.0.get(&(question, value)).or(self.0.get(&(question, None))).copied().unwrap_or(0)
    }

    #[must_use]
    pub fn with(mut self, question: Question, value: Option<ValueId>, answer: usize) -> Self {
        self.0.insert((question, value), answer);
        self.0.retain(|key, answer| key.1.is_some() || *answer > 0);
        self
    }

    pub fn in_words(&self, raised: &Raised) -> Vec<String> {
        let mut all = Vec::new();
        for (&question, values) in raised {
            for &value in values {
                let words = question.alternatives()[self.answer(question, Some(value))].to_owned();
                if !words.is_empty() && !all.contains(&words) {
                    all.push(words);
                }
            }
        }
        all
    }
}
