//! Formulas with the types `d` and `bcd`.

use fastrand::Rng;

use crate::probe::{Numeral, Probe};
use crate::support::{Folder, Run};

#[test]
fn a_product_is_right_and_proved_in_every_kind_of_base() {
    let (folder, random) = (Folder::new(), &mut Rng::with_seed(1));
    for base in ["2", "-2", "10", "2i", "-1+i", "3/2", "phi", "1+sqrt(2)"] {
        folder.formula("m", "x,y:d3", "z = x*y", &format!("--base {base} --effort quick")).exits(0);
        folder.carryfree("sim m.json --simulator icarus --vectors 100").exits(0);
        folder.carryfree("prove m.json").exits(0);
        let probe = Probe::of(&folder, "m");
        let rows: Vec<Vec<_>> =
            (0..30).map(|_| vec![probe.drawn(0, random), probe.drawn(1, random)]).collect();
        for (row, results) in rows.iter().zip(probe.apply(&rows)) {
            assert!(probe.is_zero(&row[0].times(&row[1]).plus(-1, &results[0])), "{base}: {row:?}");
        }
    }
}

#[test]
fn the_digits_of_a_result_are_a_promise_whatever_is_optimised() {
    let systems = ["2", "2 --digits 0..2", "-2", "10", "2i", "3/2", "phi"];
    let (folder, mut table) = (Folder::new(), String::new());
    for system in systems {
        let sizes = |goal: &str| {
            let expr = "same = x; sum = x + y; shifted = beta*x + y; weighted = 3*x + 2*y + 1; product = x*y";
            folder
                .formula(
                    "m",
                    "x,y:d3",
                    expr,
                    &format!("--base {system} --effort quick --optimize {goal}"),
                )
                .exits(0);
            let size = |port: &crate::probe::ProbePort| {
                format!(" {} {}@{}", port.name(), port.digits(), port.lowest())
            };
            Probe::of(&folder, "m").outputs.iter().map(size).collect::<String>()
        };
        let own = sizes("lut4");
        assert!(system != "-2" || own == sizes("balanced --stages 1"));
        table += &format!("{system}:{own}\n");
    }
    insta::assert_snapshot!(table);
}

#[test]
fn a_loop_closes_in_constant_depth() {
    let folder = Folder::new();
    let steps = [
        ("--digits 0..2", "z:dN = fit((x + y) >> 1)"),
        ("", "z:dN = fit(2*x - y)"),
        ("--base 10", "z:dN = fit(10*x + y)"),
        ("--base -2", "z:dN = wrap(x + y)"),
        ("--base 2i", "z:dN = fit(x + y)"),
    ];
    for (system, expr) in steps {
        let [narrow, wide] = [12, 48].map(|digits| {
            folder
                .formula(
                    "m",
                    &format!("x,y:d{digits}"),
                    &expr.replace('N', &digits.to_string()),
                    system,
                )
                .exits(0);
            if digits == 12 {
                folder.carryfree("sim m.json --simulator icarus --vectors 200").exits(0);
                folder.carryfree("prove m.json").exits(0);
                assert_eq!(folder.read("m.v").contains("beyond that"), expr.contains("fit"));
            }
            folder.longest_path("read_verilog m.v; proc; simplemap; opt_clean; ltp")
        });
        assert!(wide <= narrow + 3, "{system} {expr}: {narrow}, {wide}");
    }
}

#[test]
fn fit_keeps_a_small_value_whose_top_digits_cancel_and_sim_tries_those() {
    let folder = Folder::new();
    folder.formula("m", "x:d24", "z:d12 = fit(x)", "--encoding binary").exits(0);
    let one = Numeral::of([-1; 23].into_iter().chain([1]));
    let probe = Probe::of(&folder, "m");
    assert!(probe.is_zero(&probe.apply(&[vec![one.clone()]])[0][0].plus(-1, &one)));

    let text = folder.read("m.v");
    let dropped =
        format!("{}  assign z = x[23:0];\nendmodule\n", &text[..text.find("\n);\n").unwrap() + 4]);
    folder.write("m.v", dropped);
    folder.carryfree("sim m.json --simulator icarus --vectors 100").exits(1);
    folder.bench("m", 100).exits(1);
}

#[test]
fn a_result_in_carry_save_has_no_last_adder() {
    let folder = Folder::new();
    let chosen = |expr, options| folder.formula("m", "a,b:u12", expr, options).exits(0).text();
    assert!(chosen("z = a*b", "").contains("prefix adder"));
    assert!(!chosen("z:d24 = a*b", "--digits 0..2").contains("prefix adder"));
}

#[test]
fn bcd_goes_in_and_comes_out() {
    let folder = Folder::new();
    let expr = "total:bcd5 = a + b; gap:bcd4 = wrap(a - b); price:bcd8 = a*b; word = a[3:2] + w; back:bcd3 = w; less = a < b";
    folder.formula("m", "a,b:bcd4 w:u8", expr, "--emit python,svg --stages 2").exits(0);
    let ports = "// a, b: 4 BCD digits. Digit j is bits [4*j +: 4], and weighs 10^j.\n// w: 8 bits";
    assert!(folder.read("m.v").contains(ports));
    folder.carryfree("prove m.json").exits(0);
    assert_eq!(folder.lint("m.v"), [""; 3]);
    // The top bit of the price is a tree of XORs that Verilator 5.006 can get wrong.
    folder.verilate("tb/m_tb.v m.v").exits(0).says("PASS");
    let row = vec![Numeral::of([9, 9, 9, 1]), Numeral::of([1, 0, 0, 8]), Numeral::of([255])];
    let results: Vec<_> =
        Probe::of(&folder, "m").apply(&[row])[0].iter().map(Numeral::text).collect();
    assert_eq!(results, ["10000", "3998", "15993999", "274", "255", "1"]);
    let script = "import xml.dom.minidom as x, m_ports as m\nx.parse('m.svg')\n\
                  assert list(m.evaluate(a=0x1999, b=0x8001, w=255).values()) == [10000, 3998, 15993999, 274, 255, 1]";
    Run::of(folder.command("python3").args(["-c", script])).exits(0);
}

#[test]
fn what_has_no_meaning_in_a_base_is_refused_with_the_reason() {
    let cases = [
        ("x,y:d4", "z = x < y", "--base 2i"),
        ("x:d4", "z = abs(x)", "--base -1+i"),
        ("x:d4", "z = x >> 1", "--base phi"),
        ("x:d4", "z:s16 = x", "--base 3/2"),
        ("x,y:d4", "z:d4 = fit(x + y)", "--base phi"),
        ("x,y:d4", "z:d4 = wrap(x + y)", "--base phi"),
        ("x,y:d4", "z:d9 = x*y", "--base phi"),
        ("x,y:d4", "z = x - y", "--base phi --digits 0..2"),
        ("x,y:d4", "z = x - y", "--digits 0..2"),
        ("x,y:d4", "z:d4 = x + y", ""),
        ("x,y:d2", "z:d2 = fit(x + y)", "--base 2i"),
        ("x,y:d4", "z:d4 = saturate(x + y)", "--base 2i"),
        ("x:d4", "z = popcount(x)", ""),
        ("x:d4", "z = x[4]", ""),
        ("a,b:bcd4", "z:bcd4 = a + b", ""),
        ("a,b:bcd4", "z:bcd5 = a - b", ""),
        ("a:bcd0", "z = a", ""),
        ("x:d5000", "z = x", ""),
    ];
    insta::assert_snapshot!(super::refusals(&cases));
}
