//! Loads one version of a program after another. Where the edits are inside procedures of a top level,
//! only those are read and expanded again. See "Edits" in `docs/architecture.md`.

mod places;
mod stamps;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use self::places::Places;
use self::stamps::Stamps;
use crate::decode::decode;
use crate::error::Error;
use crate::expand::Expansion;
use crate::files::{Settings, identity};
use crate::prelude::Prelude;
use crate::program::Program;
use crate::source::{FileId, SourceFile, Span};

/// Each edit leaves its terms behind, so after this many the program is loaded whole.
const MOST_EDITS: usize = 100;

#[derive(Default)]
pub struct Reloader {
    kept: Option<Kept>,
    /// Whether a version since the last exact one had unknown code. Half a name is that, and so a
    /// program would change sides at every word, and need a fresh analysis each time.
    stays_open: bool,
}

struct Kept {
    main: PathBuf,
    settings: Settings,
    expansion: Expansion,
    stamps: Stamps,
    places: Places,
    is_exact: bool,
}

impl Reloader {
    /// The next program will be just what a fresh load gives.
    pub fn forget(&mut self) {
        *self = Reloader::default();
    }

    pub fn load(
        &mut self,
        settings: &Settings,
        prelude: &'static Prelude,
        main: &Path,
    ) -> Result<Program, Error> {
        let started = SystemTime::now();
        let mut kept =
            self.kept.take().filter(|it| it.main == main && it.settings.read_as(settings));
        kept.take_if(|it| it.follow(settings, started).is_none());
        let kept = match kept {
            Some(kept) => kept,
            None => {
                let mut expansion = settings.expand_file(prelude, main, self.stays_open)?;
                let is_exact = !expansion.is_open_by_request();
                let sources = &expansion.files().sources;
                Kept {
                    main: main.to_owned(),
                    settings: settings.clone(),
                    stamps: Stamps::of(sources, settings, started),
                    places: Places::of(sources),
                    is_exact,
                    expansion,
                }
            }
        };
        let kept = self.kept.insert(kept);
        let is_open = kept.expansion.has_unknown_code();
        let (mut program, mut errors) = kept.expansion.program();
        kept.places.apply(&mut program, &mut errors);
        let loaded =
            settings.conclude((Program { is_provisional: !kept.is_exact, ..program }, errors));
        self.stays_open |= is_open && loaded.is_ok();
        // A malformed form is unknown code, but a version that is refused opens nothing.
        self.kept.take_if(|_| is_open && !self.stays_open);
        loaded
    }
}

impl Kept {
    /// Takes in what has changed, unless that needs a whole load.
    fn follow(&mut self, settings: &Settings, started: SystemTime) -> Option<()> {
        let files = self.expansion.files();
        (files.settings.buffers, files.settings.cancel) =
            (settings.buffers.clone(), settings.cancel.clone());
        for (file, path) in self.stamps.suspects(&files.sources, settings, started)? {
            let decoded = decode(&settings.buffers.read(&path).ok()?).ok()?;
            if **self.places.text(file) != *decoded.text {
                let is_plain = decoded.guessed.is_none()
                    && !self.expansion.files().remembered.contains(&identity(&path));
                is_plain.then(|| self.edit(file, decoded.text.into()))??;
            }
        }
        Some(())
    }

    fn edit(&mut self, file: FileId, new: Arc<str>) -> Option<()> {
        let old = self.places.text(file).clone();
        let is_same = |(a, b): &(u8, u8)| a == b;
        let before = old.bytes().zip(new.bytes()).take_while(is_same).count();
        let ends = old.as_bytes()[before..].iter().rev().zip(new.as_bytes()[before..].iter().rev());
        let after = ends.take_while(|(a, b)| a == b).count();
        let changed = Span { file, start: before as u32, end: (old.len() - after) as u32 };

        let definition =
            self.expansion.definition_around(self.places.at_first(file, changed.start))?;
        let now = self.places.now(definition.form)?;
        let (start, end) =
            (now.start as usize, (now.end as usize + new.len()).checked_sub(old.len())?);
        let text = new.get(start..end).filter(|_| now.contains(changed))?;
        // Directives and labels reach beyond their own form.
        let reaches_out = |text: &str| {
            let mut marks = text.split('#').skip(1);
            marks.any(|it| {
                it.starts_with("!fold")
                    || it.starts_with("!no-")
                    || it.starts_with(|c: char| c.is_ascii_digit())
            })
        };
        if self.places.edits() >= MOST_EDITS
            || new[..start].contains("fold-case")
            || [text, &old[start..now.end as usize]].into_iter().any(reaches_out)
        {
            return None;
        }

        let files = &mut self.expansion.files().sources.files;
        let whole = &files[file];
        let part = files.push(SourceFile::new(
            &whole.name.clone(),
            whole.path.clone(),
            text.into(),
            false,
        ));
        let name =
            self.expansion.expand_again(definition, self.places.latest(definition.form), part)?;
        self.places.replace(
            definition,
            Span { file: part, start: 0, end: text.len() as u32 },
            name,
            new,
        );
        self.is_exact = false;
        Some(())
    }
}
