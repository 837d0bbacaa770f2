//! The VHDL, in GHDL: its own bench, `sim`, and the proof that it equals the Verilog.

use std::fs;

use crate::support::{Folder, Run, repository};

/// Analyses a design and its bench, with every warning an error, and runs the bench.
#[track_caller]
fn bench(folder: &Folder, name: &str, standard: &str) -> Run {
    let options = format!("--std={standard} -Wbinding -Whide -Wunused -Wparenthesis --warn-error");
    let models = format!("tb/{name}_models.vhd");
    let models = if folder.path(&models).exists() { &models } else { "" };
    let analysis = folder.run(&format!("ghdl -a {options} {models} {name}.vhd tb/{name}_tb.vhd"));
    assert_eq!(analysis.exits(0).text(), "", "{name}");
    folder.run(&format!("ghdl --elab-run {options} {name}_tb"))
}

#[track_caller]
fn passes_everything(folder: &Folder, name: &str) {
    for standard in ["93", "08"] {
        let run = bench(folder, name, standard).exits(0).says("PASS: ");
        assert_eq!(run.text().lines().count(), 1, "{}", run.text());
    }
    folder.carryfree(&format!("sim {name}.json --simulator ghdl --vectors 30")).exits(0);
    folder.carryfree(&format!("prove {name}.json")).exits(0).says("its VHDL equals its Verilog");
}

/// A copy of the gallery, and its designs' names.
fn gallery() -> (Folder, Vec<String>) {
    let (folder, mut names) = (Folder::new(), Vec::new());
    for part in ["", "tb/"] {
        for entry in fs::read_dir(repository(&format!("rtl-out/{part}"))).unwrap().flatten() {
            let file = entry.file_name().into_string().unwrap();
            fs::read(entry.path())
                .iter()
                .for_each(|text| folder.write(&(part.to_owned() + &file), text));
            names.extend(file.strip_suffix(".json").map(String::from));
        }
    }
    (folder, names)
}

#[test]
fn every_design_of_the_gallery_passes_under_both_standards_and_equals_its_verilog() {
    let (folder, names) = gallery();
    assert!(names.len() >= 16);
    names.iter().for_each(|name| passes_everything(&folder, name));
}

#[test]
fn so_does_each_other_kind_of_block() {
    for options in [
        "--base 2^16 --width 3 --op addsub --stages 2 --enable",
        "--base 1000 --width 1 --op sum --operands 3 --stages 2 --stream",
        "--base 2 --op serial",
        "--base 2 --width 600 --digits 0..2 --y-digits 0..1",
        "--base 2 --width 1 --op accumulate --from-digits 0..1 --stream",
        "--base -1+i --op from-binary --bits 6",
        "--base 10 --op normalise --width 3 --stages 1",
        "--base 2i --digits {0,±1,±i,±(1+i),±(1-i)} --width 2",
        "--base 2 --span 2 --width 4",
        "--in x:u100 --expr z:u100=accumulate(x) --for ice40 --mhz 120",
        "--in a:u1100 --in b:u1 --expr z=a*b",
        "--in mux,pick,Reg,rtl:s2 --in n:u1 --expr let\ta_=mux*pick;let\tA_=Reg-rtl;z=n?a_:A_;y=n --stream",
    ] {
        let folder = Folder::new();
        let mut generate = folder.command("carryfree");
        generate.args("generate --out . --name Dut --effort quick --emit vhdl".split(' '));
        Run::of(generate.args(options.split(' '))).exits(0);
        passes_everything(&folder, "Dut");
    }
}

#[test]
fn a_mapped_design_keeps_the_names_of_its_cells() {
    let folder = Folder::new();
    folder.write(
        "cells.lib",
        fs::read_to_string(carryfree_synth::find_liberty().unwrap())
            .unwrap()
            .replace("(NAND2X1)", "(hd__nand)"),
    );
    let options = "--in a,b:u3 --expr z=a*b --stages 1 --effort quick --liberty cells.lib --map";
    folder.generate("m", &format!("{options} --emit vhdl"));
    assert!(folder.read("m.vhd").contains("component \\hd__nand\\ is"));
    passes_everything(&folder, "m");
}

#[test]
fn a_fault_in_the_vhdl_alone_fails_its_bench_the_simulation_and_the_proof() {
    for (name, old, new, verdict) in [
        ("mac", " xor ", " or ", "WRONG in VHDL"),
        ("adder", " xor ", " or ", "in adder_cell, the VHDL differs from the Verilog"),
        ("accumulator", "c1_up(0) <= '0'", "c1_up(0) <= '1'", "the VHDL differs"),
        ("energy", "clear_q2 <= clear_q1", "clear_q2 <= clear", "a register behind"),
    ] {
        let folder = gallery().0;
        folder.edit(&format!("{name}.vhd"), old, new);
        bench(&folder, name, "08").exits(1).says("FAIL: bit ");
        folder.carryfree(&format!("sim {name}.json --simulator ghdl --vectors 200")).exits(1);
        let proof = folder.carryfree(&format!("prove {name}.json")).exits(1).says(verdict);
        if let Some((_, replay)) = proof.stdout.split_once("replay: ") {
            folder.run(replay).exits(1).says("FAILED in GHDL");
        }
    }
}

#[test]
fn the_proof_sees_what_no_simulation_at_the_default_width_does() {
    for (old, new, words) in [
        ("c1_below => c1_up(g)", "c1_below => '0'", "at 197 digits"),
        ("N : natural := 64", "N : natural := 63", "their ports differ"),
        ("z_inner <= total;", "z_inner <= total after 1 ns;", "`after`"),
        ("z <= z_inner;", "process (en) begin z <= z_inner; end process;", "`process`"),
        ("end architecture rtl;", "end", "GHDL cannot take the VHDL"),
    ] {
        let folder = gallery().0;
        folder.edit("accumulator.vhd", old, new);
        folder.carryfree("prove accumulator.json").exits(1).says("NOT PROVED").says(words);
    }
}

#[test]
fn an_edit_that_keeps_the_function_is_proved() {
    let folder = gallery().0;
    folder.edit("accumulator.vhd", "y(0) xor y(1)", "(y(0) or y(1)) and not (y(1) and y(0))");
    folder.carryfree("prove accumulator.json").exits(0).says("its VHDL equals its Verilog");
}

#[test]
fn the_generic_sets_the_width_and_the_component_binds() {
    let folder = gallery().0;
    folder
        .carryfree("sim adder.json --simulator ghdl --apply N=130,x=1,y=1 --waves w.vcd")
        .exits(0);
    assert!(folder.read("w.vcd").contains("$enddefinitions"));
    folder.write(
        "user.vhd",
        "library ieee; use ieee.std_logic_1164.all; use work.carry_save_component.all;
        entity user is end;
        architecture own of user is
          signal z : std_logic_vector(7 downto 0);
        begin
          u : carry_save generic map (N => 3) port map (x => \"000000\", y => \"000000\", z => z);
          process begin wait for 1 ns; assert z = x\"00\" and carry_save_latency = 0 severity failure; wait; end process;
        end;",
    );
    folder.run("ghdl -a carry_save.vhd user.vhd").exits(0);
    folder.run("ghdl --elab-run user").exits(0);
}

#[test]
fn what_is_missing_or_misnamed_is_told() {
    let folder = Folder::new();
    let formula = "--in a,b:u2 --expr next=a+b";
    let refusal = folder.carryfree(&format!("generate {formula} --emit vhdl")).exits(2);
    refusal.says("next cannot name a port in VHDL").says("rename it");
    assert!(!folder.path("rtl-out").exists());
    folder.generate("m", formula);
    folder.carryfree("sim m.json --simulator ghdl").exits(2).says("--emit vhdl");
    folder.carryfree("sim --base 2^16 --width 2 --simulator ghdl --vectors 20").exits(0);

    folder.generate("m", "--base 2^16 --width 2 --emit vhdl");
    folder.carryfree("prove m.json --tool ghdl=none").exits(3).says("apt-get install ghdl");
    let same = folder.carryfree("generate --out . --name m --base 2^16 --width 2").exits(0);
    same.says("m.vhd is not in the manifest");
    let other = folder.carryfree("generate --out . --name m --base 2^16 --width 3").exits(0);
    other.says("m.vhd does not fit").says("m_tb.vhd does not fit");
}

#[test]
fn the_core_and_the_file_lists_give_each_tool_one_language() {
    let folder = Folder::new();
    folder.generate("m", "--base 2^16 --width 2 --emit core,filelist,package,vhdl");
    folder.run("iverilog -g2012 -o out -f m.f").exits(0);
    folder.run("ghdl -a @m_vhdl.f").exits(0);
    folder.run("fusesoc --cores-root . run --target sim_vhdl ::m").exits(0).says("PASS");
    for (flag, ours, other) in [("", "m_pkg.sv", "m.vhd"), ("--flag vhdl", "m.vhd", "m_pkg.sv")] {
        folder
            .run(&format!(
                "fusesoc --cores-root . run --setup --work-root w --tool ghdl {flag} ::m"
            ))
            .exits(0);
        let files = folder.read("w/m_0.eda.yml");
        assert!(files.contains(ours) && !files.contains(other), "{files}");
    }
}
