//! One module for each command.

use carryfree::Result;
use clap::Subcommand;

use crate::output::Outcome;

#[derive(Subcommand)]
pub enum Command {}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {}
    }
}
