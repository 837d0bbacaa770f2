//! How many registers lie on the way to a net.

/// The fewest and the most, over all paths. They differ only for a net that is steady: it reads nothing but a
/// packet's finished totals, which stand still until its result is taken.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RegisterDepth {
    least: u32,
    pub most: u32,
    pub is_steady: bool,
}

impl RegisterDepth {
    pub fn exactly(registers: u32) -> Self {
        Self { least: registers, most: registers, is_steady: false }
    }

    pub fn is(self, registers: u32) -> bool {
        (self.least, self.most) == (registers, registers)
    }

    /// Behind a register. `None` is the depth of a constant.
    pub fn delayed(depth: Option<Self>) -> Self {
        let depth = depth.unwrap_or(Self { is_steady: true, ..Self::exactly(0) });
        Self { least: depth.least + 1, most: depth.most + 1, ..depth }
    }

    /// Of a gate that reads both; `None` if they may belong to different cycles' operands.
    pub fn joined(self, other: Self) -> Option<Self> {
        let (least, most) = (self.least.min(other.least), self.most.max(other.most));
        let is_steady = self.is_steady && other.is_steady;
        (is_steady || least == most).then_some(Self { least, most, is_steady })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_steady_nets_meet_at_different_depths() {
        let steady =
            |registers| RegisterDepth { is_steady: true, ..RegisterDepth::exactly(registers) };
        let both = steady(1).joined(steady(3)).unwrap();
        assert!(both.is_steady && both.most == 3 && !both.is(3));
        assert_eq!(steady(2).joined(RegisterDepth::exactly(2)), Some(RegisterDepth::exactly(2)));
        assert_eq!(steady(1).joined(RegisterDepth::exactly(2)), None);
        assert_eq!(both.joined(RegisterDepth::exactly(3)), None);
    }
}
