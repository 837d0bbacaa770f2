//! The one-bit inputs.

/// An input that carries no number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Control {
    Clock,
    Reset,
    Enable,
    Clear,
    Subtract,
    InValid,
    InLast,
    OutReady,
}

impl Control {
    /// Those that a block without a handshake may have.
    pub const BARE: [Self; 5] =
        [Self::Clock, Self::Reset, Self::Enable, Self::Clear, Self::Subtract];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::BARE.into_iter().chain([Self::InValid, Self::InLast, Self::OutReady])
    }

    /// Its port's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Clock => "clk",
            Self::Reset => "rst",
            Self::Enable => "en",
            Self::Clear => "clear",
            Self::Subtract => "sub",
            Self::InValid => "in_valid",
            Self::InLast => "in_last",
            Self::OutReady => "out_ready",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|control| control.name() == name)
    }
}

impl std::fmt::Display for Control {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.pad(self.name())
    }
}
