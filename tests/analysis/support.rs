//! Running an analysis, and reading its answer.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use sscfa::{Analysis, Answer, Loader, Options, Program};

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

#[track_caller]
pub fn load(source: &str) -> Program {
    Loader::default().load_bytes("test.scm", source.as_bytes()).unwrap()
}

/// Options with no limit on time, so that a slow machine gives the same answers.
pub fn options(analysis: Analysis, k: usize) -> Options {
    let mut options = Options::default();
    (options.analysis, options.k) = (analysis, k);
    options.budget.time = std::time::Duration::MAX;
    options
}

/// The answer of a run that must finish.
#[track_caller]
pub fn complete(program: &Program, options: &Options) -> Answer {
    let answer = sscfa::analyze(program, options).unwrap();
    assert_eq!(answer.incomplete, None, "{options:?}");
    answer
}

/// The answer, if the graph has at most this many configurations.
pub fn within(configurations: usize, program: &Program, mut options: Options) -> Option<Answer> {
    options.budget.configurations = configurations;
    Some(sscfa::analyze(program, &options).unwrap()).filter(|answer| answer.incomplete.is_none())
}

pub fn set(values: &[impl AsRef<str>]) -> BTreeSet<String> {
    values.iter().map(|value| value.as_ref().to_owned()).collect()
}

/// The values of each variable that is ever bound, by name.
pub fn flows(answer: &Answer) -> BTreeMap<String, BTreeSet<String>> {
    let bound = answer.variables.iter().filter(|variable| !variable.values.is_empty());
    bound.map(|variable| (variable.name.clone(), set(&variable.values))).collect()
}

/// Some columns of a relation.
#[track_caller]
pub fn rows<'a, const N: usize>(
    answer: &'a Answer,
    name: &str,
    columns: [&str; N],
) -> Vec<[&'a str; N]> {
    let relation = answer.relations.iter().find(|relation| relation.name == name).expect(name);
    let at = columns.map(|name| relation.columns.iter().position(|c| c == name).expect(name));
    relation.rows.iter().map(|row| at.map(|index| &*row[index])).collect()
}
