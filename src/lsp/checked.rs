//! What is known of one program.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use analysis::{Answer, Effects, Finding, Severity};
use lsp_types::Position;
use syntax::error::Error;

use crate::inputs::Stamps;
use crate::places::Files;
use crate::uris::real;

#[derive(Debug)]
pub struct Analysed {
    pub files: Files,
    pub answer: Answer,
    /// They come after the findings, from the same graph. `None` is for a graph that gives none.
    pub effects: OnceLock<Option<Vec<Effects>>>,
}

impl Analysed {
    pub fn findings(&self) -> impl Iterator<Item = &Finding> {
        self.answer.findings.iter().flatten().chain(&self.answer.from_text)
    }
}

/// A syntax error.
#[derive(Clone, Debug)]
pub struct Malformed {
    pub path: PathBuf,
    /// Its start and end, with columns in characters.
    pub range: [Position; 2],
    pub message: String,
}

impl Malformed {
    pub fn all(error: &Error, main: &Path) -> Vec<Self> {
        let position = |at: Option<&syntax::source::Position>| {
            at.map_or(Position::default(), |at| Position::new(at.line - 1, at.column - 1))
        };
        let each = |error: &Error| Self {
            path: real(error.path().unwrap_or(main)),
            range: [error.position(), error.end()].map(position),
            message: error.message().into(),
        };
        error.all().map(each).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Checked {
    pub main: PathBuf,
    /// Of the text that was loaded, or else the last good one.
    pub analysed: Option<Arc<Analysed>>,
    /// Whether `analysed` is of the text that was loaded.
    pub is_fresh: bool,
    pub errors: Vec<Malformed>,
    /// Why there are no findings, or only those of the text: a spent budget, or a panic.
    pub failure: Option<String>,
    /// The rules that its project allows.
    pub allowed: Vec<String>,
    pub stamps: Stamps,
}

impl Checked {
    pub fn fresh(&self) -> Option<&Analysed> {
        self.analysed.as_deref().filter(|_| self.is_fresh)
    }

    pub fn is_provisional(&self) -> bool {
        self.fresh().is_some_and(|it| it.answer.is_provisional())
    }

    /// Whether its graph was let go before it gave its effects.
    pub fn lacks_effects(&self) -> bool {
        self.failure.is_none()
            && self.fresh().is_some_and(|it| matches!(it.effects.get(), Some(None)))
    }

    /// Whether it has something to say of the text of a file, as that was loaded.
    pub fn speaks_of(&self, path: &Path) -> bool {
        self.errors.iter().any(|error| error.path == path)
            || self.fresh().is_some_and(|it| it.files.has(path))
    }

    /// Whether it read a file, now or when it last loaded.
    pub fn has(&self, path: &Path) -> bool {
        self.speaks_of(path) || self.analysed.as_ref().is_some_and(|it| it.files.has(path))
    }

    /// The files in which it has a syntax error or a certain fault.
    pub fn faulty(&self) -> BTreeSet<&Path> {
        let mut paths = BTreeSet::from_iter(self.errors.iter().map(|it| &*it.path));
        if let Some(analysed) = &self.analysed {
            let faults = analysed.findings().filter(|it| it.severity == Severity::Certain);
            let spans = faults.flat_map(|it| it.others.iter().map(|it| it.span).chain([it.span]));
            paths.extend(spans.filter_map(|it| Some(&**analysed.files.paths.get(&it.file)?)));
        }
        paths
    }
}
