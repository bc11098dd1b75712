//! Finds and reads a program's files, and remembers which one asked for which.

mod bounds;
mod buffers;
mod search;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use self::buffers::Buffers;
pub use self::buffers::identity;
pub use self::search::signature_files;
use super::cancel::Cancel;
use super::datum::Datum;
use super::decode::{Decoded, decode, read_file};
use super::error::Problem;
use super::limits::{MAX_FILES, MAX_PROGRAM_BYTES};
use super::prelude::{BUILTIN, Prelude};
use super::program::{Note, NoteKind};
use super::reader::{Foreign, read_all, read_as};
use super::scheme::Scheme;
use super::source::{FileId, SourceFile, Sources, Span};

/// How to read a program's files, and where to find them.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub fold_case: bool,
    pub keep_going: bool,
    pub confine: bool,
    /// Whether to make an index of names.
    pub index: bool,
    pub scheme: Option<Scheme>,
    pub features: Vec<String>,
    pub library_paths: Vec<PathBuf>,
    /// Folders of signature files.
    pub signatures: Vec<PathBuf>,
    /// The folder of the whole project, if it has one.
    pub root: Option<PathBuf>,
    /// The folder in which a search found the main file, if one did.
    pub searched: Option<PathBuf>,
    /// Each path that these settings depend on, and whether it was there.
    pub consulted: BTreeMap<PathBuf, bool>,
    pub buffers: Buffers,
    /// Once it is raised, the load soon fails.
    pub cancel: Cancel,
}

#[derive(Clone)]
pub struct Files {
    pub prelude: &'static Prelude,
    pub sources: Sources,
    /// On encodings and spellings that were guessed.
    pub notes: Vec<Note>,
    /// The program's syntax errors so far.
    pub errors: Vec<Problem>,
    /// What is wrong with each datum that could not be read. It is an error only if it is used.
    pub faults: FxHashMap<Span, Problem>,
    pub foreign: FxHashMap<Span, Foreign>,
    /// What follows `#lang` in the main file.
    pub language: Option<(Span, String)>,
    /// A file was refused for a limit, or for not being text.
    pub is_hopeless: bool,
    pub settings: Settings,
    /// The Scheme that an import has shown the program to be for. It must then be read again.
    pub implied: Option<Scheme>,
    /// The main file's folder.
    folder: PathBuf,
    /// The folders of libraries that were found elsewhere than where the user said.
    admitted: Vec<PathBuf>,
    /// The folders that the names of libraries have shown to be roots.
    roots: Vec<PathBuf>,
    /// Each file's canonical path, and the file that asked for it.
    origins: FxHashMap<FileId, (PathBuf, Option<FileId>)>,
    bytes: usize,
}

impl Files {
    /// The main file, and the built-in library's after it.
    pub fn new(
        prelude: &'static Prelude,
        name: &str,
        path: Option<&Path>,
        decoded: Decoded,
        settings: &Settings,
    ) -> Self {
        let mut files = Self {
            prelude,
            sources: Sources {
                probes: settings.consulted.clone(),
                scheme: settings.scheme,
                features: settings.features.clone(),
                ..Sources::default()
            },
            notes: Vec::new(),
            errors: Vec::new(),
            faults: FxHashMap::default(),
            language: None,
            is_hopeless: false,
            settings: settings.clone(),
            implied: None,
            foreign: FxHashMap::default(),
            folder: path.and_then(Path::parent).map(Path::to_path_buf).unwrap_or_default(),
            admitted: Vec::new(),
            roots: Vec::new(),
            origins: FxHashMap::default(),
            bytes: 0,
        };
        let main = files.add(name, path, decoded);
        files.origins.extend(path.map(|path| (main, (identity(path), None))));
        for file in &prelude.files {
            files.sources.prelude.push(files.sources.files.push(file.clone()));
        }
        files
    }

    fn add(&mut self, name: &str, path: Option<&Path>, decoded: Decoded) -> FileId {
        self.bytes += decoded.text.len();
        let start = decoded.text.find(|c: char| !c.is_ascii()).unwrap_or(0) as u32;
        let source = SourceFile::new(name, path.map(Path::to_path_buf), decoded.text.into(), false);
        let file = self.sources.files.push(source);
        if let Some(encoding) = decoded.guessed {
            self.notes.push(Note {
                kind: NoteKind::Encoding,
                span: Span { file, start, end: start },
                message: format!("the file is not UTF-8, and was read as {encoding}"),
            });
        }
        file
    }

    pub fn parse(&mut self, file: FileId, fold_case: bool) -> Result<Vec<Datum>, Problem> {
        let (text, settings) = (&self.sources.files[file].text, &self.settings);
        let read = read_as(settings.scheme, text, file, fold_case || settings.fold_case);
        self.is_hopeless |= read.is_err();
        let (data, remarks) = read?;
        let doubt = |Problem { span, message }| Note { kind: NoteKind::Doubtful, span, message };
        self.notes.extend(remarks.doubts.into_iter().map(doubt));
        self.errors.extend(remarks.errors);
        self.faults.extend(remarks.faults);
        self.foreign.extend(remarks.foreign);
        if file == FileId::MAIN {
            self.language = remarks.language;
        }
        Ok(data)
    }

    /// Reads the file `name`, as the form `at` spells it.
    pub fn include(
        &mut self,
        name: &str,
        fold_case: bool,
        at: Span,
    ) -> Result<Vec<Datum>, Problem> {
        let from = &self.sources.files[at.file];
        if let Some(path) = from.name.strip_prefix(BUILTIN).filter(|_| from.builtin) {
            let folder = &path[..path.rfind('/').map_or(0, |slash| slash + 1)];
            return self.read_builtin(&format!("{folder}{name}"), at);
        }
        let is_signature = from.builtin;
        let path = self.locate(name, at.file);
        self.check_bounds(&path, at)?;
        self.sources.included.insert(identity(&path));
        self.read(&path, fold_case, is_signature, at)
    }

    /// Reads a file that may hold a library. It may be anywhere, unless the program is confined.
    pub fn read_library(
        &mut self,
        path: &Path,
        is_signature: bool,
        at: Span,
    ) -> Result<Vec<Datum>, Problem> {
        if self.settings.confine {
            self.check_bounds(path, at)?;
        }
        self.read(path, false, is_signature, at)
    }

    /// Whether `span` is in sscfa's own text, and not in the project's or in a signature file.
    pub fn is_ours(&self, span: Span) -> bool {
        let file = &self.sources.files[span.file];
        file.builtin && file.path.is_none()
    }

    /// Reads a file of the built-in libraries.
    pub fn read_builtin(&mut self, path: &str, at: Span) -> Result<Vec<Datum>, Problem> {
        let missing = || Problem::new(at, format!("there is no built-in file `{path}`"));
        let (_, text) = self.prelude.library(path).ok_or_else(missing)?;
        let source = SourceFile::new(&format!("{BUILTIN}{path}"), None, text.into(), true);
        read_all(text, self.sources.files.push(source), false)
    }

    /// Counts a file that a macro has read among the program's.
    pub fn remember(&mut self, path: &Path) {
        let is_known = self.sources.files.iter().any(|(_, it)| it.path.as_deref() == Some(path));
        if let Some(decoded) = (!is_known).then(|| decode(&read_file(path).ok()?).ok()).flatten() {
            self.sources.included.insert(identity(path));
            self.add(&self.relative_name(path), Some(path), Decoded { guessed: None, ..decoded });
        }
    }

    pub fn has_read(&self, path: &Path) -> bool {
        let canonical = identity(path);
        self.origins.values().any(|origin| origin.0 == canonical)
    }

    /// Whether `path` is the file `from`, or one of those that led to it.
    pub fn is_being_read(&self, path: &Path, from: FileId) -> bool {
        let canonical = identity(path);
        let parent = |origin: &&(PathBuf, Option<FileId>)| self.origins.get(&origin.1?);
        std::iter::successors(self.origins.get(&from), parent).any(|origin| origin.0 == canonical)
    }

    /// Reads the file that the form `at` asks for. A signature file counts as built-in code.
    fn read(
        &mut self,
        path: &Path,
        fold_case: bool,
        is_signature: bool,
        at: Span,
    ) -> Result<Vec<Datum>, Problem> {
        let name = self.relative_name(path);
        let problem =
            |why: &dyn std::fmt::Display| Problem::new(at, format!("cannot read `{name}`: {why}"));
        if self.origins.len() >= MAX_FILES {
            self.is_hopeless = true;
            return Err(problem(&format_args!(
                "the program exceeds the limit of {MAX_FILES} files"
            )));
        }
        // Opening a pipe or a device could block for ever.
        if self.settings.buffers.get(path).is_none()
            && !path.metadata().map_err(|error| problem(&error))?.is_file()
        {
            return Err(problem(&"it is not a regular file"));
        }
        if self.is_being_read(path, at.file) {
            return Err(Problem::new(at, format!("`{name}` includes itself")));
        }
        let bytes = self.settings.buffers.read(path).map_err(|error| problem(&error))?;
        if self.bytes + bytes.len() > MAX_PROGRAM_BYTES {
            self.is_hopeless = true;
            let limit = MAX_PROGRAM_BYTES >> 20;
            return Err(problem(&format_args!(
                "the program exceeds the size limit of {limit} MiB"
            )));
        }
        let file = self.add(&name, Some(path), decode(&bytes).map_err(|error| problem(&error))?);
        self.sources.files[file].builtin = is_signature;
        self.origins.insert(file, (identity(path), Some(at.file)));
        self.parse(file, fold_case)
    }
}
