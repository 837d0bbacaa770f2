//! A formula's files, in the tools and the programs that read them.

use crate::support::{Folder, Run};

/// Every operator, on signed and unsigned words.
const ALL: (&str, &str) = (
    "a:s5 b:u4 c:s1 x[2]:u3",
    "p = a*b - 3*c + x0*x1 - 7; q = b*x0 + 2; r:s4 = saturate(round(a*a - 90, 2)); s:s3 = wrap(b + 5*x1); t:u2 = wrap(a >> 1); \
     u = (a < b) + 2*(x0 == x1) + 4*(b != 3) + 8*(a - b >= c); v = c ? min(a, b) : abs(a - b); w = popcount(a) - a[3:1] + c[0]",
);

#[test]
fn the_verilog_reads_as_printed() {
    let request = carryfree::Request::default().input("a,b:s4").input("c:s6").expr("z = a*b + c");
    insta::assert_snapshot!(request.name("mac").stages(2).generate().unwrap().verilog());
}

#[test]
fn the_header_makes_the_design_again_and_the_manifest_has_its_ports() {
    let folder = Folder::new();
    folder
        .formula(
            "m",
            "x[2]:s4 k:u1",
            "z:s6 = fit(k != 0 ? beta*x0 : x1)",
            "--base 10 --stages 1 --optimize area",
        )
        .exits(0);
    let verilog = folder.read("m.v");
    let command = verilog.lines().find_map(|line| line.strip_prefix("//     carryfree ")).unwrap();
    Run::of(folder.command("sh").args([
        "-c",
        &format!("\"$0\" {command}"),
        env!("CARGO_BIN_EXE_carryfree"),
    ]))
    .exits(0);
    assert!(folder.read("rtl-out/m.v") == verilog && verilog.contains("z lies in -32 to 31"));
    let manifest = folder.json("m.json");
    let ports = manifest["ports"].as_array().unwrap();
    assert!(manifest["op"] == "formula" && ports.iter().all(|port| port["word"] == true));
    assert!(ports.iter().map(|port| &port["name"]).eq(["x0", "x1", "k", "z"].iter()));
}

#[test]
fn both_simulators_run_the_bench_and_it_fails_a_wrong_design() {
    let folder = Folder::new();
    folder
        .formula(
            "m",
            &format!("{} wide:s600", ALL.0),
            &format!("{}; y = wide*a >> 590", ALL.1),
            "--stages 2 --enable",
        )
        .exits(0);
    assert_eq!(folder.lint("m.v"), [""; 3]);
    folder.bench("m", 100).exits(0).says("PASS");
    folder.verilate("tb/m_tb.v m.v").exits(0).says("PASS");
    folder.carryfree("prove m.json").exits(0);
    folder.edit("m.v", "assign w = ", "assign w = ~");
    folder.bench("m", 100).exits(1).says("a wrong value");
    folder.carryfree("sim m.json --vectors 20").exits(1).says("where the formula gives");
}

#[test]
fn the_users_names_clash_with_none_of_ours() {
    let folder = Folder::new();
    let inputs = "z_bits,z_g0,clk,random,dut,value,in,in_,Port,sum,delete,v,unused_bits,stimulus:u3 z_h1,x[2]:s1";
    let expr = "let wire = z_bits*z_g0; z = wire + clk + random + dut + value + in + in_ + Port + sum + delete + v + z_h1; x = unused_bits[0] + stimulus + x0 - x1";
    folder.formula("z_p2", inputs, expr, "").exits(2).says("\"x\" is given twice");
    folder.formula("z_p2", inputs, &expr.replace("; x =", "; x_sum ="), "--emit python").exits(0);
    assert_eq!(folder.lint("z_p2.v"), [""; 3]);
    folder.bench("z_p2", 100).exits(0);
    for command in
        ["sim z_p2.json --vectors 50 --simulator verilator", "prove z_p2.json", "compare z_p2.json"]
    {
        folder.carryfree(command).exits(0);
    }
    let script = "import z_p2_ports as m\nassert m.evaluate(**{port.name: 1 for port in m.INPUTS}) == {'z': 10, 'x_sum': 2}\n\
                  assert (m.in__.name, m.in_.name, m.z.value(5)) == ('in', 'in_', 5)\n";
    Run::of(folder.command("python3").args(["-c", script])).exits(0);
    folder.carryfree("synth z_p2.json --constraints .").exits(0);
    assert!(folder.read("z_p2.sdc").contains("[get_ports {z[*] x_sum*}]"));
}

#[test]
fn the_python_module_gives_what_the_verilog_does_whatever_its_ports_are_called() {
    let folder = Folder::new();
    folder.formula("m", ALL.0, ALL.1, "--emit python").exits(0);
    let script = r##"
import dis, keyword, m_ports as m
def used(code):
    yield from (step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL")
    yield from (name for inner in code.co_consts if hasattr(inner, "co_code") for name in used(inner))
names = {*used(compile(open("m_ports.py").read(), "m", "exec")), *vars(m), *keyword.kwlist}
print(*sorted(name for name in names if name[:2] != "__" and name not in [p.name for p in m.INPUTS + m.OUTPUTS]))
with open("check.v", "w") as bench:
    ports = m.INPUTS + m.OUTPUTS
    print("module check;", *(f"{'reg' if p in m.INPUTS else 'wire'} [{p.bits - 1}:0] {p.name};" for p in ports), file=bench)
    print("m dut (", ", ".join(f".{p.name}({p.name})" for p in ports), "); initial begin", file=bench)
    for _ in range(300):
        bits = {p.name: p.random() for p in m.INPUTS}
        wanted = m.evaluate(**bits)
        assert wanted == m.evaluate(**{p.name: int(p.value(bits[p.name])) for p in m.INPUTS})
        print(*(f"{name} = {n};" for name, n in bits.items()), "#1;", file=bench)
        print(*(f"if ({p.name} !== {p.pack([wanted[p.name]])}) $fatal;" for p in m.OUTPUTS), file=bench)
    print('$display("all right"); end endmodule', file=bench)
"##;
    let taken = Run::of(folder.command("python3").args(["-c", script])).exits(0).stdout;
    folder.run("iverilog -o check check.v m.v").exits(0);
    folder.run("vvp -n check").exits(0).says("all right");

    let request = |name: &str| {
        carryfree::Request::default().input(format!("{name}:u1")).expr("z = 1").generate()
    };
    for (name, design) in
        taken.split_whitespace().filter_map(|name| Some((name, request(name).ok()?)))
    {
        assert!(
            design
                .extra(carryfree::Extra::Python)
                .unwrap()
                .1
                .contains(&format!("\n{name}_ = Port(")),
            "{name}"
        );
    }
}

#[test]
fn compare_has_a_rival_that_is_right_and_loses() {
    let folder = Folder::new();
    folder.formula("m", ALL.0, ALL.1, "--stages 2 --enable").exits(0);
    folder.carryfree("compare m.json --keep kept").exits(0).says("cut by hand");
    let rival = folder.read("kept/5-plainVerilog/rtl/plain.v");
    folder.write("m.v", rival.replace("carryfree__plain", "m"));
    folder.carryfree("sim m.json --simulator icarus --vectors 3000").exits(0);

    folder.formula("mac", "a,b:s8 c:s16", "z = a*b + c", "").exits(0);
    let report = folder.carryfree("compare mac.json --json").exits(0).json();
    let (ours, plain) = (&report["points"][0]["carry_free"], &report["points"][0]["binary"][0]);
    assert_eq!(plain["design"], "plain Verilog");
    assert!(
        ["area", "delay_ns"].iter().all(|key| ours[key].as_f64() < plain[key].as_f64()),
        "{report}"
    );
    folder.carryfree("compare mac.json --widths 4").exits(2).says("a formula takes no --widths");
}

#[test]
fn stages_cut_the_path_evenly_and_through_the_last_adder() {
    let folder = Folder::new();
    for (inputs, expr) in [("a,b:s12", "z = a*b"), ("a,b:u48", "z = a + b")] {
        let delay = |stages: usize| {
            folder.formula("m", inputs, expr, &format!("--stages {stages}")).exits(0);
            folder.carryfree("synth m.json --target asic --json").exits(0).json()["delay_ns"]
                .as_f64()
                .unwrap()
        };
        let (whole, quarter) = (delay(0), delay(4));
        // A register, and a gate that does not fit, take 0.35 and 0.25 ns.
        assert!(quarter < whole / 4.0 + 0.6, "{expr}: {whole}, {quarter}");
    }
}

#[test]
fn a_project_file_takes_a_string_or_a_list() {
    let folder = Folder::new();
    let project = "[[design]]\nname = \"one\"\nin = \"a,b:s4\"\nexpr = \"\"\"\nlet t = a*b  // note\nz = t + a\n\"\"\"\n\
                   [[design]]\nin = [\"a:s4\", \"b,idle:s4\"]\nexpr = [\"let t = a*b\", \"z = t + a\"]\nemit = [\"svg\"]\n";
    folder.write("carryfree.toml", project.replace('\n', "\r\n"));
    folder.carryfree("build").exits(0).says("warning: formula: the input idle is unused");
    folder.carryfree("build --check").exits(0);
    ["one", "formula"]
        .iter()
        .for_each(|name| _ = folder.carryfree(&format!("prove rtl-out/{name}.json")).exits(0));
    folder.write("carryfree.toml", format!("{project}mhz = 100\n"));
    folder.carryfree("build").exits(0).says(" MHz, by a model of 0.18 um cells");
    folder.write("carryfree.toml", project.replace("t + a\"]", "t + q\"]"));
    folder.carryfree("build").exits(2).says("carryfree.toml:10: \"q\" is an unknown name");
}

#[test]
fn the_dot_diagram_begins_with_the_heap_and_ends_in_two_rows() {
    let folder = Folder::new();
    folder.formula("m", "x[6]:u4", "z = sum(x)", "--emit svg").exits(0);
    Run::of(
        folder.command("python3").args(["-c", "import xml.dom.minidom as x; x.parse('m.svg')"]),
    )
    .exits(0);
    let picture = folder.read("m.svg");
    let levels: Vec<_> = picture.split(" high<").collect();
    assert!(levels[0].ends_with(">6") && levels[levels.len() - 2].ends_with(">2"), "{picture}");
    assert_eq!(levels[1].matches("#bit").count(), 24);
}

#[test]
fn many_taps_and_a_long_text_work() {
    let (folder, mut random) = (Folder::new(), fastrand::Rng::with_seed(1));
    let terms: Vec<_> =
        (0..512).map(|tap| format!("({})*sample_of_the_filter{tap}", random.i8(-9..10))).collect();
    folder
        .formula("m", "sample_of_the_filter[512]:s2", &format!("z = {}", terms.join("+")), "")
        .exits(0);
    assert!(folder.read("m.v").lines().all(|line| line.len() < 200));
    assert_eq!(folder.lint("m.v"), [""; 3]);
    folder.bench("m", 100).exits(0).says("PASS");
    folder.carryfree("prove m.json").exits(0);
}

#[test]
fn a_deep_design_goes_in_procedures_that_every_tool_takes() {
    let folder = Folder::new();
    let steps: String =
        (0..64).map(|i| format!("let t{}:u7 = wrap((t{i}*b >> 4) + {i});", i + 1)).collect();
    folder.formula("m", "t0,b:u7", &(steps + "z = t64"), "--stages 2 --enable").exits(0);
    assert!(folder.read("m.v").contains("always @*"));
    assert_eq!(folder.lint("m.v"), [""; 3]);
    folder.bench("m", 10).exits(0).says("PASS");
    folder.carryfree("prove m.json").exits(0);
}
