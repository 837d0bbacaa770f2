//! Fits the optimisers' cost model to a library.

use carryfree_mapper::{CellLibrary, LibraryCell, Truth, VARIABLES};

use crate::clock::TimeScale;
use crate::netlist::{CellKind, Library, StandardCell};

const A: Truth = VARIABLES[0];
const B: Truth = VARIABLES[1];
const C: Truth = VARIABLES[2];
const D: Truth = VARIABLES[3];

/// Each kind's functions, of which a tool takes the cheaper; and the NANDs and their levels that stand in
/// where the library has none.
const KINDS: [(CellKind, &[Truth], f32, f32); 12] = [
    (CellKind::Inverter, &[!A], 1.0, 1.0),
    (CellKind::Nand, &[!(A & B)], 3.0, 3.0),
    (CellKind::Nor, &[!(A | B)], 3.0, 3.0),
    (CellKind::And, &[A & B], 2.0, 2.0),
    (CellKind::Or, &[A | B], 3.0, 2.0),
    (CellKind::Nand3, &[!(A & B & C)], 3.0, 3.0),
    (CellKind::Nor3, &[!(A | B | C)], 4.0, 3.0),
    (CellKind::Aoi21, &[!(A & B | C)], 3.0, 3.0),
    (CellKind::Oai21, &[!((A | B) & C)], 3.0, 3.0),
    (CellKind::Aoi22, &[!(A & B | C & D)], 4.0, 3.0),
    (CellKind::Mux, &[!(A & B | !A & C), A & B | !A & C], 4.0, 3.0),
    (CellKind::Xor, &[A ^ B, !(A ^ B)], 4.0, 3.0),
];
/// The kinds that set the units of area and time. Arithmetic is mostly made of them.
const USUAL: [CellKind; 5] =
    [CellKind::Nand, CellKind::Nor, CellKind::And, CellKind::Oai21, CellKind::Xor];
/// The input of the smallest inverter of [`Library::OSU018`], in fF.
const UNIT_LOAD: f32 = 9.3;
/// What a gate usually drives there.
const USUAL_LOAD: f32 = 35.0;

pub struct Fitted {
    pub library: Library,
    pub area_unit: f64,
    pub time_scale: TimeScale,
}

/// With loads in the model's unit.
fn measured(cell: &LibraryCell, library: &CellLibrary) -> StandardCell {
    let (slew, unit) =
        (library.fanout_of_four.slew, library[library.inverter].input_load() / UNIT_LOAD);
    let [light, heavy] = [0.5, 1.5].map(|share| cell.delay(slew, share * USUAL_LOAD * unit));
    let drive = ((heavy - light) / USUAL_LOAD).max(0.0);
    let delay = (light - drive * USUAL_LOAD / 2.0).max(library.fanout_of_four.delay / 100.0);
    StandardCell { area: cell.area, delay, drive, load: cell.input_load() / unit }
}

fn usual_delay(cell: &StandardCell) -> f32 {
    cell.delay + cell.drive * USUAL_LOAD
}

pub fn fitted(cells: &CellLibrary) -> Fitted {
    let (model, mut library) = (Library::OSU018, Library::OSU018);
    let own = |truths: &[Truth]| {
        let found = truths
            .iter()
            .filter_map(|&truth| cells.plain_cell(truth))
            .map(|cell| measured(cell, cells));
        found.min_by(|a, b| (a.area * usual_delay(a)).total_cmp(&(b.area * usual_delay(b))))
    };
    let inverter = measured(&cells[cells.inverter], cells);
    let nand = own(&[!(A & B), !(A | B), A & B, A | B]).unwrap_or(inverter);
    let all = &mut library.mapped;
    for (kind, truths, gates, levels) in KINDS {
        let delay = nand.delay + (levels - 1.0) * usual_delay(&nand);
        all.cells[kind as usize] =
            own(truths).unwrap_or(StandardCell { area: gates * nand.area, delay, ..nand });
    }
    all.cells[CellKind::Port as usize] =
        StandardCell { drive: inverter.drive, ..model.mapped[CellKind::Port] };
    let ratio = |figure: fn(&StandardCell) -> f32| {
        let total = |library: &Library| {
            USUAL.iter().map(|&kind| figure(&library.mapped[kind])).sum::<f32>()
        };
        total(&library) / total(&model)
    };
    let (area_unit, time_unit) = (ratio(|cell| cell.area), ratio(usual_delay));
    for cell in &mut library.mapped.cells {
        (cell.area, cell.delay, cell.drive) =
            (cell.area / area_unit, cell.delay / time_unit, cell.drive / time_unit);
    }
    for (gate, kind) in
        [(&mut library.counted.and, CellKind::Nand), (&mut library.counted.xor, CellKind::Xor)]
    {
        let (own, usual) = (library.mapped[kind], model.mapped[kind]);
        let scaled =
            |figure: u32, ratio: f32| ((figure as f32 * ratio).round() as u32).clamp(1, 8 * figure);
        gate.area = scaled(gate.area, own.area / usual.area);
        gate.delay = scaled(gate.delay, usual_delay(&own) / usual_delay(&usual));
        gate.load = scaled(gate.load, own.load / usual.load);
    }
    Fitted { library, area_unit: area_unit.into(), time_scale: TimeScale(time_unit.into()) }
}

#[cfg(test)]
mod tests {
    use carryfree_mapper::LibertyFiles;

    use super::*;

    /// An inverter, a NAND and an XOR, with this unit of time and these areas.
    fn fit(time_unit: &str, areas: [f32; 3]) -> Fitted {
        let tables = ["cell_rise", "cell_fall", "rise_transition", "fall_transition"]
            .map(|name| format!("{name} (t) {{ values (\"20, 60\"); }}"))
            .concat();
        let cell = |((pins, function), area): ((&str, &str), f32)| {
            let (name, related) = (format!("c{}", function.len()), pins.replace(',', ""));
            format!(
                "cell ({name}) {{ area : {area}; pin ({pins}) {{ direction : input; capacitance : 0.002; }}
                pin (Y) {{ direction : output; function : \"{function}\"; timing () {{ related_pin : \"{related}\"; {tables} }} }} }}"
            )
        };
        let cells: String = [("A", "!A"), ("A, B", "!(A B)"), ("A, B", "A^B")]
            .into_iter()
            .zip(areas)
            .map(cell)
            .collect();
        let template = "lu_table_template (t) { variable_1 : total_output_net_capacitance; index_1 (\"0, 0.01\"); }";
        let text = format!("library (l) {{ time_unit : {time_unit}; {template} {cells} }}");
        fitted(&CellLibrary::of(&LibertyFiles::of_text(&text), &[], |_| true).unwrap())
    }

    #[test]
    fn units_go_into_the_scales_and_proportions_into_the_model() {
        let (plain, scaled) = (fit("1ps", [2.0, 3.0, 7.0]), fit("10ps", [0.5, 0.75, 1.75]));
        assert!((scaled.time_scale.0 / plain.time_scale.0 - 10.0).abs() < 1e-3);
        assert_eq!(scaled.area_unit / plain.area_unit, 0.25);
        assert_eq!(scaled.library.counted.xor.area, plain.library.counted.xor.area);
        let Library { mapped, counted, .. } = fit("1ps", [2.0, 3.0, 21.0]).library;
        assert!((mapped[CellKind::Xor].area / mapped[CellKind::Nand].area - 7.0).abs() < 1e-3);
        assert!(counted.xor.area > 2 * plain.library.counted.xor.area);
    }
}
