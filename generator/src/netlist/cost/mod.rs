//! What a cell should cost, by a model that needs no outside tool.

mod luts;
mod mapping;
mod xag;

pub(super) use mapping::Mapper;
pub(super) use xag::{Gate, Leaf, Literal, Output, Timing, Xag};

use super::arithmetic::blast;
use super::graph::Graph;
use super::library::Library;
use crate::contract::Goal;
pub use luts::lut_levels;
use luts::map_to_luts;

/// For one digit or one datapath: µm² and ps in standard cells, or LUTs and levels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    pub area: f64,
    pub delay: f64,
}

/// What a goal makes small.
pub fn objective(goal: Goal, (area, delay): (f64, f64)) -> f64 {
    let fourth = |value: f64| value * value * value * value;
    match goal {
        Goal::Delay => area * fourth(delay) * delay,
        Goal::Area => fourth(area) * area * area * delay,
        // Of two cells with about the same product, the faster is the better.
        Goal::Balanced => area * delay * delay / delay.sqrt().sqrt(),
        Goal::Lut4 | Goal::Lut6 => area * delay,
    }
}

/// The power of the delay in [`objective`], when the area's is 1.
pub fn delay_exponent(goal: Goal) -> f64 {
    libm::log(objective(goal, (1.0, 2.0))) / libm::log(objective(goal, (2.0, 1.0)))
}

impl Cost {
    /// In the units that the goal cares for. The graph has no registers.
    pub fn of(graph: &Graph, goal: Goal, library: &Library) -> Self {
        let blasted = graph.has_words().then(|| blast(graph).swept());
        let gates = blasted.as_ref().unwrap_or(graph);
        let mapped = |xag: Xag| Mapper::new(library).figures(&xag, &Timing::of(&xag, library));
        let (area, delay) = match goal {
            Goal::Lut4 => map_to_luts(gates, 4),
            Goal::Lut6 => map_to_luts(gates, 6),
            _ => Xag::of(gates).map(mapped).unwrap_or_default(),
        };
        Self { area, delay }
    }

    /// This, and then that.
    pub fn then(self, next: Self) -> Self {
        Self { area: self.area + next.area, delay: self.delay + next.delay }
    }

    pub fn score(self, goal: Goal) -> f64 {
        objective(goal, (self.area, self.delay))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::library::CellKind;
    use crate::netlist::testing::{empty, graph};

    #[test]
    fn gates_are_mapped_to_the_librarys_cells_at_its_prices() {
        let aoi = graph(
            "a = input 0 0; b = input 0 1; c = input 0 2; g = and a b; h = and !g !c; z = wire z 0 h",
        );
        let mut library = Library::OSU018;
        let cost = Cost::of(&aoi, Goal::Balanced, &library);
        assert_eq!(cost.area, f64::from(library.mapped[CellKind::Aoi21].area));
        library.mapped.cells[CellKind::Aoi21 as usize].area += 1.0;
        library.mapped.cells[CellKind::Aoi21 as usize].delay += 50.0;
        let dearer = Cost::of(&aoi, Goal::Balanced, &library);
        assert_eq!((dearer.area - cost.area, (dearer.delay - cost.delay).round()), (1.0, 50.0));
    }

    #[test]
    fn luts_and_their_levels_are_counted() {
        let mut parity = empty();
        let odd = parity.input(0, 6).into_iter().reduce(|odd, bit| parity.xor(odd, bit)).unwrap();
        parity.wire("z".into(), &[odd]);
        let [four, six] =
            [Goal::Lut4, Goal::Lut6].map(|goal| Cost::of(&parity, goal, &Library::OSU018));
        assert_eq!([four.area, four.delay, six.area, six.delay], [2.0, 2.0, 1.0, 1.0]);
    }
}
