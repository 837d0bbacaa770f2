//! The command line: arguments, files and messages. The arithmetic is in `carryfree-generator`.

mod commands;
mod design_files;
mod files;
#[cfg(test)]
mod fuzz;
mod lone_file;
mod options;
mod output;
mod project;
mod subject;
mod tool_options;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(name = "carryfree", version, about)]
#[command(after_help = "\
Examples:
  carryfree generate --name mac --in a,b:s16 --in c:s32 --expr \"z = a*b + c\"
  carryfree explain --base 10
  carryfree generate --base 10 --width 16 --name adder
  carryfree sim rtl-out/adder.json
  carryfree prove rtl-out/adder.json
  carryfree synth rtl-out/adder.json --target ice40

Exit status: 0 done; 1 a check failed; 2 the request is wrong or impossible, or a file cannot be
read or written; 3 an outside tool is missing or failed.")]
struct Cli {
    /// Print one JSON object on standard output, and nothing else there
    #[arg(long, global = true, display_order = 998)]
    json: bool,
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    match Cli::try_parse() {
        Ok(cli) => output::finish(cli.command.run(), cli.json),
        Err(usage) => {
            let mut options = std::env::args_os().take_while(|word| word != "--");
            if !options.any(|word| word == "--json") {
                usage.exit();
            }
            output::finish(output::usage(&usage), true)
        }
    }
}
