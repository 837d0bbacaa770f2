//! What people type: odd names, pasted text, and requests past a limit.

use crate::support::{Folder, Run};

const WIDE: &str = "--base 2^16 --width 2";

/// Runs `carryfree`, with a `|` between arguments that may hold spaces.
fn typed(folder: &Folder, line: &str) -> Run {
    Run::of(folder.command("carryfree").args(line.split('|')))
}

/// Each request with its refusal. None writes a file.
fn refusals(lines: &[String]) -> String {
    let folder = Folder::new();
    let refusal = |line: &String| {
        let run = typed(&folder, &format!("generate|{line}")).exits(2);
        assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
        let shown: String = line.replace('|', " ").chars().take(80).collect();
        format!("$ {shown}\n{}\n", run.stderr)
    };
    lines.iter().map(refusal).collect()
}

#[test]
fn a_name_that_would_break_a_tool_is_refused() {
    let long = "n".repeat(2000);
    let names = [
        "module", "logic", "9lives", "a b", "../up", "x", "clk", "N", &long, "", "größe", "a__b",
        "a_tb", "a;b", "COM1",
    ];
    insta::assert_snapshot!(refusals(
        &names.map(|name| format!("--base|2^16|--width|2|--name|{name}"))
    ));
}

#[test]
fn a_wrong_request_is_refused_with_what_to_try() {
    let lines = [
        "--width 4",
        "--base 10",
        "--base 10 --width 0",
        "--base 10 --width -1",
        "--base 1 --width 4",
        "--base 1/0 --width 4",
        "--base pi --width 4",
        "--base 2+ --width 4",
        "--base 10 --digits 0..9 --width 4",
        "--base 10 --digits 5..-5 --width 4",
        "--base 10 --digits 1..12 --width 4",
        "--base 2 --digits {-1,1} --width 4",
        "--base 10 --width 4 --encoding gray",
        "--base 10 --width 4 --encoding weights:1,2",
        "--base 2^16 --width 4 --encoding thermometer",
        "--base 10 --width 4 --op mul",
        "--base 10 --width 4 --op sum",
        "--base 10 --width 4 --op convert",
        "--base 10 --width 4 --op serial",
        "--base phi --width 4 --op from-binary --encoding binary",
        "--base phi --width 4 --op accumulate --encoding binary",
        "--base 10 --width 4 --bits 8",
        "--base 10 --width 4 --enable",
        "--base 10 --width 4 --timescale 1ps/1ns",
        "--base 10 --width 4 --emit png",
        "--rule missing.json --width 4",
    ];
    insta::assert_snapshot!(refusals(&lines.map(|line| line.replace(' ', "|"))));
}

#[test]
fn a_request_past_a_limit_is_refused_with_the_limit() {
    let lines = [
        "--base 2^2^2^2^2^2 --width 4",
        "--base x^1000000-2 --width 4",
        &format!("--base {} --width 4", "(".repeat(100_000)),
        &format!("--base {}2{} --width 4", "(".repeat(65), ")".repeat(65)),
        "--base 2^81 --width 4",
        "--base 2 --digits 0..2^82 --width 4",
        "--base 10 --width 1000000000000",
        "--base 10 --width 100000000000000000000",
        "--base 10 --width 4 --op sum --operands 1025",
        "--base 2^16 --width 131072 --op sum --operands 1024",
        "--base 10 --width 4 --stages 257",
        "--base 2 --op from-binary --bits 10001",
        "--base 2^16 --op to-binary --width 100000",
        "--rule /dev/zero --width 4",
    ];
    insta::assert_snapshot!(refusals(&lines.map(|line| line.replace(' ', "|"))));
}

#[test]
fn pasted_text_means_what_it_says() {
    let folder = Folder::new();
    let explain =
        |options: &str| typed(&folder, &format!("explain|--json|{options}")).exits(0).json();
    for (pasted, plain) in [
        ("−2", "-2"),
        ("φ", "phi"),
        ("√2", "sqrt(2)"),
        ("PHI", "phi"),
        ("2j", "2i"),
        ("- 1 + i", "-1+i"),
        ("x²−x−1", "phi"),
        ("x**2-x-1", "phi"),
        ("\u{a0}10\r", "10"),
    ] {
        assert_eq!(explain(&format!("--base|{pasted}")), explain(&format!("--base|{plain}")));
    }
    for pasted in ["{-1,0,1}", "-1..=1", "[-1, 1]", "−1..1"] {
        let digits = &explain(&format!("--base|2|--digits|{pasted}"))["digits"];
        assert_eq!(*digits, serde_json::json!({"min": -1, "max": 1}));
    }
    folder.carryfree("explain --base 1.618").exits(0).says("--base phi");
    folder.carryfree("generate --base 1.618 --digits 0..2 --width 4").exits(2).says("--base phi");
}

#[test]
fn two_designs_and_a_users_files_share_a_compile() {
    let folder = Folder::new();
    folder.generate("one", WIDE);
    folder.generate("two", "--base -2^16 --width 3");
    // The user's net `implicit` is never declared, and their delay needs their own timescale.
    let body = "module top;\n  one a ();\n  two b ();\n  assign implicit = 1'b1;\n";
    folder.write(
        "plain.v",
        format!("{body}  initial #1 $display(\"net %b\", implicit);\nendmodule\n"),
    );
    folder.write(
        "timed.v",
        format!(
            "`timescale 1ns/1ps\n{body}  initial #1.5 $display(\"at %0t\", $realtime);\nendmodule\n"
        ),
    );
    for (file, words) in [("plain.v", "net 1"), ("timed.v", "at 1500")] {
        folder.run(&format!("iverilog -o all one.v two.v {file}")).exits(0);
        folder.run("vvp all").exits(0).says(words);
        let lint = "verilator --lint-only --timing -Wno-PINMISSING -Wno-IMPLICIT one.v two.v";
        folder.run(&format!("{lint} {file}")).exits(0);
    }
}

#[test]
fn no_line_grows_with_the_width() {
    let folder = Folder::new();
    let sizes = ["1000", "131072"].map(|width| {
        folder.generate("a", &format!("--base 2^16 --width {width} --stages 1"));
        let text = folder.read("a.v") + &folder.read("tb/a_tb.v");
        (text.lines().count(), text.lines().map(str::len).max().unwrap())
    });
    assert_eq!(sizes[0], sizes[1]);
}
