//! `completions`: a script that teaches a shell our commands and options.

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use serde_json::json;

use crate::output::Outcome;

/// Print the completion script for a shell
#[derive(Args)]
#[command(after_help = "\
Examples:
  carryfree completions bash > ~/.local/share/bash-completion/completions/carryfree
  carryfree completions zsh > ~/.zfunc/_carryfree
  carryfree completions fish > ~/.config/fish/completions/carryfree.fish")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self) -> Outcome {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut crate::Cli::command(), "carryfree", &mut script);
        let script = String::from_utf8_lossy(&script);
        Outcome::done(
            script.to_string(),
            json!({ "shell": self.shell.to_string(), "script": script }),
        )
    }
}
