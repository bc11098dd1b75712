//! The findings of several programs, as a compiler's diagnostics and as JSON.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use annotate_snippets::Level;
use serde::{Serialize, Serializer};
use xxhash_rust::xxh3::xxh3_64;

use super::layout::{count, visible};
use super::{FORMAT, json};
use analysis::{Analysis, Answer, Finding, Related, Severity};
use syntax::error::{diagnostic, printable};
use syntax::program::Program;
use syntax::source::{FileId, SourceFile, Span};

/// What became of one program.
#[derive(Debug, Serialize)]
pub struct Checked {
    #[serde(serialize_with = "lossy")]
    pub program: PathBuf,
    #[serde(flatten)]
    pub outcome: Outcome,
    #[serde(skip)]
    pub findings: Vec<Placed>,
}

#[derive(Debug, Serialize)]
#[serde(tag = "status", rename_all = "lowercase")]
pub enum Outcome {
    Complete {
        analysis: Analysis,
    },
    Incomplete {
        analysis: Analysis,
        reason: String,
    },
    /// It could not be loaded.
    Error {
        reason: String,
    },
}

/// A finding, with what it needs of its program's text.
#[derive(Debug, Serialize)]
pub struct Placed {
    #[serde(serialize_with = "lossy")]
    pub program: PathBuf,
    /// The program, or a file that it loads.
    #[serde(serialize_with = "lossy")]
    pub file: PathBuf,
    #[serde(flatten)]
    pub finding: Finding,
    /// The file of each of the finding's `calls`, and then of each of its `others`.
    #[serde(skip)]
    pub related: Vec<PathBuf>,
    /// A hash of the line that it starts on, which stays the same when that line moves.
    #[serde(skip)]
    pub line_hash: u64,
    #[serde(skip)]
    diagnostic: String,
}

fn lossy<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

/// A diagnostic lists no more places than this.
const PLACES: usize = 8;

/// The lines under a diagnostic: its chain of calls, and its other places.
fn remarks(finding: &Finding, place: impl Fn(&Related) -> String) -> Vec<String> {
    let mut lines: Vec<String> =
        finding.calls.iter().map(|it| format!("{}: {}", place(it), it.message)).collect();
    if lines.len() > PLACES {
        let hidden = PLACES / 2..lines.len() + 1 - PLACES / 2;
        lines.splice(hidden.clone(), [format!("and through {} more calls", hidden.len())]);
    }
    if !finding.others.is_empty() {
        let more =
            finding.others.len().checked_sub(PLACES + 1).map(|n| format!("and {} more", n + 1));
        let places: Vec<String> =
            finding.others.iter().take(PLACES).map(place).chain(more).collect();
        lines.push(format!("also at {}", places.join(", ")));
    }
    lines
}

/// A path without `.`, and without any `..` that can be taken back. Under the current folder, it is
/// relative to that.
pub fn normalized(path: &Path) -> PathBuf {
    let plain = |path: &Path| {
        let mut plain = PathBuf::new();
        for component in path.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir if plain.file_name().is_some() => _ = plain.pop(),
                _ => plain.push(component),
            }
        }
        plain
    };
    let here = std::env::current_dir().unwrap_or_default();
    plain(&here.join(path)).strip_prefix(&here).map_or_else(|_| plain(path), Path::to_owned)
}

/// What has been reported so far, so that a file which several programs load has each finding once.
#[derive(Default)]
pub struct Reported(BTreeSet<(PathBuf, [u32; 4], &'static str, Severity)>);

impl Reported {
    pub fn drop_repeats(&mut self, checked: &mut Checked) {
        checked.findings.retain(|Placed { file, finding: it, .. }| {
            let extent = [it.at.line, it.at.column, it.end.line, it.end.column];
            self.0.insert((normalized(file), extent, it.rule, it.severity))
        });
    }
}

impl Checked {
    pub fn new(path: PathBuf, program: &Program, answer: Answer) -> Checked {
        // A diagnostic names each file as an editor would open it from here.
        let mut files: BTreeMap<FileId, SourceFile> = BTreeMap::new();
        let path_of = |span: Span| program.sources.files[span.file].path.as_ref().unwrap_or(&path);
        let place = |finding: Finding| {
            let file = path_of(finding.span).clone();
            let source = files.entry(finding.span.file).or_insert_with_key(|&id| {
                let mut source = program.sources.files[id].clone();
                source.name = file.display().to_string().into();
                source
            });
            let level = match finding.severity {
                Severity::Certain => Level::ERROR,
                Severity::Possible => Level::WARNING.with_name("possible"),
                Severity::Warning => Level::WARNING,
                _ => Level::NOTE,
            };
            let message = format!("{} [{}]", finding.message, finding.rule);
            let mut diagnostic = diagnostic(level, &message, source, finding.span);
            let margin = " ".repeat(finding.at.line.to_string().len());
            let place = |it: &Related| {
                format!("{}:{}:{}", path_of(it.span).display(), it.at.line, it.at.column)
            };
            for line in remarks(&finding, place) {
                diagnostic += &format!("\n{margin} = {}", printable(&line));
            }
            let related = finding
                .calls
                .iter()
                .chain(&finding.others)
                .map(|it| path_of(it.span).clone())
                .collect();
            let (before, after) =
                source.text.split_at(source.text.floor_char_boundary(finding.span.start as usize));
            let line = [before.rsplit('\n').next(), after.split('\n').next()]
                .map(Option::unwrap_or_default);
            let line_hash = xxh3_64(line[0].trim_start().as_bytes())
                ^ xxh3_64(line[1].trim_end().as_bytes()).rotate_left(1);
            Placed { program: path.clone(), file, finding, related, line_hash, diagnostic }
        };
        let findings = answer.findings.into_iter().flatten().map(place).collect();
        let analysis = answer.analysis;
        let outcome = match answer.incomplete {
            Some(reason) => Outcome::Incomplete { analysis, reason: reason.to_string() },
            None => Outcome::Complete { analysis },
        };
        Checked { program: path, outcome, findings }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|placed| placed.finding.severity == severity).count()
    }

    pub fn is_complete(&self) -> bool {
        matches!(self.outcome, Outcome::Complete { .. })
    }
}

pub fn diagnostics(out: &mut dyn Write, checked: &Checked) -> io::Result<()> {
    if let Outcome::Incomplete { reason, .. } = &checked.outcome {
        let program = checked.program.to_string_lossy();
        writeln!(
            out,
            "incomplete: {}: {reason}; only what the text shows is reported\n",
            visible(&program)
        )?;
    }
    checked.findings.iter().try_for_each(|placed| writeln!(out, "{}\n", placed.diagnostic))
}

/// The last line. It counts possible faults if they were looked for.
pub fn summary(out: &mut dyn Write, all: &[Checked], possible: bool) -> io::Result<()> {
    let total = |severity, noun| count(all.iter().map(|it| it.count(severity)).sum(), noun);
    let complete = all.iter().filter(|checked| checked.is_complete()).count();
    write!(out, "{} checked", count(complete, "program"))?;
    if complete < all.len() {
        write!(out, ", {} not", all.len() - complete)?;
    }
    if complete > 0 {
        write!(out, ": {}", total(Severity::Certain, "certain fault"))?;
        if possible {
            write!(out, ", {}", total(Severity::Possible, "possible fault"))?;
        }
        write!(out, ", {}", total(Severity::Warning, "warning"))?;
    }
    writeln!(out)
}

pub fn json(out: &mut dyn Write, all: &[Checked]) -> io::Result<()> {
    #[derive(Serialize)]
    struct Document<'a> {
        format: u32,
        status: super::Status,
        programs: &'a [Checked],
        findings: Vec<&'a Placed>,
    }
    let status = match all.iter().all(Checked::is_complete) {
        true => super::Status::Complete,
        false => super::Status::Incomplete,
    };
    let findings = all.iter().flat_map(|checked| &checked.findings).collect();
    json::line(out, &Document { format: FORMAT, status, programs: all, findings })
}
