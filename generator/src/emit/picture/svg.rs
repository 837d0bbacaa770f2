//! The picture as SVG. A cell is a column of boxes, and its wires run in lanes to their right.
//! Each end of a wire has a height of its own on its box's side.

use super::{Arrow, Picture, position};

/// A letter's width in a box, and on a wire. All lengths are pixels.
const LETTER: i32 = 8;
const SMALL_LETTER: i32 = 7;
const LINE: i32 = 16;
const LANE: i32 = 10;
const ROW_GAP: i32 = 26;
const MARGIN: i32 = 12;
const BLACK: &str = "#333333";
const RED: &str = "#c0392b";

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// Where a wire leaves and arrives, each a side and a slot on it.
struct WirePath {
    wire: Arrow,
    label: String,
    ends: [(Side, i32); 2],
    lane: i32,
}

struct Geometry {
    /// Each box's top and height.
    rows: Vec<(i32, i32)>,
    /// Each box's slots on either side.
    slots: Vec<[i32; 2]>,
    routes: Vec<WirePath>,
    box_width: i32,
    /// The room for labels on either side of the boxes.
    labels: [i32; 2],
    /// From one cell to the next.
    pitch: i32,
}

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

pub fn text(x: i32, y: i32, attributes: &str, words: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y}\" {attributes}>{}</text>\n", escaped(words))
}

fn label(x: i32, y: i32, side: Side, colour: &str, words: &str) -> String {
    let (x, anchor) = if side == Side::Left { (x - 10, "end") } else { (x + 10, "start") };
    text(x, y - 4, &format!("font-size=\"11\" fill=\"{colour}\" text-anchor=\"{anchor}\""), words)
}

fn arrow(path: &str, colour: &str) -> String {
    let head = if colour == RED { "red" } else { "black" };
    format!("<path d=\"{path}\" fill=\"none\" stroke=\"{colour}\" marker-end=\"url(#{head})\"/>\n")
}

fn is_straight(wire: &Arrow) -> bool {
    wire.shift == 0 && wire.to == wire.from + 1
}

impl WirePath {
    /// The words at either end. A wire that passes a neighbour is drawn as two stubs.
    fn labels(&self) -> [String; 2] {
        let Self { wire: Arrow { shift, .. }, label, .. } = self;
        match shift.abs() {
            0 | 1 => [label.clone(), label.clone()],
            _ => [format!("{label} to {:+}", -shift), format!("{label} from {shift:+}")],
        }
    }
}

impl Geometry {
    fn of(picture: &Picture, top: i32) -> Self {
        let mut slots = vec![[0; 2]; picture.boxes.len()];
        let route = |(wire, names): (&Arrow, &Vec<String>)| {
            // Higher positions are on the left.
            let sides = match wire.shift.signum() {
                0 => [Side::Right, Side::Right],
                1 => [Side::Right, Side::Left],
                _ => [Side::Left, Side::Right],
            };
            WirePath {
                wire: *wire,
                label: names.join(","),
                ends: sides.map(|side| (side, 0)),
                lane: 0,
            }
        };
        let mut routes: Vec<_> =
            picture.wires.iter().filter(|(wire, _)| !is_straight(wire)).map(route).collect();
        // Short wires take the inner lanes and slots, so that few wires cross.
        routes.sort_by_key(|route| (route.wire.shift != 0, route.wire.to - route.wire.from));
        let mut labels = [MARGIN; 2];
        let mut take = |route: &mut WirePath, end: usize| {
            let (shape, side) = ([route.wire.from, route.wire.to][end], route.ends[end].0 as usize);
            route.ends[end].1 = slots[shape][side];
            slots[shape][side] += 1;
            labels[side] = labels[side].max(route.labels()[end].len() as i32 * SMALL_LETTER + 18);
        };
        routes.iter_mut().for_each(|route| take(route, 1));
        routes.iter_mut().rev().for_each(|route| take(route, 0));

        let mut lanes: Vec<Vec<Arrow>> = Vec::new();
        for route in routes.iter_mut().filter(|route| route.wire.shift.abs() <= 1) {
            let wire = route.wire;
            let apart = |other: &Arrow| other.to < wire.from || wire.to < other.from;
            let free = lanes.iter().position(|lane| lane.iter().all(apart)).unwrap_or(lanes.len());
            lanes.resize(lanes.len().max(free + 1), Vec::new());
            lanes[free].push(wire);
            route.lane = free as i32;
        }
        let mut rows = Vec::new();
        let mut top = top;
        for (shape, slots) in picture.boxes.iter().zip(&slots) {
            let height = LINE * slots[0].max(slots[1]).max(shape.lines.len() as i32) + 12;
            rows.push((top, height));
            top += height + ROW_GAP;
        }
        let longest = picture.boxes.iter().flat_map(|shape| &shape.lines).map(String::len).max();
        let box_width = longest.unwrap_or(0) as i32 * LETTER + 16;
        let pitch = labels[0] + box_width + labels[1] + LANE * (lanes.len() as i32 + 1);
        Self { rows, slots, routes, box_width, labels, pitch }
    }

    fn end(&self, shape: usize, (side, slot): (Side, i32)) -> (i32, i32) {
        let (top, height) = self.rows[shape];
        let first = top + (height - LINE * (self.slots[shape][side as usize] - 1)) / 2;
        let y = first + LINE * slot;
        // The left side is a quarter line off, so that wires from neighbours never run along ours.
        if side == Side::Left { (0, y + LINE / 4) } else { (self.box_width, y) }
    }

    /// A wire that ends in the cell whose boxes begin at x = 0.
    fn wire(&self, route: &WirePath) -> String {
        let WirePath { wire, ends, .. } = route;
        let ((x0, y0), (x1, y1)) = (self.end(wire.from, ends[0]), self.end(wire.to, ends[1]));
        let colour = if wire.shift == 0 { BLACK } else { RED };
        let [leaving, arriving] = route.labels();
        let out = label(x0, y0, ends[0].0, colour, &leaving)
            + &label(x1, y1, ends[1].0, colour, &arriving);
        if wire.shift.abs() > 1 {
            let stub =
                |side| if side == Side::Left { 6 - self.labels[0] } else { self.labels[1] - 6 };
            let (away, back) = (stub(ends[0].0), stub(ends[1].0));
            return out
                + &arrow(&format!("M{x0} {y0}h{away}"), colour)
                + &arrow(&format!("M{} {y1}H{x1}", x1 + back), colour);
        }
        let lane = self.box_width + self.labels[1] + LANE * route.lane;
        let (x0, lane) = (x0 - wire.shift * self.pitch, lane - wire.shift.max(0) * self.pitch);
        out + &arrow(&format!("M{x0} {y0}H{lane}V{y1}H{x1}"), colour)
    }
}

impl Picture {
    pub fn svg(&self) -> String {
        let heading = 44 + 18 * self.notes.len() as i32;
        let layout = Geometry::of(self, heading + 36);
        let Geometry { pitch, box_width, labels, .. } = layout;
        let longest = self.notes.iter().map(String::len).fold(self.title.len() * 3 / 2, usize::max);
        let width = (3 * pitch).max(longest as i32 * SMALL_LETTER) + 2 * MARGIN;
        let height = layout.rows.last().map_or(0, |(top, height)| top + height) + 2 * MARGIN;
        let left = (width - 3 * pitch) / 2;
        let mut out = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\">\n\
             <!-- Generated by {}. -->\n<title>{}</title>\n<defs>\n",
            self.generator,
            escaped(&self.title),
        );
        for (name, colour) in [("black", BLACK), ("red", RED)] {
            out += &format!(
                "<marker id=\"{name}\" markerWidth=\"8\" markerHeight=\"6\" refX=\"8\" refY=\"3\" orient=\"auto\">\
                 <path d=\"M0 0L8 3L0 6z\" fill=\"{colour}\"/></marker>\n"
            );
        }
        let row = format!("x=\"{left}\" y=\"0\" width=\"{}\" height=\"{height}\"", 3 * pitch);
        out += &format!(
            "<clipPath id=\"row\"><rect {row}/></clipPath>\n{}</defs>\n",
            self.cell(&layout)
        );
        out += &format!("<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n");
        out += &text(MARGIN, 26, "font-size=\"17\" font-weight=\"bold\"", &self.title);
        for (index, note) in self.notes.iter().enumerate() {
            out += &text(MARGIN, 46 + 18 * index as i32, "font-size=\"12\"", note);
        }
        let boxes = |cell: i32| left + (1 - cell) * pitch + labels[0];
        out += &format!(
            "<rect x=\"{}\" y=\"{heading}\" width=\"{pitch}\" height=\"{}\" rx=\"8\" fill=\"#eaf1fb\"/>\n",
            left + pitch,
            height - heading - MARGIN,
        );
        for cell in [1, 0, -1] {
            let style = "font-size=\"14\" font-weight=\"bold\" text-anchor=\"middle\"";
            let name = format!("position {}", position(cell));
            out += &text(boxes(cell) + box_width / 2, heading + 22, style, &name);
        }
        // Of the two outermost cells, only the wires that reach into view show.
        out += "<g clip-path=\"url(#row)\">\n";
        for cell in -2..=2 {
            out += &format!("<use xlink:href=\"#cell\" x=\"{}\"/>\n", boxes(cell));
        }
        out + "</g>\n</svg>\n"
    }

    fn cell(&self, layout: &Geometry) -> String {
        let width = layout.box_width;
        let mut out = String::from("<g id=\"cell\" font-family=\"monospace\">\n");
        for (shape, &(top, height)) in self.boxes.iter().zip(&layout.rows) {
            let (round, fill) = if shape.is_port { (12, "#fff3cf") } else { (2, "white") };
            out += &format!(
                "<rect y=\"{top}\" width=\"{width}\" height=\"{height}\" rx=\"{round}\" fill=\"{fill}\" stroke=\"{BLACK}\"/>\n"
            );
            let first = top + (height - LINE * shape.lines.len() as i32) / 2 + 12;
            for (index, line) in shape.lines.iter().enumerate() {
                let style = "font-size=\"13\" text-anchor=\"middle\"";
                out += &text(width / 2, first + LINE * index as i32, style, line.trim());
            }
        }
        for (wire, names) in self.wires.iter().filter(|(wire, _)| is_straight(wire)) {
            let below = layout.rows[wire.to].0;
            out += &arrow(&format!("M{} {}V{below}", width / 2, below - ROW_GAP), BLACK);
            out += &label(width / 2, below - 6, Side::Right, BLACK, &names.join(","));
        }
        out.extend(layout.routes.iter().map(|route| layout.wire(route)));
        out + "</g>\n"
    }
}
