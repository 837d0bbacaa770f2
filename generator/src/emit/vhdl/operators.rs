//! The functions that stand for what Verilog has as operators, and the package that holds them.

use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subprogram {
    Pick,
    MuxBit,
    Mux,
    Copies,
    AllSet,
    Plus,
    AtLeast,
    SignedAtLeast,
}

const VECTOR: &str = "std_logic_vector";

/// After a `return` in an `if` without `else`, GHDL's synthesis leaves an X behind.
fn choice(condition: &str) -> String {
    format!(
        "  begin\n    if {condition} then\n      return yes;\n    else\n      return no;\n    end if;\n"
    )
}

/// numeric_std would warn of every register that is not yet loaded.
fn comparison(kind: &str) -> String {
    format!(
        "  begin
    if is_x(word) then
      return 'X';
    elsif {kind}(word) >= {kind}(threshold) then
      return '1';
    else
      return '0';
    end if;
"
    )
}

impl Subprogram {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pick => "pick",
            Self::MuxBit | Self::Mux => "mux",
            Self::Copies => "copies",
            Self::AllSet => "all_set",
            Self::Plus => "\"+\"",
            Self::AtLeast => "at_least",
            Self::SignedAtLeast => "signed_at_least",
        }
    }

    /// Its parameters and its result, and then its body.
    fn definition(self) -> (String, String) {
        let mux = |kind| (format!("sel : std_logic; yes, no : {kind}"), kind, choice("sel = '1'"));
        let thresholds =
            |kind| (format!("word, threshold : {VECTOR}"), "std_logic", comparison(kind));
        let (parameters, result, body) = match self {
            Self::Pick => ("holds : boolean; yes, no : integer".into(), "integer", choice("holds")),
            Self::MuxBit => mux("std_logic"),
            Self::Mux => mux(VECTOR),
            Self::Copies => (
                format!("count : natural; part : {VECTOR}"),
                VECTOR,
                "    variable parts : std_logic_vector(count*part'length-1 downto 0);
  begin
    for k in 0 to count-1 loop
      parts((k+1)*part'length-1 downto k*part'length) := part;
    end loop;
    return parts;
"
                .into(),
            ),
            Self::AllSet => (
                format!("word : {VECTOR}"),
                "std_logic",
                "    variable so_far : std_logic := '1';
  begin
    for k in word'range loop
      so_far := so_far and word(k);
    end loop;
    return so_far;
"
                .into(),
            ),
            Self::Plus => (
                format!("a, b : {VECTOR}"),
                VECTOR,
                "  begin\n    return std_logic_vector(unsigned(a) + unsigned(b));\n".into(),
            ),
            Self::AtLeast => thresholds("unsigned"),
            Self::SignedAtLeast => thresholds("signed"),
        };
        (format!("function {}({parameters}) return {result}", self.name()), body)
    }
}

/// The package and its body, each after its context.
pub fn package(name: &str, called: &BTreeSet<Subprogram>) -> String {
    let all: Vec<_> = called.iter().map(|own| own.definition()).collect();
    let heads: String = all.iter().map(|(head, _)| format!("  {head};\n")).collect();
    let body = |(head, body): &(String, String)| format!("  {head} is\n{body}  end function;\n");
    let bodies = all.iter().map(body).collect::<Vec<_>>().join("\n");
    format!(
        "-- Operators on plain vectors, for the entities below.
{}use ieee.numeric_std.all;

package {name} is
{heads}end package {name};

package body {name} is
{bodies}end package body {name};

",
        super::CONTEXT
    )
}
