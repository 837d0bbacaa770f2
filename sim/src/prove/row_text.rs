//! The Verilog around a cell, in each version that a manifest can name. It is written here a second time,
//! apart from the code that builds rows, so that a stored design stays provable whatever becomes of
//! that. A released version's tokens never change; its layout does not matter.

use carryfree_generator::internal::{
    Code, Control, Interface, LinkRecord, PortExt, Row, Version, given_way,
};
use carryfree_generator::{Port, Result};

/// The cells of each group but the last.
pub fn group_size(row: &Row) -> usize {
    let offsets = row.links.iter().flat_map(|link| &link.from).map(|from| from.unsigned_abs());
    offsets.chain([row.below, row.above, 63]).max().unwrap_or(0) as usize + 1
}

/// The group module and the top module.
pub fn row_text(module: &str, interface: &Interface, row: &Row) -> Result<String> {
    match row.version {
        Version::FIRST | Version::LONG_ROW => {
            let (z, is_long) = (&interface.outputs()[0], row.version == Version::LONG_ROW);
            let known = KnownRow { module, interface, row, z, group: group_size(row), is_long };
            Ok(known.group() + &giving_way(module, &known.top()))
        }
        later => Err(later.unknown("the row")),
    }
}

struct KnownRow<'a> {
    module: &'a str,
    interface: &'a Interface,
    row: &'a Row,
    z: &'a Port,
    group: usize,
    is_long: bool,
}

/// In the top module, whatever else has its name gets another. A name after a dot is the group's.
fn giving_way(module: &str, top: &str) -> String {
    let mut text = String::new();
    let in_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    for piece in top.split_inclusive(|letter| !in_word(letter)) {
        let word = piece.trim_end_matches(|letter| !in_word(letter));
        let hides = word == module && !text.ends_with(['.', '\'']) && text != "module ";
        text += &if hides { given_way(word) + &piece[word.len()..] } else { piece.into() };
    }
    text
}

/// The bits of a link that leave a group at one end.
struct Passage<'a> {
    link: &'a LinkRecord,
    upward: bool,
    cells: usize,
    bits: usize,
    /// The group's input and output, and the top module's vector.
    names: [String; 3],
}

fn passages(link: &LinkRecord) -> impl Iterator<Item = Passage<'_>> {
    let ends = [(true, ["below", "top", "up"]), (false, ["above", "bottom", "down"])];
    ends.into_iter().filter_map(|(upward, endings)| {
        let offsets = link.from.iter().filter(|&&offset| (offset < 0) == upward);
        let cells = offsets.map(|offset| offset.unsigned_abs() as usize).max()?;
        let names = endings.map(|ending| format!("{}_{ending}", link.name));
        Some(Passage { link, upward, cells, bits: cells * link.bits, names })
    })
}

fn times(bits: usize, count: &str) -> String {
    match bits {
        1 => count.into(),
        _ if count.contains('+') => format!("{bits}*({count})"),
        _ => format!("{bits}*{count}"),
    }
}

fn range(bits: usize, count: &str) -> String {
    format!("[{}-1:0]", times(bits, count))
}

fn part(vector: &str, index: &str, bits: usize) -> String {
    if bits == 1 {
        format!("{vector}[{index}]")
    } else {
        format!("{vector}[{} +: {bits}]", times(bits, index))
    }
}

fn literal(copies: usize, bits: usize, value: u128) -> String {
    let one =
        if bits <= 8 { format!("{bits}'b{value:0bits$b}") } else { format!("{bits}'h{value:x}") };
    if copies == 1 { one } else { format!("{{{copies}{{{one}}}}}") }
}

fn zeros(copies: usize, port: &Port) -> String {
    literal(copies, port.digit_bits(), port.code().map_or(0, Code::zero))
}

fn joined(parts: [Option<String>; 3]) -> String {
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    if let [only] = &parts[..] { only.clone() } else { format!("{{{}}}", parts.join(", ")) }
}

fn beyond(extra: usize) -> String {
    if extra == 0 { "N".into() } else { format!("N+{extra}") }
}

impl KnownRow<'_> {
    fn inputs(&self, digits: &str) -> Vec<String> {
        let controls =
            self.interface.controls.iter().map(|control| format!("input wire {control}"));
        let operand =
            |port: &Port| format!("input wire {} {}", range(port.digit_bits(), digits), port.name);
        controls.chain(self.interface.inputs().iter().map(operand)).collect()
    }

    fn group(&self) -> String {
        let (Self { module, interface, row, group, .. }, z, bits) =
            (self, &self.z.name, self.z.digit_bits());
        let (whole, kind) =
            (range(bits, "CELLS"), if interface.accumulates() { "reg" } else { "wire" });
        let mut ports = self.inputs("CELLS");
        ports.push(format!("output {kind} {whole} {z}"));
        let mut body = match bits {
            _ if interface.accumulates() => format!(
                "localparam {whole} ZEROS = {{CELLS{{{}}}}};
                 wire {whole} y = clear ? ZEROS : {z};
                 wire {whole} total;
                 always @(posedge clk) begin if (rst) {z} <= ZEROS; else if (en) {z} <= total; end\n",
                zeros(1, self.z)
            ),
            _ if bits == 1 || self.is_long => format!("wire {whole} total; assign {z} = total;\n"),
            _ => format!("wire {whole} total; assign {z} = {{total[{bits}*CELLS-1:1], total[0]}};\n"),
        };
        let control = |control| match control {
            Control::Subtract => ".sub(j >= PAD_LOW && j < CELLS - PAD_HIGH ? sub : 1'b0)".into(),
            _ => format!(".{control}({control})"),
        };
        let pin = |name: &str, vector: &str, bits| format!(".{name}({})", part(vector, "j", bits));
        let mut pins: Vec<_> = interface.cell_controls().map(control).collect();
        pins.extend(
            interface.inputs().iter().map(|port| pin(&port.name, &port.name, port.digit_bits())),
        );
        pins.extend(interface.accumulates().then(|| pin("y", "y", bits)));
        pins.push(pin(z, "total", bits));
        for link in &row.links {
            let name =
                format!("{}{}", if link.from.is_empty() { "unused_" } else { "" }, link.name);
            body += &format!("wire {} {name};\n", range(link.bits, "CELLS"));
            for passage in passages(link) {
                let ([input, output, _], top) = (&passage.names, passage.bits - 1);
                ports.push(format!("input wire [{top}:0] {input}, output wire [{top}:0] {output}"));
                body += &passage.shifts();
            }
            pins.push(pin(&link.name, &name, link.bits));
            pins.extend(
                link.from.iter().map(|&from| pin(&link.input(from), &link.input(from), link.bits)),
            );
        }
        let pads = match interface.has(Control::Subtract) {
            true => ", parameter integer PAD_LOW = 0, parameter integer PAD_HIGH = 0",
            false => "",
        };
        let (cell, ports, pins) = (&row.cell, ports.join(", "), pins.join(", "));
        format!(
            "module {module}_group #(parameter integer CELLS = {group}{pads}) ({ports});
             {body} genvar j;
             generate for (j = 0; j < CELLS; j = j + 1) begin : g_cell {cell} u_cell ({pins}); end endgenerate
             endmodule\n"
        )
    }

    fn top(&self) -> String {
        let (Self { module, interface, row, group, .. }, z, bits) =
            (self, &self.z.name, self.z.digit_bits());
        let (below, above, width) = (row.below as usize, row.above as usize, interface.width());
        let mut ports = self.inputs("N");
        ports.push(format!("output wire {} {z}", range(bits, &beyond(self.z.digits - width))));
        let mut body = String::new();
        for port @ Port { name, .. } in interface.inputs() {
            let pad = |cells| (cells > 0).then(|| zeros(cells, port));
            let padded = joined([pad(above), Some(name.clone()), pad(below)]);
            body += &format!("wire {} {name}_row = {padded};\n", range(port.digit_bits(), "CELLS"));
        }
        let kind = if self.is_long { "reg" } else { "wire" };
        body += &format!("{kind} {} {z}_row;\n", range(bits, "CELLS"));
        let low = below.saturating_add_signed(self.z.lowest as isize);
        let dropped = [("high", below + width + above - self.z.digits - low), ("low", low)];
        let [high, low] = dropped.map(|(end, cells)| {
            (cells > 0).then(|| {
                body += &format!("wire [{}:0] unused_{z}_{end};\n", cells * bits - 1);
                format!("unused_{z}_{end}")
            })
        });
        body += &format!("assign {} = {z}_row;\n", joined([high, Some(z.clone()), low]));
        let mut pins: Vec<_> =
            interface.controls.iter().map(|control| format!(".{control}({control})")).collect();
        let mut part_given = String::new();
        for port @ Port { name, .. } in &interface.ports {
            let [first, size] = ["FIRST", "SIZE"].map(|cells| times(port.digit_bits(), cells));
            let mut joined = format!("{name}_row[{first} +: {size}]");
            if self.is_long && name == z {
                part_given =
                    format!("wire [{size}-1:0] {z}_part;
                     always @* begin : gather reg [{size}-1:0] {z}_copy; {z}_copy = {z}_part; {joined} = {z}_copy; end");
                joined = format!("{z}_part");
            }
            pins.push(format!(".{name}({joined})"));
        }
        for passage in row.links.iter().flat_map(passages) {
            let ([input, output, chain], bits) = (&passage.names, passage.bits);
            let (from, to) = if passage.upward { ("g", "g+1") } else { ("g+1", "g") };
            pins.push(format!(
                ".{input}({}), .{output}({})",
                part(chain, from, bits),
                part(chain, to, bits)
            ));
            body += &passage.chain();
        }
        let pads = match interface.has(Control::Subtract) {
            true => format!(
                ", .PAD_LOW(g == 0 ? {below} : 0), .PAD_HIGH(g == GROUPS - 1 ? {above} : 0)"
            ),
            false => String::new(),
        };
        let (cells, ports, pins) = (beyond(below + above), ports.join(", "), pins.join(", "));
        format!(
            "module {module} #(parameter integer N = {width}) ({ports});
             localparam integer CELLS = {cells};
             localparam integer GROUP = {group};
             localparam integer GROUPS = CELLS < GROUP ? 1 : CELLS / GROUP;
             {body} genvar g;
             generate for (g = 0; g < GROUPS; g = g + 1) begin : g_group
               localparam integer FIRST = GROUP * g;
               localparam integer SIZE = g == GROUPS - 1 ? CELLS - FIRST : GROUP;
               {part_given} {module}_group #(.CELLS(SIZE){pads}) u_group ({pins});
             end endgenerate
             endmodule\n"
        )
    }
}

impl Passage<'_> {
    /// In a group: what each cell reads from this side, and what leaves by the other.
    fn shifts(&self) -> String {
        let Self { link, upward, bits: all, names: [input, output, _], .. } = self;
        let (name, end, whole) = (&link.name, times(link.bits, "CELLS"), range(link.bits, "CELLS"));
        let shifted = |&offset: &i32| {
            let moved = link.bits * offset.unsigned_abs() as usize;
            let outside = match upward {
                _ if moved == *all => input.clone(),
                true => format!("{input}[{}:{}]", all - 1, all - moved),
                false => format!("{input}[{}:0]", moved - 1),
            };
            let parts = match upward {
                true => format!("{name}[{end}-{}:0], {outside}", moved + 1),
                false => format!("{outside}, {name}[{end}-1:{moved}]"),
            };
            format!("wire {whole} {} = {{{parts}}};\n", link.input(offset))
        };
        let edge = if *upward { format!("{end}-1 -: {all}") } else { format!("{}:0", all - 1) };
        let shifts: String =
            link.from.iter().filter(|&&offset| (offset < 0) == *upward).map(shifted).collect();
        format!("{shifts}assign {output} = {name}[{edge}];\n")
    }

    /// In the top module: the vector between groups, and its two ends.
    fn chain(&self) -> String {
        let Self { link, upward, cells, bits, names: [_, _, name] } = self;
        let bottom =
            if *bits == 1 { format!("{name}[0]") } else { format!("{name}[{}:0]", bits - 1) };
        let top = part(name, "GROUPS", *bits);
        let (start, end) = if *upward { (bottom, top) } else { (top, bottom) };
        let whole = if *bits == 1 { "[GROUPS:0]".into() } else { range(*bits, "GROUPS+1") };
        let idle = literal(*cells, link.bits, link.idle as u128);
        format!(
            "wire {whole} {name}; assign {start} = {idle}; wire [{}:0] unused_{name} = {end};\n",
            bits - 1
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use carryfree_generator::Op;
    use carryfree_generator::internal::ManifestExt;

    use crate::prove::text;
    use crate::testing::design;
    use carryfree_tools::Source;

    #[test]
    fn the_rows_that_are_built_have_the_tokens_of_their_version() {
        for design in [Op::Add, Op::AddSub, Op::Neg, Op::Accumulate].map(design) {
            let (manifest, verilog) = (design.manifest(), design.verilog());
            let (interface, mut row) =
                (manifest.interface().unwrap(), manifest.row().unwrap().clone());
            let known = row_text("m", &interface, &row).unwrap();
            let check = |text: String| {
                text::check(&known, "m_cell", &[Source { name: "m.v".into(), text }])
            };
            assert_eq!(check(verilog.into()), Ok(()), "a row that changes needs a new version");
            assert!(
                check(verilog.replace("GROUP * g", "GROUP + g"))
                    .unwrap_err()
                    .starts_with("the row was changed")
            );
            row.version = Version(99);
            assert!(row_text("m", &interface, &row).is_err());
        }
    }
}
