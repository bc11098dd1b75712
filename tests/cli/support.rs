//! A temporary folder to run `sscfa` in, and small programs to run it on.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;
use walkdir::WalkDir;

pub const SSCFA: &str = env!("CARGO_BIN_EXE_sscfa");

/// The paper's example: `b` is 4 with garbage collection, and 3 or 4 without.
pub const ID: &str =
    "(let ((id (lambda (x) x)))\n (let ((a (id 3)))\n  (let ((b (id 4)))\n   b)))\n";

/// A program on which the per-state analyses need about 2^`depth` configurations.
pub fn exponential(depth: usize) -> String {
    let names: Vec<_> = (0..depth).map(|i| format!("x{i}")).collect();
    names.iter().fold(format!("(lambda (z) (z {}))", names.join(" ")), |body, x| {
        format!("((lambda (f) (f #t) (f #f)) (lambda ({x}) {body}))")
    })
}

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A folder that is removed when the test ends. Paths are relative to it.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(path, text)| sandbox.write(path, text));
        sandbox
    }

    pub fn path(&self, path: &str) -> PathBuf {
        self.0.path().join(path)
    }

    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(path).parent().unwrap()).unwrap();
        fs::write(self.path(path), contents).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path(path)).unwrap_or_else(|error| panic!("{path}: {error}"))
    }

    /// Writes `count` small programs, all different, into a folder.
    pub fn write_programs(&self, folder: &str, count: usize) {
        for i in 0..count {
            self.write(&format!("{folder}/{}/p{i}.scm", i % 3), ID.replace('4', &format!("{i}")));
        }
    }

    /// The text of every file below a folder, by its path from there.
    pub fn tree(&self, folder: &str) -> BTreeMap<String, String> {
        let root = self.path(folder);
        let paths = WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
        let entry = |path: PathBuf| {
            let name = path.strip_prefix(&root).unwrap().display().to_string();
            (name, fs::read_to_string(&path).unwrap())
        };
        paths.filter(|path| path.is_file()).map(entry).collect()
    }

    /// `sscfa` with arguments that are separated by spaces, not yet started.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(SSCFA);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(self.command(arguments), "")
    }

    /// Runs a shell script, in which `$SSCFA` is the binary.
    pub fn shell(&self, script: &str) -> Ran {
        let mut command = Command::new("sh");
        command.args(["-c", script]).env("SSCFA", SSCFA).current_dir(self.0.path());
        Ran::of(command, "")
    }
}

/// A finished command.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    pub fn of(command: Command, stdin: &str) -> Self {
        let mut command = assert_cmd::Command::from_std(command);
        command.write_stdin(stdin).timeout(Duration::from_secs(600)).output().unwrap().into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts exit code 2, and a message.
    #[track_caller]
    pub fn fails_with(self, message: &str) -> Self {
        assert!(self.stderr.contains(message), "no `{message}` in:\n{}", self.stderr);
        self.exits(2)
    }

    /// Asserts that some line of the output has these words, however they are aligned.
    #[track_caller]
    pub fn prints(self, words: &str) -> Self {
        let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        let found = self.stdout.lines().any(|line| squeezed(line).contains(words));
        assert!(found, "no `{words}` in:\n{}", self.stdout);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }
}

impl From<std::process::Output> for Ran {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            code: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// One field of each object in a JSON array, as text.
pub fn column(array: &Value, field: &str) -> Vec<String> {
    let text = |value: &Value| value.as_str().map_or_else(|| value.to_string(), String::from);
    array.as_array().unwrap().iter().map(|object| text(&object[field])).collect()
}

/// The first thing that `probe` finds. It fails the test if that takes minutes.
#[track_caller]
pub fn wait_for<T>(mut probe: impl FnMut() -> Option<T>) -> T {
    let pause = || std::thread::sleep(Duration::from_millis(2));
    (0..100_000)
        .find_map(|_| {
            probe().or_else(|| {
                pause();
                None
            })
        })
        .expect("it never happened")
}
