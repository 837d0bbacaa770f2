//! The figures behind every estimate of area and delay. A search looks at gates in three degrees of
//! detail, and takes all three from one library.

/// The standard cells that the mapper can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellKind {
    /// No cell: what drives an input, and what a result drives.
    Port,
    Inverter,
    Nand,
    Nor,
    And,
    Or,
    Nand3,
    Nor3,
    Aoi21,
    Oai21,
    Aoi22,
    Mux,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StandardCell {
    /// In µm².
    pub area: f32,
    /// In ps, with no load.
    pub delay: f32,
    /// In ps for each fF.
    pub drive: f32,
    /// In fF, at each input.
    pub load: f32,
}

/// The truest view, and the slowest to apply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mapped {
    /// In the order of [`CellKind`].
    pub cells: [StandardCell; 13],
    /// Past this load, in fF, a buffer takes over.
    pub buffered_load: f32,
}

/// A two-input gate before it is mapped: µm², ps, and the ps that each input costs its driver.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CountedGate {
    pub area: u32,
    pub delay: u32,
    pub load: u32,
}

/// Gates counted with their loads: quick enough for every move of the annealer.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Counted {
    pub and: CountedGate,
    pub xor: CountedGate,
    pub port_load: u32,
    /// Past this load a buffer takes over.
    pub buffered_load: u32,
}

/// In units of an AND gate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RoughGate {
    pub area: u32,
    pub delay: u32,
}

/// Gates without loads, for decisions that are taken while they are being built.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rough {
    pub and: RoughGate,
    pub xor: RoughGate,
    /// The area that one unit of delay is worth, within one step of a plan.
    pub area_per_delay: u32,
    /// The bits that a carry chain passes in the time of one gate.
    pub chain_bits: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Library {
    pub mapped: Mapped,
    pub counted: Counted,
    pub rough: Rough,
}

impl std::ops::Index<CellKind> for Mapped {
    type Output = StandardCell;
    fn index(&self, kind: CellKind) -> &StandardCell {
        &self.cells[kind as usize]
    }
}

impl Mapped {
    /// The load that a cell feels, once a buffer takes over.
    pub fn felt_load(&self, load: f32) -> f32 {
        load.min(self.buffered_load + (load - self.buffered_load) / 4.0)
    }
}

impl Rough {
    pub fn half_adder(&self) -> RoughGate {
        RoughGate { area: self.and.area + self.xor.area, delay: self.xor.delay }
    }

    /// The delay is that from its slow inputs.
    pub fn full_adder(&self) -> RoughGate {
        RoughGate { area: 2 * self.xor.area + 3 * self.and.area, delay: 2 * self.xor.delay }
    }

    /// The levels of two-input gates in a word-level sum.
    pub fn sum_levels(&self, addends: usize, width: usize) -> u32 {
        2 * addends as u32 + width as u32 / self.chain_bits
    }
}

const fn cell(area: f32, delay: f32, drive: f32, load: f32) -> StandardCell {
    StandardCell { area, delay, drive, load }
}

impl Library {
    /// Fitted to the OSU 0.18 µm cells that the benchmark maps to. Ports are settled with these
    /// figures, so they never change: a better fit is another library.
    pub const OSU018: Self = Self {
        mapped: Mapped {
            cells: [
                cell(0.0, 0.0, 1.7, 20.0),    // Port
                cell(16.0, 30.0, 1.0, 14.0),  // Inverter
                cell(24.0, 40.0, 1.9, 12.5),  // Nand
                cell(24.0, 50.0, 2.0, 14.5),  // Nor
                cell(32.0, 80.0, 1.0, 13.0),  // And
                cell(32.0, 90.0, 0.9, 13.0),  // Or
                cell(36.0, 55.0, 1.9, 15.0),  // Nand3
                cell(64.0, 85.0, 2.0, 25.0),  // Nor3
                cell(32.0, 65.0, 1.9, 17.0),  // Aoi21
                cell(23.0, 65.0, 1.9, 17.5),  // Oai21
                cell(40.0, 80.0, 1.8, 18.0),  // Aoi22
                cell(48.0, 105.0, 1.7, 17.0), // Mux
                cell(56.0, 88.0, 1.7, 32.0),  // Xor
            ],
            buffered_load: 110.0,
        },
        counted: Counted {
            and: CountedGate { area: 19, delay: 34, load: 20 },
            xor: CountedGate { area: 56, delay: 75, load: 48 },
            port_load: 34,
            buffered_load: 120,
        },
        rough: Rough {
            and: RoughGate { area: 1, delay: 1 },
            xor: RoughGate { area: 3, delay: 2 },
            area_per_delay: 4,
            chain_bits: 2,
        },
    };
}
