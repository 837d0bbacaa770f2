//! One module for each command.

mod add;
mod explain;
mod generate;
mod numerals;
mod rule_output;
mod search;

use carryfree::Result;
use clap::Subcommand;

use crate::output::Outcome;

#[derive(Subcommand)]
pub enum Command {
    Generate(generate::Generate),
    Add(add::Add),
    Explain(explain::Explain),
    Encode(numerals::Encode),
    Decode(numerals::Decode),
    Search(search::Search),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {
            Self::Generate(command) => command.run(),
            Self::Add(command) => command.run(),
            Self::Explain(command) => command.run(),
            Self::Encode(command) => command.run(),
            Self::Decode(command) => command.run(),
            Self::Search(command) => command.run(),
        }
    }
}
