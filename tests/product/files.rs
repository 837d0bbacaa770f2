//! Writing when things go wrong: nothing of the user's is lost, and no file is half written.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use crate::support::{Folder, Run};

const GENERATE: &str = "generate --base 2^16 --name a --out .";
const OURS: &str = env!("CARGO_BIN_EXE_carryfree");

fn shell(folder: &Folder, script: &str) -> Run {
    Run::of(folder.command("sh").args(["-c", script, OURS]))
}

fn contents(folder: &Folder) -> [String; 3] {
    ["a.v", "a.json", "tb/a_tb.v"].map(|file| folder.read(file))
}

#[test]
fn a_file_that_is_not_ours_needs_force_and_an_edited_one_is_kept() {
    for file in ["a.v", "a.json", "tb/a_tb.v"] {
        let folder = Folder::new();
        folder.write(file, "mine");
        folder.carryfree(&format!("{GENERATE} --width 2")).exits(2).says("--force");
        assert_eq!(folder.read(file), "mine");
        assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
        folder.carryfree(&format!("{GENERATE} --width 2 --force")).exits(0);
        folder.edit("a.v", "endmodule", "// mine\nendmodule");
        folder.carryfree(&format!("{GENERATE} --width 3")).exits(0).says("a.v.edited");
        assert!(folder.read("a.v.edited").contains("// mine"));
    }
}

#[test]
fn a_write_that_fails_or_is_killed_half_way_leaves_the_old_files() {
    let folder = Folder::new();
    folder.carryfree(&format!("{GENERATE} --width 2")).exits(0);
    let before = contents(&folder);
    // A limit on file size stops a write in the middle, as a full disk does, or else kills the writer.
    let limited = format!("ulimit -c 0; ulimit -f 2; exec \"$0\" {GENERATE} --width 3");
    shell(&folder, &format!("trap '' XFSZ; {limited}")).exits(2).says("cannot write");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 3);
    assert_eq!(shell(&folder, &limited).status, None);
    assert_eq!(contents(&folder), before);
    assert!(!folder.carryfree(&format!("{GENERATE} --width 3")).exits(0).text().contains("kept"));
}

#[test]
fn a_read_only_folder_is_refused() {
    let folder = Folder::new();
    Run::of(folder.command("cp").args([OURS, "copy"])).exits(0);
    let set_mode =
        |mode| fs::set_permissions(folder.path(""), Permissions::from_mode(mode)).unwrap();
    let mut command = folder.command(folder.path("copy").to_str().unwrap());
    if fs::metadata(folder.path("")).unwrap().uid() == 0 {
        // Nothing is read-only to root.
        command.uid(65534);
    }
    set_mode(0o555);
    let run = Run::of(command.args(GENERATE.split(' ')).args(["--width", "2"]));
    set_mode(0o755);
    run.exits(2).says("cannot write ./a.v: permission denied");
}

#[test]
fn runs_into_one_folder_leave_one_whole_design() {
    let folder = Folder::new();
    shell(
        &folder,
        &format!("for n in 2 3 4 5; do (\"$0\" {GENERATE} --width $n || echo FAULT) & done; wait"),
    )
    .exits(0)
    .stdout
    .lines()
    .for_each(|line| assert!(!line.contains("FAULT") && !line.contains("kept"), "{line}"));
    let manifest = folder.json("a.json");
    let width = &manifest["request"]["width"];
    folder.carryfree(&format!("{GENERATE} --width {width}")).exits(0).says("unchanged");
}

#[test]
fn a_closed_pipe_is_no_fault_and_a_full_output_is_one() {
    let folder = Folder::new();
    for line in ["explain --base 10", "completions bash", "--help", "--json --help"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command("carryfree");
        let run = Run::of(command.args(line.split(' ')).stdout(Stdio::from(writer))).exits(0);
        assert_eq!(run.stderr, "");
    }
    shell(&folder, "\"$0\" explain --base 10 >/dev/full").exits(2).says("No space left");
}
