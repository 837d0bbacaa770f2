//! The converters, with `+` and with a prefix network.

use fastrand::Rng;

use crate::probe::{Numeral, Probe};
use crate::prove::replays;
use crate::support::Folder;

#[test]
fn both_forms_are_proved_and_a_broken_one_is_not() {
    let blocks = [
        "--base 2 --op to-binary --width 24",
        "--base 10 --op to-binary --width 6 --stages 3",
        "--base -3 --op to-binary --width 7 --wrap",
        "--base -1+i --op to-binary --width 12",
        "--base 10 --op from-binary --bits 12",
        "--base 2i --op from-binary --bits 9 --stages 1",
    ];
    let folder = Folder::new();
    for block in blocks {
        for shape in ["", "--for asic"] {
            folder.generate("m", &format!("{block} {shape} --effort quick"));
            folder.carryfree("prove m.json").exits(0);
            let output = Probe::of(&folder, "m").outputs[0].name().to_owned();
            folder.edit(
                "m.v",
                &format!("assign {output} = "),
                &format!("assign {output} = 1'b1 ^ "),
            );
            replays(&folder, "m.json", &folder.carryfree("prove m.json --json").exits(1).json());
        }
    }
}

#[test]
fn the_last_adder_is_a_plus_unless_it_is_for_standard_cells() {
    let folder = Folder::new();
    let adders = |shape: &str| {
        folder.generate("m", &format!("--base 2 --op to-binary --width 32 {shape}"));
        let code = |line: &&str| !line.trim_start().starts_with("//") && line.contains(" + ");
        folder.read("m.v").lines().any(|line| code(&line))
    };
    assert_eq!([adders(""), adders("--for asic")], [true, false]);
}

#[test]
fn one_bit_goes_from_a_segment_to_the_next() {
    let folder = Folder::new();
    folder.generate("m", "--base 2 --digits 0..2 --op to-binary --width 64 --stages 4");
    let report = folder.carryfree("synth m.json --target asic --json").exits(0).json();
    // After each stage: the sum so far, the digits that are left in two bits each, and the carry.
    let needed: u64 = (1..=4).map(|done| 16 * done + 2 * 16 * (4 - done) + 1).sum();
    assert!(report["flip_flops"].as_u64().unwrap() <= needed + 4, "{needed}: {report}");
}

#[test]
fn any_algebraic_integer_leaves_as_coordinates() {
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(1));
    for (base, degree) in [
        ("phi", 2),
        ("1+sqrt(2) --for asic", 2),
        ("tribonacci --stages 2", 3),
        ("x^2+x+2 --digits -2..2", 2),
        ("2^(1/4)", 4),
    ] {
        folder.generate("m", &format!("--op to-binary --width 11 --base {base}"));
        folder.carryfree("prove m.json").exits(0);
        folder.carryfree("sim m.json --simulator icarus --vectors 100").exits(0);
        let probe = Probe::of(&folder, "m");
        assert!(
            probe
                .outputs
                .iter()
                .map(|port| port.name().to_owned())
                .eq((0..degree).map(|power| format!("z{power}")))
        );
        let rows: Vec<_> = (0..40).map(|_| vec![probe.drawn(0, random)]).collect();
        for (row, words) in rows.iter().zip(probe.apply(&rows)) {
            let value = Numeral::of(words.into_iter().flat_map(|word| word.digits));
            assert!(probe.is_zero(&value.plus(-1, &row[0])), "{base}: {row:?} gave {value:?}");
        }
    }
    folder
        .carryfree("generate --op to-binary --width 8 --base 3/2")
        .exits(2)
        .says("algebraic integer");
}
