//! The user's names, and a word's sign, as other tools meet them.

use crate::support::Folder;

#[test]
fn our_names_give_way_to_the_users() {
    let folder = Folder::new();
    for (names, options) in [
        (
            &["total", "x_row", "g", "CELLS", "unused_z_high"][..],
            "--base 2^16 --width 3 --op addsub",
        ),
        (&["z_part", "gather"], "--base 2 --width 512 --method paper"),
        (&["r1"], "--base 2 --op serial --method paper"),
        (&["z_total1_at0_bits", "x_q1"], "--base 10 --op from-binary --bits 12 --stages 2"),
    ] {
        for name in names {
            folder.generate(name, &format!("{options} --effort quick"));
            assert_eq!(folder.lint(&format!("{name}.v")), [""; 3], "{name}");
            folder.carryfree(&format!("prove {name}.json")).exits(0);
        }
    }
}

#[test]
fn a_design_may_have_the_name_of_one_of_the_targets_cells() {
    let folder = Folder::new();
    for (name, target) in [("ALU", "gowin"), ("SB_LUT4", "ice40"), ("INVX1", "asic")] {
        let line = format!(
            "synth --base 2 --method paper --width 2 --name {name} --target {target} --json"
        );
        let run = folder.carryfree(&line).exits(0).says("is also the name of a cell of the target");
        assert_eq!(run.json()["module"], name);
    }
}

#[test]
fn a_signed_word_stays_negative_on_a_wider_wire() {
    let folder = Folder::new();
    folder.generate("out", "--base 2 --op to-binary --width 4");
    folder.generate("in", "--base 2 --op from-binary --bits 4");
    folder.generate("natural", "--base 2 --digits 0..2 --op to-binary --width 4");
    folder.write(
        "top.v",
        "module top; wire signed [15:0] a, b; out one (8'b10, a); natural other (8'hff, b);
         initial #1 $display(\"%0d and %0d\", a, b); endmodule\n",
    );
    folder.run("iverilog -o top top.v out.v natural.v").exits(0);
    folder.run("vvp top").exits(0).says("-1 and 30");
    assert!(folder.read("in.v").contains("wire signed [3:0] x"));
}
