//! Lines of Verilog that stay within 100 columns, however wide the design.

const COLUMNS: usize = 100;

/// Appends `text` after `lead`, broken at spaces; further lines begin with `again`.
pub fn wrap(out: &mut String, lead: &str, again: &str, text: &str) {
    let mut line = String::from(lead);
    for (index, word) in text.split(' ').enumerate() {
        if index > 0 && line.len() + 1 + word.len() > COLUMNS {
            *out += line.trim_end();
            out.push('\n');
            line = again.into();
        } else if index > 0 {
            line.push(' ');
        }
        line += word;
    }
    *out += line.trim_end();
    out.push('\n');
}

pub fn statement(out: &mut String, text: &str) {
    wrap(out, "  ", "      ", text);
}

/// Further lines stand under the text of a label such as `Window:`, or deeper than an indented line.
pub fn comment(out: &mut String, text: &str) {
    let label = text
        .split_once(' ')
        .filter(|(first, _)| first.ends_with(':') && first.starts_with(char::is_uppercase));
    let indent = match label {
        Some((_, rest)) => text.len() - rest.trim_start().len(),
        None if text.starts_with(' ') => text.len() - text.trim_start().len() + 2,
        None => 0,
    };
    wrap(out, "// ", &format!("// {:indent$}", ""), text);
}

/// The range in a declaration, with its space; nothing for a single bit.
pub fn range(bits: usize) -> String {
    if bits == 1 { String::new() } else { format!("[{}:0] ", bits - 1) }
}

/// A module's first lines. Each port is a direction, a width and a name.
pub fn module(out: &mut String, name: &str, ports: &[(&str, usize, String)]) {
    let column = ports.iter().map(|port| range(port.1).len()).max().unwrap_or(0);
    let line = |(direction, bits, name): &(&str, usize, String)| {
        format!("  {direction:6} wire {:column$}{name}", range(*bits))
    };
    *out += &format!(
        "module {name} (\n{}\n);\n",
        ports.iter().map(line).collect::<Vec<_>>().join(",\n")
    );
}
