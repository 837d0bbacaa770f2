//! Runs `carryfree` and the outside tools in a folder of a test's own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A finished program.
#[derive(Debug)]
pub struct Run {
    command: String,
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|cause| {
            panic!(
                "cannot run {command:?}: {cause}\n`scripts/test` installs the tools and finds them"
            )
        });
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        Self { command: format!("{command:?}"), status: output.status.code(), stdout, stderr }
    }

    /// Both output streams.
    pub fn text(&self) -> String {
        format!("{}{}", self.stdout, self.stderr)
    }

    #[track_caller]
    pub fn exits(self, status: i32) -> Self {
        assert_eq!(self.status, Some(status), "{}\n{}", self.command, self.text());
        self
    }

    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.text().contains(words), "no {words:?} from {}\n{}", self.command, self.text());
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|e| panic!("{e}: {}", self.text()))
    }
}

/// A temporary working folder.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// A program that will run here. `carryfree` is the one under test.
    pub fn command(&self, program: &str) -> Command {
        let ours = env!("CARGO_BIN_EXE_carryfree");
        let mut command = Command::new(if program == "carryfree" { ours } else { program });
        command.current_dir(self.0.path());
        command
    }

    /// Runs a command line, which is split at its spaces.
    #[track_caller]
    pub fn run(&self, line: &str) -> Run {
        let mut words = line.split_whitespace();
        Run::of(self.command(words.next().unwrap()).args(words))
    }

    /// Runs `carryfree` with these arguments.
    #[track_caller]
    pub fn carryfree(&self, arguments: &str) -> Run {
        self.run(&format!("carryfree {arguments}"))
    }

    /// Writes `NAME.v`, `NAME.json` and `tb/NAME_tb.v` here.
    #[track_caller]
    pub fn generate(&self, name: &str, options: &str) {
        self.carryfree(&format!("generate --out . --force --name {name} {options}")).exits(0);
    }

    /// What Verilator, Icarus and slang each say of a file, at their strictest.
    #[track_caller]
    pub fn lint(&self, file: &str) -> [String; 3] {
        let slang = "import sys, pyslang\n\
                     driver = getattr(pyslang, 'driver', pyslang).Driver()\n\
                     driver.addStandardArgs()\n\
                     ready = driver.parseCommandLine('slang -Werror ' + sys.argv[1]) and driver.processOptions()\n\
                     sys.exit(not (ready and driver.parseAllSources() and driver.runFullCompilation(True)))\n";
        self.write("slang.py", slang);
        ["verilator --lint-only -Wall", "iverilog -g2005 -Wall -o out", "python3 slang.py"].map(
            |tool| {
                let run = self.run(&format!("{tool} {file}"));
                assert!(
                    !run.stderr.contains("No module named"),
                    "pyslang is missing: run scripts/test"
                );
                if run.status == Some(0) {
                    run.stderr
                } else {
                    format!("{tool} failed: {}", run.text())
                }
            },
        )
    }

    /// Builds a bench in Verilator, and runs it.
    #[track_caller]
    pub fn verilate(&self, arguments: &str) -> Run {
        // Compiling takes far longer than running. Each C++ file reads the headers again, and unrolled loops make huge functions.
        // A split of 0 would give each wide constant a file of its own.
        let quickly = "--output-split 1000000 --output-split-cfuncs 300 --unroll-stmts 50 --expand-limit 2 \
                       -MAKEFLAGS OPT_FAST=-O0 -MAKEFLAGS OPT_GLOBAL=-O0";
        self.run(&format!("verilator --binary {quickly} -o bench {arguments}")).exits(0);
        Run::of(&mut self.command(self.path("obj_dir/bench").to_str().unwrap()))
    }

    /// The length that `ltp` prints at the end of a Yosys script.
    #[track_caller]
    pub fn longest_path(&self, script: &str) -> usize {
        let log = Run::of(self.command("yosys").args(["-p", script])).exits(0).stdout;
        log.rsplit("(length=").next().unwrap().split(')').next().unwrap().parse().unwrap()
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// A design's own test bench, in Icarus.
    #[track_caller]
    pub fn bench(&self, name: &str, vectors: u32) -> Run {
        self.run(&format!("iverilog -g2005 -o bench tb/{name}_tb.v {name}.v")).exits(0);
        self.run(&format!("vvp -n bench +vectors={vectors}"))
    }

    pub fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Replaces the first `old` in a file, which must have one.
    #[track_caller]
    pub fn edit(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old:?}:\n{text}");
        self.write(name, text.replacen(old, new, 1));
    }
}

/// A file of the repository.
pub fn repository(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(name)
}
