//! A datapath's heaps as dot diagrams, in SVG: one column of dots for each place, level under level.

use super::svg::{escaped, text};
use crate::datapath::{DotDiagram, DotKind, DotLevel};
use crate::emit::Datasheet;

/// From one dot to the next. All lengths are pixels.
const PITCH: i32 = 14;
const MARGIN: i32 = 20;
/// The room for a level's caption, on the left.
const CAPTION: i32 = 110;
const LEAST_WIDTH: i32 = 720;
/// A taller column is cut short, and has its height written under it.
const MAX_HEIGHT: usize = 36;
/// Diagrams are drawn until they have this many dots, and the rest are counted.
const MAX_DOTS: usize = 60_000;

/// In the order of [`DotKind`], with colours that the colour-blind can tell apart.
const MARKS: [(&str, &str); 5] = [
    ("bit", r##"<circle id="bit" r="3.6" fill="#333"/>"##),
    ("inverted", r##"<circle id="inverted" r="3" fill="#fff" stroke="#333" stroke-width="1.3"/>"##),
    (
        "constant",
        r##"<text id="constant" y="4" text-anchor="middle" font-size="11" font-weight="bold">1</text>"##,
    ),
    ("sum", r##"<circle id="sum" r="3.6" fill="#0072b2"/>"##),
    ("carry", r##"<path id="carry" d="M0 -4.4L4.4 0L0 4.4L-4.4 0z" fill="#d55e00"/>"##),
];
const FULL: &str = "#e4e4e4";
const HALF: &str = "#ffeeaa";

fn dot(name: &str, x: i32, y: i32) -> String {
    format!("<use xlink:href=\"#{name}\" x=\"{x}\" y=\"{y}\"/>\n")
}

/// Around the dots of one counter.
fn frame(x: i32, y: i32, dots: usize, fill: &str) -> String {
    let (x, y, height) = (x - 6, y - 6, dots as i32 * PITCH - 2);
    format!(
        "<rect x=\"{x}\" y=\"{y}\" width=\"12\" height=\"{height}\" rx=\"5\" fill=\"{fill}\" stroke=\"#999\" stroke-width=\"0.6\"/>\n"
    )
}

fn height(groups: &[Vec<DotKind>]) -> usize {
    groups.iter().map(Vec::len).sum()
}

#[derive(Default)]
struct Canvas {
    body: String,
    /// Where the last thing went.
    y: i32,
    width: i32,
    dots: usize,
}

impl Canvas {
    fn line(&mut self, attributes: &str, words: &str, step: i32) {
        self.y += step;
        self.width = self.width.max(2 * MARGIN + 9 * words.len() as i32);
        self.body += &text(MARGIN, self.y, attributes, words);
    }

    fn legend(&mut self) {
        self.y += 26;
        let mut x = MARGIN + 6;
        let marks = MARKS.iter().map(|mark| (mark.0, None));
        for (words, fill) in marks.chain([("full adder", Some(FULL)), ("half adder", Some(HALF))]) {
            self.body +=
                &fill.map_or(dot(words, x, self.y - 4), |fill| frame(x, self.y - 4, 1, fill));
            self.body += &text(x + 11, self.y, "", words);
            x += 38 + 7 * words.len() as i32;
        }
    }

    fn level(&mut self, level: &DotLevel, x: &dyn Fn(usize) -> i32) {
        for (place, groups) in level.iter().enumerate() {
            let (x, mut row) = (x(place), 0);
            for group in groups {
                let y = self.y + row as i32 * PITCH;
                if row + group.len() > MAX_HEIGHT {
                    let turned = format!(
                        "font-size=\"10\" text-anchor=\"end\" transform=\"rotate(-90 {x} {y})\""
                    );
                    self.body += &text(x + 3, y + 3, &turned, &height(groups).to_string());
                    break;
                }
                self.body.extend(
                    (group.len() > 1).then(|| {
                        frame(x, y, group.len(), if group.len() > 2 { FULL } else { HALF })
                    }),
                );
                self.body.extend(
                    (0..)
                        .zip(group)
                        .map(|(below, kind)| dot(MARKS[*kind as usize].0, x, y + below * PITCH)),
                );
                row += group.len();
            }
            self.dots += row;
        }
    }

    fn diagram(&mut self, diagram: &DotDiagram) {
        let places = diagram.levels[0].len();
        let x = |place: usize| MARGIN + CAPTION + (places - 1 - place) as i32 * PITCH;
        self.width = self.width.max(x(0) + MARGIN);
        self.line("font-weight=\"bold\"", &diagram.title, 40);
        self.y += 20;
        for place in (0..places).step_by(4) {
            self.body += &text(
                x(place),
                self.y,
                "font-size=\"10\" text-anchor=\"middle\" fill=\"#666\"",
                &place.to_string(),
            );
        }
        for (number, level) in diagram.levels.iter().enumerate() {
            let tallest = level.iter().map(|groups| height(groups)).max().unwrap_or(0);
            self.body +=
                &format!("<path d=\"M{MARGIN} {}H{}\" stroke=\"#ddd\"/>\n", self.y + 5, x(0) + 8);
            self.line(
                "",
                &if number == 0 { "the heap".into() } else { format!("after level {number}") },
                22,
            );
            self.body += &text(
                MARGIN,
                self.y + 15,
                "font-size=\"11\" fill=\"#666\"",
                &format!("{tallest} high"),
            );
            self.y -= 4;
            self.level(level, &x);
            self.y += tallest.clamp(2, MAX_HEIGHT + 2) as i32 * PITCH - 6;
        }
        self.line("fill=\"#666\"", diagram.end, 24);
    }
}

pub fn dot_diagrams(sheet: &Datasheet, diagrams: &[DotDiagram]) -> String {
    let title = format!("{}: {}", sheet.manifest.module, sheet.title);
    let mut canvas = Canvas { width: LEAST_WIDTH, ..Canvas::default() };
    canvas.line("font-size=\"16\" font-weight=\"bold\"", &title, 30);
    canvas.legend();
    let drawn = diagrams
        .iter()
        .map_while(|diagram| (canvas.dots < MAX_DOTS).then(|| canvas.diagram(diagram)))
        .count();
    match diagrams.len() - drawn {
        _ if diagrams.is_empty() => {
            canvas.line("", "This formula adds nothing, so it has no heap.", 40)
        }
        0 => {}
        more => canvas.line("", &format!("Further heaps, which are not drawn: {more}"), 40),
    }
    let (width, height, marks) =
        (canvas.width, canvas.y + MARGIN, MARKS.map(|mark| mark.1).join("\n"));
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{width}\" \
         height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"13\" fill=\"#222\">\n\
         <!-- Generated by {}. -->\n<title>{}</title>\n<defs>\n{marks}\n</defs>\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}</svg>\n",
        sheet.manifest.generator,
        escaped(&title),
        canvas.body
    )
}
