//! The manual's commands work. Each page runs in a folder of its own, from top to bottom.

use std::fs;
use std::path::Path;

use crate::support::{Folder, Run, repository};

/// Runs each line of the `sh` blocks that calls `carryfree` or a simulator or Yosys, in a shell, and returns how many there were. Any
/// other block whose first line is a comment that holds just a file's name is saved as that file.
fn follow(page: &str) -> usize {
    let (folder, mut count) = (Folder::new(), 0);
    let ours = Path::new(env!("CARGO_BIN_EXE_carryfree")).parent().unwrap().display();
    let path = format!("{ours}:{}", std::env::var("PATH").unwrap());
    let is_run = |line: &str| {
        ["carryfree ", "ghdl ", "iverilog ", "yosys "].iter().any(|tool| line.starts_with(tool))
    };
    for block in page.split("```").skip(1).step_by(2) {
        let (language, body) = block.split_once('\n').unwrap();
        let first: Vec<_> = body.lines().next().unwrap_or("").split(' ').collect();
        if language == "sh" {
            for line in body.replace("\\\n", " ").lines().filter(|l| is_run(l)) {
                Run::of(folder.command("sh").args(["-c", line]).env("PATH", &path)).exits(0);
                count += 1;
            }
        } else if let ["#" | "//", name] = first[..] {
            folder.write(name, body);
        }
    }
    count
}

fn page(name: &str) -> String {
    fs::read_to_string(repository(&format!("docs/{name}.md"))).unwrap()
}

#[test]
fn the_tutorial_works() {
    assert!(follow(&page("tutorial")) > 10);
}

#[test]
fn the_commands_for_formulas_work() {
    assert!(["formulas", "numerals", "clocks"].iter().all(|name| follow(&page(name)) > 0));
}

#[test]
fn the_commands_for_other_languages_work() {
    assert!(follow(&page("languages")) > 5);
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let pages = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in
        pages.chain([repository("README.md")]).filter(|path| path.extension().unwrap() == "md")
    {
        let text = fs::read_to_string(&page).unwrap();
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let slug = |line: &str| {
                let words = line.strip_prefix('#')?.trim_start_matches('#').trim().to_lowercase();
                Some(
                    words
                        .replace(' ', "-")
                        .replace(|own: char| own != '-' && !own.is_alphanumeric(), ""),
                )
            };
            let leads = |text: String| {
                anchor.is_empty() || text.lines().filter_map(slug).any(|own| own == anchor)
            };
            assert!(fs::read_to_string(target).is_ok_and(leads), "{}: {link}", page.display());
        }
    }
}

#[test]
fn the_commands_for_other_digits_work() {
    assert!(follow(&page("digits")) > 0);
}

#[test]
fn the_rule_file_for_other_digits_is_right() {
    let (folder, page) = (Folder::new(), page("rule-files"));
    let example = page.split("```").find(|block| block.contains("\"format\": 2")).unwrap();
    folder.write("rule.json", example.trim_start_matches("json"));
    folder.carryfree("prove --rule rule.json --width 4").exits(0);
}

#[test]
fn the_commands_for_integration_work() {
    assert!(follow(&page("integration")) > 0);
}

#[test]
fn the_commands_of_the_reference_work() {
    assert!(follow(&page("reference")) > 0);
}

#[test]
#[should_panic(expected = "--no-such-flag")]
fn a_wrong_command_in_a_page_is_caught() {
    follow("```sh\ncarryfree explain --no-such-flag\n```");
}

#[test]
fn the_reference_names_every_command_and_flag() {
    let (folder, reference) = (Folder::new(), page("reference"));
    for command in crate::command_line::commands(&folder) {
        assert!(reference.contains(&format!("`{command}")), "no {command}");
        let help = folder.carryfree(&format!("{command} -h")).exits(0).stdout;
        let flags = help.lines().filter_map(|line| line.strip_prefix("      --"));
        for flag in flags.filter_map(|rest| rest.split(' ').next()) {
            assert!(reference.contains(&format!("`--{flag}")), "no {command} --{flag}");
        }
    }
}
