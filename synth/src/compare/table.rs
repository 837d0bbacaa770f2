//! A comparison as a table, for people and for spreadsheets.

use super::{Comparison, Figures, Point};

const DESIGN_COLUMN: usize = 2;

fn columns(rows: &[Vec<String>]) -> String {
    let cell = |(column, text): (usize, &String)| {
        let width = rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        if column == DESIGN_COLUMN { format!("{text:width$}") } else { format!("{text:>width$}") }
    };
    let line = |row: &Vec<String>| row.iter().enumerate().map(cell).collect::<Vec<_>>().join("  ");
    rows.iter().map(|row| line(row) + "\n").collect()
}

fn row(point: &Point, figures: &Figures, suffix: &str, missing: &str) -> Vec<String> {
    let places = if figures.area.fract() == 0.0 { 0 } else { 1 };
    vec![
        point.width.to_string(),
        point.binary_bits.to_string(),
        format!("{}{suffix}", figures.design),
        figures.delay_ns.map_or(missing.to_owned(), |delay| format!("{delay:.3}")),
        format!("{:.places$}", figures.area),
        figures.depth.to_string(),
        figures.result_bits.to_string(),
    ]
}

impl Comparison {
    fn header(&self) -> Vec<String> {
        let area = format!("area_{}", self.area_unit.to_lowercase());
        ["width", "binary_bits", "design", "delay_ns", &area, "depth", "result_bits"]
            .map(String::from)
            .into()
    }

    fn rows_alone(&self, missing: &str) -> Vec<Vec<String>> {
        let rows = self.points.iter().flat_map(|point| {
            let smallest = point.smallest.iter().map(|figures| (figures, " (smallest)"));
            let all = point.all().map(|figures| (figures, "")).chain(smallest);
            all.map(|(figures, mapping)| row(point, figures, mapping, missing))
        });
        [self.header()].into_iter().chain(rows).collect()
    }

    fn wholes(&self) -> impl Iterator<Item = (&Point, &Figures)> {
        self.points.iter().flat_map(|point| point.whole.iter().map(move |whole| (point, whole)))
    }

    fn rows_whole(&self) -> Vec<Vec<String>> {
        let is_routed = self.wholes().any(|(_, whole)| whole.logic_cells.is_some());
        let more = if is_routed { 3 } else { 1 };
        let names = ["latency", "mhz", "logic_cells"].map(String::from);
        let rows = self.wholes().map(|(point, whole)| {
            let added = [
                whole.latency.to_string(),
                whole.delay_ns.map_or("-".into(), |delay| format!("{:.1}", 1e3 / delay)),
                whole.logic_cells.map_or("-".into(), |cells| cells.to_string()),
            ];
            [&row(point, whole, "", "-")[..], &added[..more]].concat()
        });
        [[&self.header()[..], &names[..more]].concat()].into_iter().chain(rows).collect()
    }

    /// One line for each block at each width, in its fastest mapping; in standard cells, then also in its
    /// smallest; and last the whole designs. No field holds the user's text, so none is quoted.
    pub fn csv(&self) -> String {
        let wholes = self.wholes().map(|(point, whole)| row(point, whole, " (whole)", ""));
        self.rows_alone("").into_iter().chain(wholes).map(|row| row.join(",") + "\n").collect()
    }

    /// The same in columns, the whole designs first, with a title and the verdict.
    pub fn table(&self) -> String {
        let mut text = format!("{}, on {}\n\n", self.title, self.technology);
        let has_wholes = self.wholes().next().is_some();
        if has_wholes {
            let but = match self.points.iter().all(|point| point.no_way_back.is_some()) {
                true => ", but for the way back to binary",
                false => "",
            };
            text += &format!("Whole designs{but}:\n{}\n", columns(&self.rows_whole()));
        }
        let heading = match (self.is_formula, self.target.family.is_none()) {
            (false, _) => Some("The blocks alone"),
            (true, true) if has_wholes => Some("The same in their smallest mappings"),
            (true, true) => Some("Each mapping"),
            (true, false) => (!has_wholes).then_some("Without the controls"),
        };
        let mut rows = self.rows_alone("-");
        if self.is_formula && has_wholes {
            let fastest: usize = self.points.iter().map(|point| point.all().count()).sum();
            rows.drain(1..=fastest);
        }
        text.extend(heading.map(|heading| format!("{heading}:\n{}\n", columns(&rows))));
        format!("{text}{}\n", self.verdict)
    }
}
