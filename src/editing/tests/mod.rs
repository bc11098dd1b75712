//! Each test has some files, in one of which `$` marks the cursor.

mod anywhere;
mod generate;
mod names;
mod offers;
mod property;
mod rename;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use builtins::Loader;
use syntax::error::Error;
use syntax::program::Program;
use syntax::source::{FileId, Span};

use crate::catalog::Library;
use crate::rename::{Edits, Refusal, Workspace};
use crate::summary::Summary;
use crate::{Edit, forms};

/// The files exist only as buffers.
const FOLDER: &str = "/sscfa-editing-tests";

#[derive(Clone, Debug)]
struct Files {
    texts: BTreeMap<PathBuf, Arc<str>>,
    /// The file that has the cursor, and where.
    cursor: (PathBuf, u32),
}

fn path(name: &str) -> PathBuf {
    Path::new(FOLDER).join(name)
}

impl Files {
    fn new(files: &[(&str, &str)]) -> Self {
        let marked =
            files.iter().find_map(|(name, text)| Some((path(name), text.find('$')? as u32)));
        Self {
            texts: files
                .iter()
                .map(|(name, text)| (path(name), text.replace('$', "").into()))
                .collect(),
            cursor: marked.unwrap_or((path(files[0].0), 0)),
        }
    }

    fn one(text: &str) -> Self {
        Self::new(&[("main.scm", text)])
    }

    fn loader(&self) -> Loader {
        let loader = Loader::default().keep_going(true).index(true);
        self.texts.iter().fold(loader, |it, (path, text)| it.buffer(path, text.clone()))
    }

    fn program(&self, main: &Path) -> Program {
        self.loader().load(main).unwrap()
    }

    /// The program of the cursor's file, and the cursor in it.
    fn at_cursor(&self) -> (Program, Span) {
        let (main, at) = &self.cursor;
        (self.program(main), Span { file: FileId::MAIN, start: *at, end: *at })
    }

    fn libraries(&self) -> Vec<Library> {
        let summary = |text: &Arc<str>| Summary::of(&forms::read(text, FileId::MAIN, None));
        self.texts.values().flat_map(|it| summary(it).libraries).collect()
    }

    fn renamed(&self, new: &str) -> Result<Self, Refusal> {
        let (program, cursor) = self.at_cursor();
        let renamed = crate::rename::rename((&self.cursor.0, &program), cursor, new, self)?;
        renamed.objection.map_or_else(|| Ok(self.with(&renamed.edits)), Err)
    }

    fn with(&self, edits: &Edits) -> Self {
        let mut files = self.clone();
        for (place, new) in edits.iter().rev() {
            let mut text = files.texts[&place.path].to_string();
            text.replace_range(place.start as usize..place.end as usize, new);
            files.texts.insert(place.path.clone(), text.into());
        }
        files
    }

    fn of(&self, name: &str) -> &str {
        &self.texts[&path(name)]
    }
}

impl Workspace for Files {
    fn readers(&self, _: &Path) -> Vec<PathBuf> {
        self.texts
            .keys()
            .rev()
            .filter(|it| it.extension().is_some_and(|it| it != "part"))
            .cloned()
            .collect()
    }

    fn load(&self, main: &Path, texts: &BTreeMap<PathBuf, Arc<str>>) -> Result<Program, Error> {
        let mut files = self.clone();
        files.texts.extend(texts.clone());
        files.loader().load(main)
    }

    fn text(&self, path: &Path) -> Option<Arc<str>> {
        self.texts.get(path).cloned()
    }
}

/// The text of the edit's file after it.
fn edited(program: &Program, Edit { span, text }: &Edit) -> String {
    let mut whole = program.sources.files[span.file].text.to_string();
    whole.replace_range(span.start as usize..span.end as usize, text);
    whole
}
