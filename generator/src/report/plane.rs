//! Digits and carries in the plane, as SVG.

use std::fmt::Write;

use crate::emit::{svg_escaped, svg_text};
use crate::numeration::{Alphabet, Base, Digit, at_root};
use crate::seal::{BLANK_SEAL, sealed};

/// Stands near the start of every such picture, so that one can be told from a file of the user's.
pub const PLANE_MARK: &str = "<!-- Drawn by carryfree explain -->";

/// In pixels.
const SIDE: i32 = 380;
const HEADING: i32 = 56;
const COLUMNS: usize = 3;
/// More points get no labels, and of more integers only some are drawn.
const MAX_LABELS: usize = 21;
const MAX_INTEGERS: Digit = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct Panel {
    pub title: String,
    /// Each with its label.
    pub points: Vec<([f64; 2], String)>,
    /// These are drawn faintly.
    pub others: Vec<[f64; 2]>,
}

/// The root that gives a real base its second axis.
fn second_root(base: &Base) -> Option<[f64; 2]> {
    let mut others = base.conjugates().iter().enumerate().filter(|root| root.0 != base.index());
    others.next().filter(|_| base.is_real()).map(|root| root.1.floats())
}

impl Panel {
    /// In the complex plane; or in a real base, by its value and by that at another conjugate.
    pub fn place(base: &Base, coordinates: &[Digit], denominator: Digit) -> [f64; 2] {
        let at = |root| at_root(root, coordinates).map(|part| part / denominator as f64);
        let value = at(base.root());
        second_root(base).map_or(value, |root| [value[0], at(root)[0] + at(root)[1]])
    }

    pub fn of_integers(title: String, points: Alphabet, others: Alphabet) -> Self {
        let some = |range: Alphabet| {
            let count = range.size().min(MAX_INTEGERS);
            let gap = (range.size() - 1) / (count - 1).max(1);
            (0..count).map(move |index| {
                if index + 1 == count { range.high() } else { range.low() + index * gap }
            })
        };
        Self {
            title,
            points: some(points).map(|digit| ([digit as f64, 0.0], digit.to_string())).collect(),
            others: some(others).map(|digit| [digit as f64, 0.0]).collect(),
        }
    }

    fn draw(&self, out: &mut String, [left, top]: [i32; 2], colour: &str) {
        let places = self.points.iter().map(|point| &point.0).chain(&self.others);
        let reach = places.flatten().fold(f64::MIN_POSITIVE, |most, own| own.abs().max(most));
        let (x, y, arm) = (left + SIDE / 2, top + SIDE / 2 + 8, SIDE / 2 - 26);
        let pixel = |[right, up]: [f64; 2]| {
            let along = |own: f64| (own / reach * f64::from(arm - 18)).round() as i32;
            (x + along(right), y - along(up))
        };
        *out += &svg_text(x, top + 18, "text-anchor=\"middle\"", &self.title);
        let _ = writeln!(
            out,
            "<path d=\"M{} {y}h{2}M{x} {}v{2}\" stroke=\"#dddddd\"/>",
            x - arm,
            y - arm,
            2 * arm
        );
        for (x, y) in self.others.iter().copied().map(pixel) {
            let _ = writeln!(out, "<circle cx=\"{x}\" cy=\"{y}\" r=\"2.5\" fill=\"#aaaaaa\"/>");
        }
        for (place, label) in &self.points {
            let ((x, y), name) = (pixel(*place), svg_escaped(label));
            let _ = writeln!(
                out,
                "<circle cx=\"{x}\" cy=\"{y}\" r=\"5\" fill=\"{colour}\"><title>{name}</title></circle>"
            );
            if self.points.len() <= MAX_LABELS {
                *out += &svg_text(x, y - 9, "text-anchor=\"middle\" font-size=\"10\"", label);
            }
        }
    }
}

/// What the axes of points mean.
pub fn axes(base: &Base) -> &'static str {
    match second_root(base) {
        Some(_) => {
            "Across is a value, and up is the same at another root of the base's polynomial."
        }
        None => "Across is a value's real part, and up its imaginary part.",
    }
}

/// The first panel has the digits.
pub fn plane(title: &str, note: &str, panels: &[Panel]) -> String {
    let (columns, rows) =
        (panels.len().clamp(2, COLUMNS) as i32, panels.len().div_ceil(COLUMNS) as i32);
    let (width, height) = (SIDE * columns, HEADING + SIDE * rows);
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"sans-serif\" font-size=\"13\" fill=\"#222222\">\n{PLANE_MARK}\n<title>{}</title>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#ffffff\"/>\n",
        svg_escaped(title)
    );
    out += &(svg_text(16, 24, "font-size=\"16\" font-weight=\"bold\"", title)
        + &svg_text(16, 44, "fill=\"#666666\"", note));
    for (index, panel) in panels.iter().enumerate() {
        let corner = [SIDE * (index % COLUMNS) as i32, HEADING + SIDE * (index / COLUMNS) as i32];
        panel.draw(&mut out, corner, if index == 0 { "#1f5fa8" } else { "#c0392b" });
    }
    sealed(out + &format!("<!-- seal: {BLANK_SEAL} -->\n</svg>\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_lies_at_its_value_and_text_stays_text() {
        let place =
            |base, coordinates: &[Digit]| Panel::place(&Base::parse(base).unwrap(), coordinates, 2);
        assert_eq!([place("-1+i", &[4, 2]), place("3", &[1])], [[1.0, 1.0], [0.5, 0.0]]);
        assert_eq!(place("sqrt(2)", &[0, 2]), [2f64.sqrt(), -(2f64.sqrt())]);
        let wide =
            Panel::of_integers("<b>".into(), Alphabet::new(-1, 1), Alphabet::new(0, 1 << 80));
        let picture = plane("a & b", "", &[wide]);
        assert_eq!(picture.matches("<circle").count(), 3 + MAX_INTEGERS as usize);
        assert!(picture.contains("&lt;b&gt;") && picture.contains("a &amp; b"));
    }
}
