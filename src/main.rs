//! The command line: arguments, files and messages. The arithmetic is in `carryfree-generator`.

mod commands;
mod design_files;
mod files;
mod options;
mod output;
mod subject;
mod tool_options;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long, global = true)]
    json: bool,
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    output::finish(cli.command.run(), cli.json)
}
