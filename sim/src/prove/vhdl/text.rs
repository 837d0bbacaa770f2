//! What is checked of the VHDL's text, and what is mended in the Verilog that GHDL makes of it.

use carryfree_tools::Source;

/// Synthesis passes over these, or reads them otherwise than a simulator does.
const SIMULATOR_ONLY: [&str; 5] = ["after", "wait", "transport", "postponed", "impure"];
const PRAGMAS: [&str; 3] = ["translate_off", "synthesis_off", "rtl_synthesis"];

fn in_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// The words and the signs of a line's code, without strings, and then its comment.
fn lexed(line: &str) -> (Vec<&str>, &str) {
    let (mut code, mut rest) = (Vec::new(), line.trim_start());
    while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("--")) {
        let length = match first {
            '"' => rest[1..].find('"').map_or(rest.len(), |end| end + 2),
            _ if rest.starts_with("'\"'") => 3,
            _ if in_word(first) => rest.find(|letter| !in_word(letter)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        code.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    (code, rest)
}

/// Whether what follows the word `process` runs just when its gates would change. Synthesis ignores the list.
fn is_plain_process(words: &[&str]) -> bool {
    let body = match words {
        ["(", "all", ")", ..] => return true,
        ["(", clock, ")", "begin", "if", "rising_edge", "(", edge, ")", "then", body @ ..]
            if clock == edge =>
        {
            body
        }
        _ => return false,
    };
    let mut depth = 0;
    for (index, ahead) in body.windows(5).enumerate() {
        match ahead {
            ["end", "if", rest @ ..] if depth == 0 => return rest == [";", "end", "process"],
            ["else" | "elsif", ..] if depth == 0 => return false,
            ["end", "if", ..] => depth -= 1,
            ["if", ..] if index == 0 || body[index - 1] != "end" => depth += 1,
            _ => {}
        }
    }
    false
}

pub fn check(source: &Source) -> Result<(), String> {
    let (text, mut words, mut lines) = (source.text.to_lowercase(), Vec::new(), Vec::new());
    let refused = |line: usize, word: &str, why: &str| {
        Err(format!("{}, line {line}: `{word}` {why}", source.name))
    };
    for (number, line) in (1..).zip(text.lines()) {
        let (code, comment) = lexed(line);
        // A pragma is at most the third word of its comment.
        let mut start =
            comment.split(|letter| !in_word(letter)).filter(|word| !word.is_empty()).take(3);
        let odd = code.iter().copied().find(|word| SIMULATOR_ONLY.contains(word));
        if let Some(word) = odd.or_else(|| start.find(|word| PRAGMAS.contains(word))) {
            return refused(
                number,
                word,
                "may mean one thing to synthesis and another to a simulator",
            );
        }
        words.extend(code);
        lines.resize(words.len(), number);
    }
    let begins_process = |&index: &usize| words[index] == "process" && words[index - 1] != "end";
    match (1..words.len())
        .filter(begins_process)
        .find(|index| !is_plain_process(&words[index + 1..]))
    {
        Some(index) => refused(
            lines[index],
            "process",
            "must have the list (all), or be one `if rising_edge` of its clock",
        ),
        None => Ok(()),
    }
}

/// GHDL 2 writes a constant of more than 32 bits as a string, which Verilog would read as ASCII, and an extended
/// identifier as VHDL spells it. No basic identifier has two underscores in a row.
pub fn mended(verilog: &str) -> String {
    let part = |(index, part): (usize, &str)| match index % 2 {
        0 => part.replace('\\', "__"),
        _ if !part.is_empty() && part.chars().all(|bit| "01XZ".contains(bit)) => {
            format!("{}'b{part}", part.len())
        }
        _ => format!("\"{part}\""),
    };
    verilog
        .lines()
        .flat_map(|line| line.split('"').enumerate().map(part).chain(["\n".into()]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_delay_and_a_pragma_are_refused_but_not_a_word_in_a_comment() {
        let check = |text: &str| check(&Source { name: "m.vhd".into(), text: text.into() });
        assert_eq!(check("-- The registers after stage 1\nafter_1 <= a;"), Ok(()));
        assert!(check("\nz <= a AFTER 1 ns;").unwrap_err().starts_with("m.vhd, line 2: `after`"));
        assert!(check("--pragma translate_off").unwrap_err().contains("`translate_off`"));
    }

    #[test]
    fn a_process_must_wake_for_all_that_it_reads() {
        let passes = |process: &str| {
            let text = format!("z <= \"--\"; p : process {process} end process;");
            check(&Source { name: "m.vhd".into(), text }).is_ok()
        };
        let clocked = "(clk) begin if rising_edge(clk) then if a then r <= b; else r <= c; end if;";
        assert!(passes("(all) begin z <= a and b;") && passes(&format!("{clocked} end if;")));
        assert!(!passes("(a) begin z <= a and b;"));
        assert!(!passes(&format!("{clocked} end if; z <= a;")));
        assert!(!passes(&format!("{clocked} else r <= d; end if;")));
        assert!(!passes(&format!("{clocked} end if;").replacen("clk", "en", 1)));
    }

    #[test]
    fn a_string_of_bits_becomes_a_number() {
        assert_eq!(mended("a = $signed(\"1X0\") + \\IN\\;"), "a = $signed(3'b1X0) + __IN__;\n");
    }
}
