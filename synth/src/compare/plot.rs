//! A comparison as an SVG picture: delay and area against width, side by side.

use carryfree_generator::internal::{BLANK_SEAL, sealed};

use super::adders::AdderStyle;
use super::{Comparison, Figures, Point};

/// Stands near the start of every plot, so that one can be told from a file of the user's.
pub const PLOT_MARK: &str = "<!-- Drawn by carryfree compare -->";

const WIDTH: f64 = 880.0;
const HEIGHT: f64 = 400.0;
const PANEL_WIDTH: f64 = 340.0;
const TOP: f64 = 96.0;
const BOTTOM: f64 = 340.0;
/// Colours that the colour-blind can tell apart, each with a dash pattern for print.
const STYLES: [(&str, &str); 7] = [
    ("#0072b2", "none"),
    ("#d55e00", "7 4"),
    ("#009e73", "2 4"),
    ("#cc79a7", "12 4"),
    ("#e69f00", "7 3 2 3"),
    ("#56b4e9", "4 4"),
    ("#222222", "12 3 2 3"),
];
const NAMES_A_LINE: usize = 4;

/// The whole designs, and the block alone where that is another.
fn drawn(point: &Point) -> Vec<&Figures> {
    match point.whole.first() {
        None => point.all().collect(),
        Some(whole) if whole.design == point.carry_free.design => point.whole.iter().collect(),
        Some(_) => [&point.carry_free].into_iter().chain(&point.whole).collect(),
    }
}

fn escaped(text: &str) -> String {
    let text: String = text.chars().filter(|letter| !letter.is_control()).take(90).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn label(x: f64, y: f64, anchor: &str, more: &str, text: &str) -> String {
    format!(
        "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\"{more}>{}</text>\n",
        escaped(text)
    )
}

fn stroke(series: usize) -> String {
    let (colour, dashes) = STYLES[series % STYLES.len()];
    format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"2.5\" stroke-dasharray=\"{dashes}\"")
}

fn short(value: f64) -> String {
    let (scaled, suffix) = match value {
        1e6.. => (value / 1e6, "M"),
        1e3.. => (value / 1e3, "k"),
        _ => (value, ""),
    };
    format!("{}{suffix}", (scaled * 1000.0).round() / 1000.0)
}

/// Round numbers from the least that is shown to the greatest.
fn ticks(values: &[f64], is_logarithmic: bool) -> Vec<f64> {
    let greatest = values.iter().copied().fold(1e-3, f64::max);
    let round = (-9..36).map(|step: i32| {
        [1.0, 2.0, 5.0][step.rem_euclid(3) as usize] * 10f64.powi(step.div_euclid(3))
    });
    if is_logarithmic {
        let least = values.iter().copied().fold(greatest, f64::min).max(1.0);
        let round: Vec<_> = round.collect();
        let first = round.iter().rposition(|&tick| tick <= least).unwrap_or(0);
        let last = round.iter().position(|&tick| tick >= greatest).unwrap_or(round.len() - 1);
        return round[first..=last.max(first + 1).min(round.len() - 1)].to_vec();
    }
    let step = round.into_iter().find(|step| step * 6.0 >= greatest).unwrap_or(greatest);
    (0..=(greatest / step).ceil() as u32).map(|count| f64::from(count) * step).collect()
}

impl Comparison {
    /// The name of each line. Not every width has them all.
    fn series(&self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for figures in self.points.iter().flat_map(drawn) {
            names.extend((!names.contains(&figures.design)).then_some(figures.design));
        }
        names
    }

    /// The plot, of each block in its fastest mapping.
    pub fn svg(&self) -> String {
        let title = format!("{}, on {}", self.title, self.technology);
        let mut text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" \
             viewBox=\"0 0 {WIDTH} {HEIGHT}\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n\
             {PLOT_MARK}\n<title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n",
            escaped(&title)
        );
        text += &label(70.0, 28.0, "start", " font-size=\"17\" font-weight=\"bold\"", &title);
        for (series, name) in self.series().into_iter().enumerate() {
            let x = 70.0 + 200.0 * (series % NAMES_A_LINE) as f64;
            let y = 44.0 + 17.0 * (series / NAMES_A_LINE) as f64;
            let is_bare =
                [AdderStyle::Plus, AdderStyle::KoggeStone].map(AdderStyle::name).contains(&name);
            let name = format!("{}{name}", if is_bare { "binary " } else { "" });
            text += &format!("<path d=\"M{x} {y}h30\" {}/>\n", stroke(series));
            text += &label(x + 37.0, y + 4.5, "start", "", &name);
        }
        text += &match self.points.iter().all(|point| point.carry_free.delay_ns.is_some()) {
            true => self.panel(70.0, "Delay, ns", false, |figures| figures.delay_ns.unwrap_or(0.0)),
            false => {
                self.panel(70.0, "Cells on the longest path", false, |figures| figures.depth as f64)
            }
        };
        let area =
            format!("Area, {} (logarithmic)", self.area_unit.replace("um2", "\u{b5}m\u{b2}"));
        text += &self.panel(510.0, &area, true, |figures| figures.area);
        sealed(format!("{text}<!-- seal: {BLANK_SEAL} -->\n</svg>\n"))
    }

    fn panel(
        &self,
        left: f64,
        title: &str,
        is_logarithmic: bool,
        figure: fn(&Figures) -> f64,
    ) -> String {
        let values: Vec<_> = self.points.iter().flat_map(drawn).map(figure).collect();
        let ticks = ticks(&values, is_logarithmic);
        let share = |value: f64, least: f64, greatest: f64| {
            if greatest > least { (value - least) / (greatest - least) } else { 0.5 }
        };
        let scale = |value: f64| if is_logarithmic { value.max(1.0).ln() } else { value };
        let y = |value| {
            BOTTOM
                - (BOTTOM - TOP)
                    * share(scale(value), scale(ticks[0]), scale(ticks[ticks.len() - 1]))
        };
        let widths: Vec<_> = self.points.iter().map(|point| (point.width as f64).ln()).collect();
        let x = |index: usize| {
            left + 14.0
                + (PANEL_WIDTH - 28.0) * share(widths[index], widths[0], widths[widths.len() - 1])
        };

        let mut text = label(left, TOP - 14.0, "start", " font-weight=\"bold\"", title);
        for &tick in &ticks {
            text +=
                &format!("<path d=\"M{left} {:.1}h{PANEL_WIDTH}\" stroke=\"#ddd\"/>\n", y(tick));
            text += &label(left - 7.0, y(tick) + 4.5, "end", "", &short(tick));
        }
        let mut free_from = 0.0;
        for (index, point) in self.points.iter().enumerate() {
            if x(index) >= free_from {
                text += &label(x(index), BOTTOM + 19.0, "middle", "", &point.width.to_string());
                free_from = x(index) + 34.0;
            }
        }
        text += &label(
            left + PANEL_WIDTH / 2.0,
            BOTTOM + 42.0,
            "middle",
            "",
            if self.is_formula {
                "Bits of the widest input"
            } else {
                "Width, digits (logarithmic)"
            },
        );
        for (series, name) in self.series().into_iter().enumerate() {
            let own = |point| drawn(point).into_iter().find(|figures| figures.design == name);
            let dots = self.points.iter().enumerate();
            let dots: Vec<_> =
                dots.filter_map(|(i, point)| Some((x(i), y(figure(own(point)?))))).collect();
            let line: Vec<_> = dots.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
            text += &format!("<polyline points=\"{}\" {}/>\n", line.join(" "), stroke(series));
            for (x, y) in dots {
                text += &format!(
                    "<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"3.5\" fill=\"{}\"/>\n",
                    STYLES[series % STYLES.len()].0
                );
            }
        }
        text
    }
}
