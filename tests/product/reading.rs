//! `sign`, `comparator` and `normalise`, held to arithmetic that is worked out apart from the product's own.

use carryfree::{Request, decode, encode};
use fastrand::Rng;
use num_bigint::BigInt;

use crate::probe::{Numeral, Probe};
use crate::support::{Folder, repository};

const BASES: [&str; 8] = ["2", "-2", "10", "2i", "-1+i", "3/2", "phi", "1+sqrt(2)"];

fn passes_sim_and_prove(folder: &Folder, options: &str) {
    folder.generate("m", options);
    folder.carryfree("sim m.json --simulator icarus --vectors 150").exits(0);
    folder.carryfree("prove m.json").exits(0);
}

/// Another numeral of the same value, or of one that differs by a single power of the base.
fn twin(probe: &Probe, numeral: &Numeral, random: &mut Rng) -> Numeral {
    let ([least, most], digits) = (probe.inputs[0].alphabet(), probe.inputs[0].digits());
    let is_legal = |own: &Numeral| own.digits.iter().all(|digit| (&least..=&most).contains(&digit));
    let mut twin = numeral.clone();
    for turn in 0..200 {
        let factor = Numeral::of((0..random.usize(1..8)).map(|_| random.i8(-1..=1)));
        let zero = factor.times(&probe.polynomial());
        let zero = Numeral::of(zero.digits[..zero.digits.len() - 1].to_vec());
        let step = if turn == 199 && random.bool() { Numeral::of([1]) } else { zero };
        let lowest = random.i32(0..if turn == 199 { 2 } else { digits as i32 });
        let other = twin.plus(if random.bool() { 1 } else { -1 }, &Numeral { lowest, ..step });
        if other.digits.len() <= digits && is_legal(&other) {
            twin = other;
        }
    }
    twin
}

/// Returns how many pairs were equal in value and not in their digits.
fn flags_are_right(folder: &Folder) -> usize {
    let (probe, random) = (Probe::of(folder, "m"), &mut Rng::with_seed(1));
    let pair = |turn: usize| {
        let other = if probe.inputs.len() == 2 { probe.drawn(0, random) } else { Numeral::of([0]) };
        let one = if turn.is_multiple_of(4) {
            probe.drawn(0, random)
        } else {
            twin(&probe, &other, random)
        };
        vec![one, other]
    };
    let (rows, mut twins) = ((0..120).map(pair).collect::<Vec<_>>(), 0);
    for (row, flags) in rows.iter().zip(probe.apply(&rows)) {
        let gap = row[0].plus(-1, &row[1]);
        for (port, flag) in probe.outputs.iter().zip(flags) {
            let wanted = match port.name() {
                "negative" | "less" => probe.is_negative(&gap),
                _ => probe.is_zero(&gap),
            };
            assert_eq!(flag.digits, [BigInt::from(wanted)], "{} of {row:?}", port.name());
        }
        twins += usize::from(probe.is_zero(&gap) && gap.text() != "0");
    }
    twins
}

#[test]
fn a_sign_is_right_and_proved_in_every_kind_of_base() {
    let folder = Folder::new();
    let others = [
        "2 --digits -2..2",
        "phi --digits -1..1",
        "-3/2",
        "sqrt(2)",
        "tribonacci --stages 2",
        "10 --digits -9..9 --encoding sign-magnitude",
    ];
    let mut zeros = 0;
    for base in BASES.iter().chain(&others) {
        passes_sim_and_prove(&folder, &format!("--op sign --width 10 --base {base}"));
        zeros += flags_are_right(&folder);
        assert_eq!(
            folder.read("m.v").contains(" negative"),
            !["2i", "-1+i"].contains(base),
            "{base}"
        );
    }
    assert!(zeros > 50, "{zeros}");
}

#[test]
fn a_comparator_is_right_and_proved_in_every_kind_of_base() {
    let (folder, mut twins) = (Folder::new(), 0);
    for base in BASES.iter().chain(&["2 --digits 0..2", "x^2-3x+1 --stages 3"]) {
        passes_sim_and_prove(&folder, &format!("--op comparator --width 7 --base {base}"));
        twins += flags_are_right(&folder);
    }
    assert_eq!(folder.lint("m.v"), [""; 3]);
    assert!(twins > 80, "{twins}");
}

#[test]
fn the_vectors_have_zeros_in_disguise_and_values_next_to_0() {
    let folder = Folder::new();
    let faults = [
        ("sign --base phi --digits -1..1", "assign zero = ", "assign zero = x == 0 && "),
        ("sign --base -1+i", "assign zero = ", "assign zero = x[71:48] == 0 && "),
        (
            "sign --base 2 --encoding binary",
            "assign negative = ",
            "assign negative = x[7:0] != 8'h55 && ",
        ),
        ("comparator --base 3/2", "assign equal = ", "assign equal = x == y && "),
        ("comparator --base 1+sqrt(2)", "assign less = ", "assign less = x[47:8] != y[47:8] && "),
    ];
    for (block, old, new) in faults {
        folder.generate("m", &format!("--width 24 --effort quick --op {block}"));
        folder.edit("m.v", old, new);
        folder.carryfree("sim m.json --simulator icarus --vectors 300").exits(1);
        folder.carryfree("prove m.json").exits(1);
    }
}

#[test]
fn normalise_agrees_with_encode() {
    let cases = [
        ("2", "-1..1", 1),
        ("2", "0..2", 1),
        ("-2", "-1..1", 1),
        ("10", "-5..5", 9),
        ("-10", "0..10", 9),
        ("2i", "-2..2", 3),
        ("-1+i", "-2..2", 1),
        ("3/2", "0..4", 2),
        ("2^(1/3)", "0..2", 1),
        ("phi", "0..2", 1),
        ("phi", "-1..2", 1),
        ("1+sqrt(2)", "0..3", 2),
        ("tribonacci", "0..2", 1),
    ];
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(1));
    for (base, digits, most) in cases {
        passes_sim_and_prove(
            &folder,
            &format!("--op normalise --width 6 --base {base} --digits {digits}"),
        );
        let (probe, request) =
            (Probe::of(&folder, "m"), Request::new(base).digits(format!("0..{most}")));
        assert_eq!(probe.outputs[0].alphabet(), [0.into(), most.into()]);
        let rows: Vec<_> = (0..25).map(|_| vec![probe.drawn(0, random)]).collect();
        for (row, results) in rows.iter().zip(probe.apply(&rows)) {
            let is_negated = results.len() > 1 && probe.is_negative(&row[0]);
            let size = Numeral::default().plus(if is_negated { -1 } else { 1 }, &row[0]);
            let spelt: Vec<_> = size.digits.iter().rev().map(BigInt::to_string).collect();
            let value =
                decode(&Request::new(base), &format!("[{}]", spelt.join(","))).unwrap().value;
            assert_eq!(
                results[0].text(),
                encode(&request, &value).unwrap().numeral,
                "{base}: {row:?}"
            );
            assert!(results.get(1).is_none_or(|sign| sign.digits == [BigInt::from(is_negated)]));
        }
    }
}

#[test]
fn normalise_gives_the_published_numerals() {
    let (folder, table) =
        (Folder::new(), std::fs::read_to_string(repository("tests/data/numerals.tsv")).unwrap());
    let lines: Vec<Vec<_>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    for own in lines.chunk_by(|one, other| one[0] == other[0]) {
        folder.generate(
            "m",
            &format!("--op normalize --width 1 --base {} --digits 0..10", own[0][0]),
        );
        let rows: Vec<_> =
            own.iter().map(|line| vec![Numeral::of([line[1].parse::<u8>().unwrap()])]).collect();
        for (line, results) in own.iter().zip(Probe::of(&folder, "m").apply(&rows)) {
            assert_eq!(results[0].text(), line[2], "{line:?}");
        }
    }
    folder.generate("m", "--op normalise --width 3 --base phi --digits -1..2");
    assert_eq!(
        Probe::of(&folder, "m").apply(&[vec![Numeral::of([2, -1, 1])]])[0][0].text(),
        "100.01"
    );
}

#[test]
fn what_has_no_customary_numeral_is_refused_with_the_reason() {
    let folder = Folder::new();
    let requests = [
        "--op normalise --base 3/2",
        "--op normalise --base 1+i",
        "--op normalise --base x^2-3x+1 --digits -1..1",
        "--op normalise --base x^2-3x+1 --digits 0..2",
        "--op normalise --base x^4-x^3-x^2-x+1 --digits 0..2",
        "--op normalise --base phi --wrap",
        "--op sign --base 2 --wrap",
        "--op convert --base 10 --from-digits 0..10 --digits 0..9",
    ];
    let refuse = |request| {
        format!(
            "{request}\n{}",
            folder.carryfree(&format!("generate --width 8 {request}")).exits(2).stderr
        )
    };
    insta::assert_snapshot!(requests.map(refuse).join("\n"));
}

/// In gates as they are written, at each width.
fn longest_paths<const N: usize>(options: &str, widths: [usize; N]) -> [usize; N] {
    let folder = Folder::new();
    widths.map(|width| {
        folder.generate("m", &format!("{options} --width {width} --effort quick"));
        folder.longest_path("read_verilog m.v; proc; simplemap; opt_clean; ltp")
    })
}

#[test]
fn the_longest_path_grows_by_a_constant_when_the_width_doubles() {
    for (options, widths) in [
        ("--op sign --base 2", [16, 64, 256]),
        ("--op sign --base -1+i", [16, 32, 64]),
        ("--op comparator --base 1+sqrt(2)", [16, 32, 64]),
        ("--op normalise --base phi", [16, 32, 64]),
    ] {
        let paths = longest_paths(options, widths);
        let step = 9 * (widths[1] / widths[0]).ilog2() as usize;
        assert!(paths.windows(2).all(|pair| pair[1] <= pair[0] + step), "{options}: {paths:?}");
    }
}
