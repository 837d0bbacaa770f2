//! Help, completions, colour and usage errors.

use crate::support::{Folder, Run};

/// Every command, as the help lists them.
pub fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.carryfree("--help").exits(0).stdout;
    let list = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    let names = list.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

#[test]
fn every_command_has_examples() {
    let folder = Folder::new();
    let commands = commands(&folder);
    assert!(commands.len() >= 13, "{commands:?}");
    for command in commands {
        let run = folder.carryfree(&format!("{command} --help")).exits(0);
        run.says(&format!("Examples:\n  carryfree {command}"));
    }
}

#[test]
fn bash_completes_a_value() {
    let folder = Folder::new();
    folder.write("ours.bash", folder.carryfree("completions bash").exits(0).stdout);
    let script = "source ours.bash; COMP_WORDS=(carryfree generate --op acc); COMP_CWORD=3
        _carryfree carryfree acc --op; echo ${COMPREPLY[*]}";
    assert_eq!(Run::of(folder.command("bash").args(["-c", script])).stdout, "accumulate\n");
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        folder.carryfree(&format!("completions {shell}")).exits(0).says("y-digits");
    }
}

#[test]
fn a_usage_error_is_json_on_request() {
    let folder = Folder::new();
    for (line, words) in [
        ("generate --json --widht 4", "--widht"),
        ("--json generate --width four", "four"),
        ("decode --json", "--base"),
        ("frobnicate --json", "frobnicate"),
        ("--json", "subcommand"),
    ] {
        let error = &folder.carryfree(line).exits(2).json()["error"];
        assert_eq!(error["kind"], "invalid");
        assert!(error["message"].as_str().unwrap().contains(words), "{error}");
    }
    assert_eq!(folder.carryfree("generate --widht 4").exits(2).stdout, "");
    assert!(folder.carryfree("--json --version").exits(0).json()["text"].is_string());
}

#[cfg(unix)]
#[test]
fn colour_needs_a_terminal_and_yields_to_no_color() {
    let folder = Folder::new();
    let on_terminal = "import pty, sys; pty.spawn(sys.argv[1:])";
    for line in ["explain --base 1", "explain --bsae 1"] {
        let is_coloured = |no_color: &str| {
            let mut python = folder.command("python3");
            python.args(["-c", on_terminal, env!("CARGO_BIN_EXE_carryfree")]).args(line.split(' '));
            let run = Run::of(python.env("TERM", "xterm").env("NO_COLOR", no_color));
            run.says("error").stdout.contains('\x1b')
        };
        assert!(is_coloured("") && !is_coloured("1"), "{line}");
        assert!(!folder.carryfree(line).exits(2).text().contains('\x1b'));
    }
}
