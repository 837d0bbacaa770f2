//! `--stream`, between a source and a sink that are not ours.

use crate::support::{Folder, Run, repository};

/// Runs tests/data/axi_stream.py on `m.v`, which takes `a` and `b`, and gives `z`.
fn cocotb(folder: &Folder, test: &str) -> Run {
    let run =
        Run::of(folder.command("python3").arg(repository("tests/data/axi_stream.py")).arg(test));
    assert!(!run.stderr.contains("No module named"), "cocotb is missing: run scripts/test");
    run
}

#[test]
fn a_stream_passes_cocotb_under_back_pressure_and_a_broken_one_fails() {
    let folder = Folder::new();
    folder.formula("m", "a,b:s8", "z:s24 = a*b", "--stream --for ice40 --mhz 200").exits(0);
    cocotb(&folder, "items").exits(0);
    folder.carryfree("prove m.json").exits(0).says("Left out");
    assert_eq!(folder.lint("m.v"), [""; 3]);

    folder.edit("m.v", "moves ? z_fresh : z_held", "z_fresh");
    cocotb(&folder, "items").exits(1).says("AssertionError");
    folder.carryfree("sim m.json --simulator icarus --vectors 300").exits(1);
    folder.carryfree("prove m.json").exits(1).says("the handshake was changed");
    folder.bench("m", 100).exits(1);
}

#[test]
fn packets_pass_cocotb_and_long_ones_never_stall() {
    let folder = Folder::new();
    folder
        .formula("m", "a,b:s8", "z:s24 = accumulate(a*b)", "--stream --for ice40 --mhz 230")
        .exits(0);
    cocotb(&folder, "packets").exits(0);
    folder.carryfree("sim m.json --simulator icarus --vectors 500").exits(0);
    folder.carryfree("prove m.json").exits(0).says("stands still");
    folder.bench("m", 100).exits(0).says("PASS");
    assert_eq!(folder.lint("m.v"), [""; 3]);
}

#[test]
fn rows_and_converters_are_streams_too() {
    let folder = Folder::new();
    for block in ["--op addsub --stages 2", "--op accumulate", "--op to-binary --for ice40"] {
        folder.generate("m", &format!("--base 2 --width 6 --stream {block}"));
        folder.carryfree("sim m.json --simulator icarus --vectors 300").exits(0);
        folder.carryfree("prove m.json").exits(0).says("the handshake");
        folder.bench("m", 100).exits(0).says("PASS");
    }
}

/// `prove` holds stored designs to these tokens.
#[test]
fn the_handshakes_keep_their_text() {
    let folder = Folder::new();
    let handshake = |design: &str| {
        folder.generate("m", &format!("{design} --stream"));
        let text = folder.read("m.v");
        text[text.find("module m ").unwrap()..text.rfind("endmodule").unwrap()].to_owned()
            + "endmodule\n"
    };
    let designs = [
        "--in a:u2 --expr z=a --stages 2",
        "--in a:u2 --expr z:u2=accumulate(a) --stages 3",
        "--base 2 --width 2 --op accumulate",
    ];
    insta::assert_snapshot!(designs.map(handshake).join("\n"));
}

#[test]
fn what_cannot_be_a_stream_is_refused() {
    let folder = Folder::new();
    folder.carryfree("generate --base 2 --op serial --stream").exits(2).says("takes no --stream");
    folder
        .formula("m", "a:u4", "z = a", "--stream --stages 1 --enable")
        .exits(2)
        .says("takes no --enable");
    folder
        .formula("m", "a:u4", "s:u8 = accumulate(a); z = s + a", "--stream")
        .exits(2)
        .says("outside accumulate");
}
