//! Finding the programs under some paths, and naming them alike wherever those paths are.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::fmt::Write;
use std::path::{self, Component, Path, PathBuf};
use std::{fs, io};

use builtins::Loader;
use project::{CONFIG, Flags, is_within};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::Program;
use syntax::reload::Reloader;
use walkdir::WalkDir;

use super::args::LoadArgs;
use super::exit::Failure;

pub const EXTENSIONS: [&str; 7] = ["scm", "sch", "ss", "sps", "sld", "sls", "rkt"];

/// A program, or a path that should have held some.
#[derive(Debug)]
pub struct Found {
    /// Its path below the deepest folder that holds all the arguments, with `/` between the parts.
    pub name: String,
    /// Its path as the user would write it.
    pub path: PathBuf,
    /// Why it cannot be read, if that is known already.
    pub problem: Option<String>,
}

impl Found {
    pub fn load(&self, args: &LoadArgs, kept: Option<&mut Reloader>) -> Result<Program, Failure> {
        match &self.problem {
            Some(problem) => Err(Failure::new(format!("{}: {problem}", self.path.display()))),
            None => args.reload(&self.path, kept),
        }
    }
}

/// Each file that is named, and each Scheme file in the folders that are named, sorted by name.
/// `-` is standard input, and comes first. It is an error if there are none.
///
/// No paths stand for the project's, less the files that are only parts of others.
pub fn find(paths: &[PathBuf], load: &LoadArgs) -> Result<Vec<Found>, Failure> {
    let mut all = list(paths, load)?;
    if paths.is_empty() {
        let flags = Flags { keep_going: true, ..load.flags() };
        let parts_of = |it: &Found| {
            let loader = Loader::from(flags.project_of(&it.path).ok()?.settings);
            Some(it.problem.is_none().then(|| loader.load(&it.path))?.ok()?.sources.included)
        };
        let parts: FxHashSet<PathBuf> = all.iter().filter_map(parts_of).flatten().collect();
        all.retain(|it| !fs::canonicalize(&it.path).is_ok_and(|real| parts.contains(&real)));
    }
    Ok(all)
}

/// What [`find`] finds, with those parts.
pub fn list(paths: &[PathBuf], load: &LoadArgs) -> Result<Vec<Found>, Failure> {
    let own = || {
        let message = format!("name some programs, or put a {CONFIG} at the project's root");
        load.project_of(Path::new("-"))?.programs()?.ok_or_else(|| Failure::new(message))
    };
    let paths = if paths.is_empty() { &own()? } else { paths };
    search(paths, load).map(|(found, _)| found)
}

/// What [`list`] finds, and how many other files the folders have.
pub fn search(paths: &[PathBuf], load: &LoadArgs) -> Result<(Vec<Found>, usize), Failure> {
    load.operands.replace(paths.to_vec());
    let unreadable = |path: &Path, error| Failure::new(format!("{}: {error}", path.display()));
    let (stdin, named): (Vec<_>, Vec<_>) = paths.iter().partition(|&path| path == "-");
    let roots: Vec<PathBuf> = (named.iter())
        .map(|path| plain(path).map_err(|error| unreadable(path, error)))
        .collect::<Result<_, _>>()?;
    let base = common_folder(&roots);

    let (mut found, mut others) = (Vec::new(), FxHashSet::default());
    let mut projects = FxHashMap::default();
    for (given, root) in named.into_iter().zip(&roots) {
        let prefix = root.strip_prefix(&base).unwrap_or(root);
        let name = |path: &Path| name(&prefix.join(path.strip_prefix(given).unwrap_or(path)));
        let mut add = |path: &Path, problem| {
            found.push(Found { name: name(path), path: path.to_owned(), problem });
        };
        match fs::metadata(given) {
            Ok(metadata) if metadata.is_dir() => {
                let mut walked = Vec::new();
                let passed =
                    walk(given, &mut |path, problem| walked.push((path.to_owned(), problem)));
                for (path, problem) in walked {
                    let folder = path.parent().unwrap_or(given);
                    if !projects.contains_key(folder) {
                        projects.insert(folder.to_owned(), load.project_of(&path).ok());
                    }
                    let project = projects[folder].as_ref();
                    if project.is_some_and(|it| it.passes_over(&path)) {
                        continue;
                    }
                    if load.confine && problem.is_none() && !is_within(&path, given) {
                        add(
                            &path,
                            Some("it leads outside its folder, and `--confine` refuses it".into()),
                        );
                    } else {
                        add(&path, problem);
                    }
                }
                others.extend(passed.iter().map(|path| name(path)));
            }
            Ok(metadata) if metadata.is_file() => add(given, None),
            Ok(_) => add(given, Some("not a regular file".into())),
            Err(error) if paths.len() == 1 => return Err(unreadable(given, error)),
            Err(error) => add(given, Some(error.to_string())),
        }
    }
    found.sort_by(|a, b| a.name.cmp(&b.name));
    found.dedup_by(|a, b| a.name == b.name);
    if !stdin.is_empty() {
        found.insert(0, Found { name: "-".into(), path: "-".into(), problem: None });
    }
    if found.is_empty() {
        let paths: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
        let (paths, extensions) = (paths.join(", "), EXTENSIONS.join(" ."));
        return Err(Failure::new(format!("no programs (.{extensions}) in {paths}")));
    }
    found.iter().for_each(|program| _ = others.remove(&program.name));
    Ok((found, others.len()))
}

/// Visits each folder once. Links to folders wait their turn, so that a file keeps its real name.
/// Gives the files that it passed over.
fn walk(root: &Path, add: &mut impl FnMut(&Path, Option<String>)) -> Vec<PathBuf> {
    let (mut visited, mut others) = (FxHashSet::default(), Vec::new());
    let mut waiting = VecDeque::from([root.to_owned()]);
    while let Some(folder) = waiting.pop_front() {
        let entries = WalkDir::new(&folder).sort_by_file_name().into_iter().filter_entry(|entry| {
            let is_root = entry.depth() == 0;
            if !is_root && entry.file_name().as_encoded_bytes().starts_with(b".") {
                return false;
            }
            let is_folder = is_root || entry.file_type().is_dir();
            !is_folder || fs::canonicalize(entry.path()).map_or(true, |real| visited.insert(real))
        });
        for entry in entries {
            match entry {
                Err(error) => {
                    add(error.path().unwrap_or(&folder), error.io_error().map(ToString::to_string))
                }
                Ok(entry) if entry.depth() == 0 => {}
                Ok(entry) if entry.path_is_symlink() => match fs::metadata(entry.path()) {
                    Ok(target) if target.is_dir() => waiting.push_back(entry.into_path()),
                    Ok(target) if !target.is_file() => {}
                    target if is_scheme(entry.path()) => {
                        add(entry.path(), target.err().map(|e| e.to_string()))
                    }
                    _ => others.push(entry.into_path()),
                },
                Ok(entry) if entry.file_type().is_file() && is_scheme(entry.path()) => {
                    add(entry.path(), None)
                }
                Ok(entry) if entry.file_type().is_file() => others.push(entry.into_path()),
                Ok(_) => {}
            }
        }
    }
    others
}

pub fn is_scheme(path: &Path) -> bool {
    path.extension().is_some_and(|e| EXTENSIONS.iter().any(|known| e.eq_ignore_ascii_case(known)))
}

/// An absolute path without `..`. Links are resolved only where a `..` depends on them.
pub fn plain(path: &Path) -> io::Result<PathBuf> {
    let mut plain = PathBuf::new();
    for component in path::absolute(path)?.components() {
        if component == Component::ParentDir {
            plain = fs::canonicalize(&plain).unwrap_or(plain);
            plain.pop();
        } else {
            plain.push(component);
        }
    }
    Ok(plain)
}

fn common_folder(roots: &[PathBuf]) -> PathBuf {
    let mut folder = roots.first().cloned().unwrap_or_default();
    if !folder.is_dir() {
        folder.pop();
    }
    while !roots.iter().all(|root| root.starts_with(&folder)) && folder.pop() {}
    folder
}

/// A relative path as text. A byte that is not UTF-8 becomes `%FF`.
fn name(path: &Path) -> String {
    let part = |part: &OsStr| {
        let mut text = String::new();
        for chunk in part.as_encoded_bytes().utf8_chunks() {
            text.push_str(chunk.valid());
            chunk.invalid().iter().for_each(|byte| _ = write!(text, "%{byte:02X}"));
        }
        text
    };
    let parts: Vec<_> = path.iter().map(part).collect();
    if parts.is_empty() { ".".into() } else { parts.join("/") }
}
