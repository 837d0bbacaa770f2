//! The options of every command that runs outside tools, and the progress line.

use std::path::PathBuf;
use std::time::Duration;

use carryfree::Result;
use carryfree_tools::{Runner, Tool, catch_interrupts, finish_interrupt};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let limit = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.ok_or("expected a number of seconds, such as 60")
}

fn tool_path(text: &str) -> Result<(Tool, PathBuf), String> {
    let (name, path) =
        text.split_once('=').ok_or("expected NAME=PATH, such as yosys=/opt/bin/yosys")?;
    Ok((name.parse::<Tool>().map_err(|error| error.to_string())?, path.into()))
}

#[derive(Args)]
#[command(next_help_heading = "Tools")]
pub struct ToolOptions {
    /// A tool's path; CARRYFREE_YOSYS and the like set it too
    #[arg(long = "tool", value_name = "NAME=PATH", value_parser = tool_path)]
    tools: Vec<(Tool, PathBuf)>,
    /// End the tools after this long [default: no limit]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

impl ToolOptions {
    /// Does the work with a progress line, which shows only on a terminal. After Ctrl-C, the
    /// program ends once the work has cleaned up.
    pub fn run<T>(&self, work: impl FnOnce(&Runner) -> Result<T>) -> Result<T> {
        let style = ProgressStyle::with_template("{elapsed:>4}  {wide_msg}");
        let line = ProgressBar::new_spinner().with_style(style.expect("the template is fixed"));
        if !line.is_hidden() {
            line.enable_steady_tick(Duration::from_millis(250));
        }
        let shown = line.clone();
        let runner =
            Runner::default().with_progress(move |step| shown.set_message(step.to_owned()));
        let runner =
            self.tools.iter().fold(runner, |runner, (tool, path)| runner.with_path(*tool, path));
        catch_interrupts();
        let result = work(&self.time_limit.into_iter().fold(runner, Runner::with_time_limit));
        line.finish_and_clear();
        finish_interrupt();
        result
    }
}
