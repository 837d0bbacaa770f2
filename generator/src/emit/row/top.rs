//! The top module: it pads the operands, and joins the groups.

use super::{
    Crossing, Layout, assignment, group_cells, list, literal, range, repeated, times, zero_digit,
};

pub(super) fn module(layout: &Layout) -> String {
    let mut parts = vec![header(layout) + &sizes(layout), digits(layout)];
    let chains: String = layout.crossings().map(chain).collect();
    if !chains.is_empty() {
        let about = "Links between groups. Beyond the row's ends they are those of endless zeros.";
        parts.push(format!("  // {about}\n{chains}"));
    }
    parts.push(groups(layout));
    parts.join("\n") + "endmodule\n"
}

/// `N` plus a constant.
fn beyond_width(extra: i64, gap: &str) -> String {
    match extra {
        0 => "N".to_owned(),
        1.. => format!("N{gap}+{gap}{extra}"),
        _ => format!("N{gap}-{gap}{}", -extra),
    }
}

fn extra_digits(layout: &Layout) -> i64 {
    layout.result.digits as i64 - layout.operands[0].digits as i64
}

fn header(layout: &Layout) -> String {
    let result = layout.result;
    let mut ports = layout.inputs("N");
    let digits = beyond_width(extra_digits(layout), "");
    ports.push(format!("output wire {} {}", range(result.digit_bits(), &digits), result.name));
    format!(
        "// The top module, for operands of N digits.\n\
         module {} #(\n  parameter integer N = {}\n) (\n{}\n);\n",
        layout.manifest.module,
        layout.operands[0].digits,
        list(2, &ports)
    )
}

fn sizes(layout: &Layout) -> String {
    let (below, above) = (layout.row.below, layout.row.above);
    format!(
        "  localparam integer CELLS = {};  // {below} below the operands, and {above} above
  localparam integer GROUP = {};  // the last group also takes the remainder
  localparam integer GROUPS = CELLS < GROUP ? 1 : CELLS / GROUP;
",
        beyond_width(i64::from(below) + i64::from(above), " "),
        group_cells(layout.row)
    )
}

fn joined(parts: impl IntoIterator<Item = Option<String>>) -> String {
    let parts: Vec<_> = parts.into_iter().flatten().collect();
    if let [only] = &parts[..] { only.clone() } else { format!("{{{}}}", parts.join(", ")) }
}

fn digits(layout: &Layout) -> String {
    let (below, above) = (layout.row.below, layout.row.above);
    let mut text = String::from("  // One digit for each cell; operands are padded with zeros.\n");
    for port in &layout.operands {
        let pad = |cells: u32| (cells > 0).then(|| repeated(cells as usize, zero_digit(port)));
        let left = format!("wire {} {}_row", range(port.digit_bits(), "CELLS"), port.name);
        text += &assignment(&left, &joined([pad(above), Some(port.name.clone()), pad(below)]));
    }
    let (z, bits) = (&layout.result.name, layout.result.digit_bits());
    text += &format!("  wire {} {z}_row;\n", range(bits, "CELLS"));
    let lowest = i64::from(layout.result.lowest);
    let dropped = [
        ("high", i64::from(above) - extra_digits(layout) - lowest),
        ("low", i64::from(below) + lowest),
    ];
    let [high, low] = dropped.map(|(end, cells)| {
        (cells > 0).then(|| {
            text += &format!("  wire [{}:0] unused_{z}_{end};\n", cells as usize * bits - 1);
            format!("unused_{z}_{end}")
        })
    });
    let left = format!("assign {}", joined([high, Some(z.clone()), low]));
    text + &assignment(&left, &format!("{z}_row"))
}

fn slice(crossing: Crossing, gap: &str) -> String {
    match (crossing.chain(), crossing.bits()) {
        (name, 1) => format!("{name}[{gap}]"),
        (name, bits) if gap == "0" => format!("{name}[{}:0]", bits - 1),
        (name, bits) => format!("{name}[{} +: {bits}]", times(bits, gap)),
    }
}

fn chain(crossing: Crossing) -> String {
    let (name, bits, link) = (crossing.chain(), crossing.bits(), crossing.link);
    let (start, end) = if crossing.upward { ("0", "GROUPS") } else { ("GROUPS", "0") };
    let idle = repeated(crossing.cells, literal(link.bits, link.idle as u128));
    let whole = if bits == 1 { "[GROUPS:0]".to_owned() } else { range(bits, "GROUPS+1") };
    format!("  wire {whole} {name};\n")
        + &assignment(&format!("assign {}", slice(crossing, start)), &idle)
        + &assignment(&format!("wire [{}:0] unused_{name}", bits - 1), &slice(crossing, end))
}

fn groups(layout: &Layout) -> String {
    let mut parameters = vec![".CELLS(SIZE)".to_owned()];
    if layout.has_sub() {
        parameters.push(format!(".PAD_LOW(g == 0 ? {} : 0)", layout.row.below));
        parameters.push(format!(".PAD_HIGH(g == GROUPS - 1 ? {} : 0)", layout.row.above));
    }
    let controls = layout.manifest.controls.iter();
    let mut pins: Vec<_> = controls.map(|control| format!(".{control}({control})")).collect();
    for port in layout.operands.iter().chain([&layout.result]) {
        let (name, bits) = (&port.name, port.digit_bits());
        let (first, size) = (times(bits, "FIRST"), times(bits, "SIZE"));
        pins.push(format!(".{name}({name}_row[{first} +: {size}])"));
    }
    for crossing in layout.crossings() {
        let (from, to) = if crossing.upward { ("g", "g+1") } else { ("g+1", "g") };
        pins.push(format!(".{}({})", crossing.input(), slice(crossing, from)));
        pins.push(format!(".{}({})", crossing.output(), slice(crossing, to)));
    }
    format!(
        "  genvar g;
  generate
    for (g = 0; g < GROUPS; g = g + 1) begin : g_group
      localparam integer FIRST = GROUP * g;
      localparam integer SIZE = g == GROUPS - 1 ? CELLS - FIRST : GROUP;

      {}_group #(
{}
      ) u_group (
{}
      );
    end
  endgenerate
",
        layout.manifest.module,
        list(8, &parameters),
        list(8, &pins)
    )
}
