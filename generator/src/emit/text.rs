//! Lines that stay within 100 columns, however wide the design.

pub const COLUMNS: usize = 100;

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

/// In Verilog.
pub fn comment(out: &mut String, text: &str) {
    comment_after("//", out, text);
}

/// Further lines stand under the text of a label such as `Window:`, or deeper than an indented line.
pub fn comment_after(mark: &str, out: &mut String, text: &str) {
    let label = text
        .split_once(' ')
        .filter(|(first, _)| first.ends_with(':') && first.starts_with(char::is_uppercase));
    let indent = match label {
        Some((_, rest)) => text.len() - rest.trim_start().len(),
        None if text.starts_with(' ') => text.len() - text.trim_start().len() + 2,
        None => 0,
    };
    wrap(out, &format!("{mark} "), &format!("{mark} {:indent$}", ""), text);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_comment_hangs_under_its_label() {
        let mut out = String::new();
        comment(&mut out, &format!("Window:  {}end", "word ".repeat(18)));
        assert_eq!(out, format!("// Window: {}\n//          word end\n", " word".repeat(17)));
    }
}
