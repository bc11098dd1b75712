//! A dump's manifest and facts, on disk or still in memory.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use analysis::Answer;
use rustc_hash::FxHashMap;
use syntax::program::Program;

use super::error::Error;
use super::manifest::{
    Listing, MANIFEST, Manifest, Reading, Source, Warning, checksum, read_stamped, stamped,
};
use super::settings::{Recorded, Settings};
use crate::{Status, cell};

type Row = Box<[Arc<str>]>;

#[derive(Debug)]
pub struct Dump {
    /// Where it was read from, or else what to call it.
    pub dir: PathBuf,
    pub manifest: Manifest,
    /// The text of each relation, unless it is on disk.
    held: FxHashMap<String, String>,
}

impl Dump {
    /// The relations of an answer that `settings` keep.
    pub fn of_analysis(program: &Program, settings: &Settings, answer: &Answer) -> Self {
        // The program's project can have added to them.
        let queries = answer.queries.iter().map(|&it| it.into()).collect();
        let options = Recorded::Analysis(Settings { observe: None, queries, ..settings.clone() });
        let reason = answer.incomplete.as_ref().map(ToString::to_string);
        let mut dump = Self::empty(program, answer.analysis.name(), options, reason);
        let notes = answer.notes.iter().flat_map(|it| it.places().map(move |at| (at, it)));
        dump.manifest.notes = notes
            .map(|(at, n)| Warning { at: at.to_string(), message: n.message.clone() })
            .collect();
        for it in &answer.relations {
            if dump.manifest.options.keeps(&it.name, it.source) {
                dump.add(&it.name, it.columns.clone(), it.source, &it.rows);
            }
        }
        dump
    }

    /// The source relations that a run showed. `limit` is the one that stopped it, if any did.
    pub fn of_run(
        program: &Program,
        options: Recorded,
        limit: Option<String>,
        relations: &[(&str, &[&str], Vec<Row>)],
    ) -> Self {
        let mut dump = Self::empty(program, "run", options, limit);
        for (name, columns, rows) in relations {
            dump.add(name, columns.iter().map(ToString::to_string).collect(), true, rows);
        }
        dump
    }

    fn empty(program: &Program, analysis: &str, options: Recorded, reason: Option<String>) -> Self {
        let manifest = Manifest {
            analysis: analysis.into(),
            status: if reason.is_some() { Status::Incomplete } else { Status::Complete },
            reason,
            options,
            reading: Reading::of(program),
            notes: Vec::new(),
            relations: Vec::new(),
            sources: Source::all(program),
        };
        Self { dir: PathBuf::new(), manifest, held: FxHashMap::default() }
    }

    fn add(&mut self, name: &str, columns: Vec<String>, source: bool, rows: &[Row]) {
        let facts = facts(rows);
        let (rows, checksum) = (rows.len(), checksum(facts.as_bytes()));
        self.manifest.relations.push(Listing {
            name: name.into(),
            columns,
            source,
            rows,
            checksum,
        });
        self.held.insert(name.into(), facts);
    }

    pub fn open(dir: &Path) -> Result<Self, Error> {
        let path = dir.join(MANIFEST);
        let manifest: Manifest = read_stamped(&path)?;
        match manifest.relations.iter().find(|listing| listing.name.contains(['/', '\\'])) {
            Some(listing) => {
                Err(Error::damaged(&path, format!("`{}` is no relation", listing.name)))
            }
            None => Ok(Self { dir: dir.to_owned(), manifest, held: FxHashMap::default() }),
        }
    }

    /// The text of a relation's file, if it is what the manifest says.
    pub fn facts(&self, listing: &Listing) -> Result<Cow<'_, str>, Error> {
        if let Some(facts) = self.held.get(&listing.name) {
            return Ok(facts.into());
        }
        let path = self.dir.join(listing.file());
        let bytes = fs::read(&path).map_err(Error::reading(&path))?;
        if checksum(&bytes) != listing.checksum {
            return Err(Error::damaged(
                &path,
                format!("its checksum is not the one in {MANIFEST}"),
            ));
        }
        String::from_utf8(bytes).map(Cow::from).map_err(|error| Error::damaged(&path, error))
    }

    /// Checks every relation against the manifest.
    pub fn verify(&self) -> Result<(), Error> {
        self.manifest.relations.iter().try_for_each(|listing| self.facts(listing).map(drop))
    }

    /// Makes the folder `dir`, which must not exist, and writes the dump's own files into it.
    pub fn write(&self, dir: &Path) -> io::Result<()> {
        fs::create_dir(dir)?;
        for listing in &self.manifest.relations {
            let file = listing.file();
            match self.held.get(&listing.name) {
                Some(facts) => fs::write(dir.join(file), facts)?,
                None => _ = fs::copy(self.dir.join(&file), dir.join(&file))?,
            }
        }
        fs::write(dir.join(MANIFEST), stamped(&self.manifest))
    }
}

/// The text of a relation's file. Its lines are in the order of their bytes.
fn facts(rows: &[Row]) -> String {
    let (mut text, mut previous, mut sorted) = (String::new(), 0..0, true);
    for row in rows {
        let start = text.len();
        for (index, cell) in row.iter().enumerate() {
            if index > 0 {
                text.push('\t');
            }
            text.push_str(&cell::escape(cell));
        }
        sorted &= text[previous] <= text[start..];
        previous = start..text.len();
        text.push('\n');
    }
    // The rows came sorted, but an escape can move one.
    if sorted {
        return text;
    }
    let mut lines: Vec<_> = text.lines().collect();
    lines.sort();
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_are_sorted_after_escaping() {
        let rows = [["\"s\"", "x"], ["-1", "y"], ["a", "\t"]];
        let rows: Vec<Box<[_]>> = rows.iter().map(|row| row.map(Into::into).into()).collect();
        assert_eq!(facts(&rows), "-1\ty\n\\\"s\"\tx\na\t\\t\n");
    }
}
