//! The cells that logic is mapped to: their functions, areas, capacitances and delays.

mod delay;
mod matches;
mod read;

pub use delay::{Arc, DelayModel, Edges, Wave, sum};
pub use matches::{BooleanMatch, Matches};

use crate::liberty::{Damage, LibertyFiles, Table, Units, UsableCells};
use crate::refusal::Refusal;
use crate::truth::{AND2, MAX_PINS, SumOfProducts, Truth, VARIABLES};
use read::CellReader;

/// An index into [`CellLibrary::cells`].
pub type CellId = u16;

/// An output drives two of the smallest inverters, and a wire of so many fF.
const PORT_WIRE: f32 = 1.2;

pub struct InputPin {
    pub name: String,
    /// In fF.
    pub load: Edges,
}

pub struct OutputPin {
    pub name: String,
    pub truth: Truth,
    pub products: SumOfProducts,
    pub(crate) max_load: f32,
    pub(crate) model: DelayModel,
}

/// Every output depends on every input.
pub struct LibraryCell {
    pub name: String,
    pub area: f32,
    pub inputs: Vec<InputPin>,
    pub outputs: Vec<OutputPin>,
}

pub struct FlipFlopCell {
    /// From the data pin to the output, a cycle later.
    pub cell: LibraryCell,
    pub clock: String,
    pub ties: Vec<Tie>,
    /// A second output, which is not used.
    pub inverse: Option<String>,
    setup: [Vec<Table>; 2],
}

/// A flip-flop's reset or set.
pub struct Tie {
    pub name: String,
    /// The value that keeps it off.
    pub off: bool,
    /// When it is on, the flip-flop is as if it had taken this.
    pub forces: bool,
}

impl FlipFlopCell {
    pub fn inverts(&self) -> bool {
        self.cell.outputs[0].truth != VARIABLES[0]
    }

    /// With an ideal clock.
    pub(crate) fn setup(&self, edge: usize, slew: f32) -> f32 {
        self.setup[edge].iter().map(|table| table.at(slew, 0.0)).reduce(f32::max).unwrap_or(0.0)
    }
}

/// It has an inverter, and a gate of two inputs that makes an AND with some.
pub struct CellLibrary {
    pub name: String,
    /// From the smallest up.
    pub cells: Vec<LibraryCell>,
    /// The smallest.
    pub flip_flop: Option<FlipFlopCell>,
    /// The smallest. One drives each input.
    pub inverter: CellId,
    /// What each output drives, in fF.
    pub port_load: f32,
    pub warnings: Vec<String>,
    pub(crate) matches: Matches,
    /// An inverter that drives four of its kind: the library's own measure of time, load and slew.
    pub fanout_of_four: InverterStage,
    /// By cell, output and pin: the delay at that slew, and half that load.
    typical: Vec<[[f32; MAX_PINS]; 2]>,
}

/// In ps and fF.
#[derive(Clone, Copy)]
pub struct InverterStage {
    pub delay: f32,
    pub load: f32,
    pub slew: f32,
}

impl std::ops::Index<CellId> for CellLibrary {
    type Output = LibraryCell;
    fn index(&self, id: CellId) -> &LibraryCell {
        &self.cells[usize::from(id)]
    }
}

impl LibraryCell {
    fn names(&self) -> impl Iterator<Item = &String> {
        let pins = self.inputs.iter().map(|pin| &pin.name);
        pins.chain(self.outputs.iter().map(|pin| &pin.name)).chain([&self.name])
    }

    /// The mean over pins and edges.
    pub fn input_load(&self) -> f32 {
        self.inputs.iter().flat_map(|pin| pin.load).sum::<f32>() / (2 * self.inputs.len()) as f32
    }

    /// To the first output, as the mean over pins and edges.
    pub fn delay(&self, slew: f32, load: f32) -> f32 {
        let each = (0..self.inputs.len()).map(|pin| self.outputs[0].model.typical(pin, slew, load));
        each.sum::<f32>() / self.inputs.len() as f32
    }

    fn by_size(&self, other: &Self) -> std::cmp::Ordering {
        let by_load = || self.input_load().total_cmp(&other.input_load());
        self.area.total_cmp(&other.area).then_with(by_load).then_with(|| self.name.cmp(&other.name))
    }
}

impl CellLibrary {
    /// A cell is passed over unless `is_name` takes its name and those of its pins.
    pub fn of(
        files: &LibertyFiles,
        dont_use: &[String],
        is_name: fn(&str) -> bool,
    ) -> Result<Self, Refusal> {
        let UsableCells { library, name, time_unit, mut warnings } = files.usable(dont_use)?;
        let read = || {
            let reader = CellReader { library: &library, units: Units::of(&library, &time_unit)? };
            let (mut cells, mut flip_flops) = (Vec::new(), Vec::new());
            for cell in library.all("cell") {
                cells.extend(reader.gate(cell)?);
                flip_flops.extend(reader.flip_flop(cell)?);
            }
            Ok::<_, Damage>((cells, flip_flops))
        };
        let (mut cells, mut flip_flops) = read().map_err(|damage| files.refusal(damage))?;
        let count = cells.len() + flip_flops.len();
        cells.retain(|cell| cell.names().all(|name| is_name(name)));
        flip_flops.retain(|FlipFlopCell { cell, clock, ties, inverse, .. }| {
            let others = ties.iter().map(|tie| &tie.name).chain(inverse).chain([clock]);
            cell.names().chain(others).all(|name| is_name(name))
        });
        let misnamed = count - cells.len() - flip_flops.len();
        warnings.extend((misnamed > 0).then(|| {
            format!("cells of {name} are left out for names that Verilog cannot spell plainly: {misnamed}")
        }));
        cells.sort_by(LibraryCell::by_size);
        let mut names = std::collections::BTreeSet::new();
        cells.retain(|cell| names.insert(cell.name.clone()));
        cells.truncate(CellId::MAX.into());

        let matches = Matches::of(&cells);
        let lacks = |kind| Refusal::lacks(&name, &format!("{kind} with an area and delay tables"));
        let inverts =
            |cell: &LibraryCell| matches!(&cell.outputs[..], [only] if only.truth == !VARIABLES[0]);
        let inverter = cells.iter().position(inverts).ok_or_else(|| lacks("inverter"))?;
        matches.single(AND2).first().ok_or_else(|| lacks("NAND, NOR, AND or OR of two inputs"))?;
        let fanout_of_four = InverterStage::of(&cells[inverter]);
        if !(fanout_of_four.delay > 0.0 && fanout_of_four.load > 0.0) {
            return Err(Refusal::lacks(&name, "smallest inverter with a capacitance and a delay"));
        }
        let typical = |cell: &LibraryCell, output: usize, pin| {
            let InverterStage { slew, load, .. } = fanout_of_four;
            cell.outputs
                .get(output)
                .map_or(0.0, |output| output.model.typical(pin, slew, load / 2.0))
        };
        let all_typical =
            |cell| [0, 1].map(|output| std::array::from_fn(|pin| typical(cell, output, pin)));
        Ok(Self {
            typical: cells.iter().map(all_typical).collect(),
            port_load: (10.0 * (fanout_of_four.load / 2.0 + PORT_WIRE)).round() / 10.0,
            flip_flop: flip_flops.into_iter().min_by(|one, other| one.cell.by_size(&other.cell)),
            inverter: inverter as CellId,
            name,
            cells,
            warnings,
            matches,
            fanout_of_four,
        })
    }

    /// The cells of the same function, from the smallest up.
    pub(crate) fn sizes(&self, cell: CellId) -> &[CellId] {
        &self.matches.families[usize::from(self.matches.family_of[usize::from(cell)])]
    }

    pub(crate) fn smallest(&self, found: &BooleanMatch) -> CellId {
        self.matches.families[usize::from(found.family)][0]
    }

    pub(crate) fn typical_delays(&self, cell: CellId, output: usize) -> [f32; MAX_PINS] {
        self.typical[usize::from(cell)][output]
    }

    /// The smallest cell that gives a function with no inverter.
    pub fn plain_cell(&self, truth: Truth) -> Option<&LibraryCell> {
        let is_plain =
            |found: &&BooleanMatch| !found.inverts_output && found.pins.iter().all(|pin| !pin.1);
        Some(&self[self.smallest(self.matches.single(truth).iter().find(is_plain)?)])
    }

    pub(crate) fn is_inverter(&self, cell: CellId) -> bool {
        self.sizes(cell)[0] == self.inverter
    }

    /// An input of the design, under a load. As in a timer, only what the load adds counts.
    pub(crate) fn driven(&self, load: Edges) -> Wave {
        let wave =
            |load| self[self.inverter].outputs[0].model.wave(&[Wave::default()], load, f32::max);
        let (loaded, unloaded) = (wave(load), wave([0.0; 2]).arrival);
        Wave { arrival: [0, 1].map(|edge| loaded.arrival[edge] - unloaded[edge]), ..loaded }
    }
}

impl InverterStage {
    fn of(inverter: &LibraryCell) -> Self {
        let (model, load) = (&inverter.outputs[0].model, 4.0 * inverter.input_load());
        let wave = (0..4).fold(Wave::default(), |wave, _| model.wave(&[wave], [load; 2], f32::max));
        let slew = (wave.slew[0] + wave.slew[1]) / 2.0;
        Self { delay: inverter.delay(slew, load), load, slew }
    }
}

#[cfg(test)]
mod tests;
