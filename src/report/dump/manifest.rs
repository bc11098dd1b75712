//! `manifest.json`. It holds no time and no path, so that the same input gives the same bytes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use syntax::program::Program;
use syntax::source::FileId;

use super::error::Error;
use super::settings::Recorded;
use crate::{FORMAT, Status};

pub const MANIFEST: &str = "manifest.json";

const GENERATOR: &str = "sscfa";

/// The fields that open each of our JSON files, in every version of the format.
#[derive(Debug, Serialize, Deserialize)]
struct Stamp {
    format: u64,
    generator: String,
}

/// A document as a file: indented, under its [`Stamp`].
pub fn stamped(document: &impl Serialize) -> Vec<u8> {
    #[derive(Serialize)]
    struct Stamped<T> {
        #[serde(flatten)]
        stamp: Stamp,
        #[serde(flatten)]
        document: T,
    }
    let stamp = Stamp { format: FORMAT.into(), generator: GENERATOR.into() };
    let mut bytes = serde_json::to_vec_pretty(&Stamped { stamp, document })
        .expect("documents are structs, and their maps have names for keys");
    bytes.push(b'\n');
    bytes
}

/// Reads what [`stamped`] made. The stamp is read first: a later format may have other fields.
pub fn read_stamped<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    let bytes = fs::read(path).map_err(Error::reading(path))?;
    let stamp: Stamp = serde_json::from_slice(&bytes).map_err(|why| Error::damaged(path, why))?;
    if stamp.generator != GENERATOR || stamp.format == 0 {
        return Err(Error::damaged(path, "sscfa did not write it"));
    }
    if stamp.format > FORMAT.into() {
        return Err(Error::Newer { path: path.to_owned(), format: stamp.format });
    }
    serde_json::from_slice(&bytes).map_err(|why| Error::damaged(path, why))
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest {
    /// The analysis that answered, or `run`.
    pub analysis: String,
    pub status: Status,
    /// The budget that ran out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub options: Recorded,
    #[serde(flatten)]
    pub reading: Reading,
    pub notes: Vec<Warning>,
    pub relations: Vec<Listing>,
    /// What lets `diff` follow edits. The first release wrote none.
    #[serde(default)]
    pub sources: Vec<Source>,
}

impl Manifest {
    pub fn relation(&self, name: &str) -> Option<&Listing> {
        self.relations.iter().find(|listing| listing.name == name)
    }

    /// The name of each file in the dump, the manifest last.
    pub fn files(&self) -> impl Iterator<Item = String> {
        self.relations.iter().map(Listing::file).chain([MANIFEST.into()])
    }
}

/// What the program was read as, whether by a flag, its project's file or its own imports.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reading {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scheme: Option<String>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub features: BTreeSet<String>,
    /// The checksum of each signature file.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub signatures: Vec<String>,
}

impl Reading {
    pub fn of(Program { sources, .. }: &Program) -> Self {
        let signatures = sources.files.iter().filter(|(_, it)| it.builtin && it.path.is_some());
        Self {
            scheme: sources.scheme.map(|it| it.to_string()),
            features: sources.features.iter().cloned().collect(),
            signatures: signatures.map(|(_, it)| checksum(it.text.as_bytes())).collect(),
        }
    }
}

/// One of the answer's notes.
#[derive(Debug, Serialize, Deserialize)]
pub struct Warning {
    pub at: String,
    pub message: String,
}

/// What the manifest says of one relation.
#[derive(Debug, Serialize, Deserialize)]
pub struct Listing {
    pub name: String,
    pub columns: Vec<String>,
    pub source: bool,
    pub rows: usize,
    pub checksum: String,
}

impl Listing {
    pub fn file(&self) -> String {
        format!("{}.facts", self.name)
    }
}

/// One of the user's files.
#[derive(Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Source {
    /// As positions have it, so `None` for the main file.
    pub name: Option<String>,
    pub text: Arc<str>,
}

impl Source {
    /// Each file once, by name.
    pub fn all(program: &Program) -> Vec<Self> {
        let files = program.sources.files.iter().filter(|(_, file)| !file.builtin);
        let named = files.map(|(id, file)| {
            ((id != FileId::MAIN).then(|| file.name.to_string()), file.text.clone())
        });
        BTreeMap::from_iter(named).into_iter().map(|(name, text)| Self { name, text }).collect()
    }
}

/// A hash of some content, the same on every machine.
pub fn checksum(bytes: &[u8]) -> String {
    format!("{:016x}", xxhash_rust::xxh3::xxh3_64(bytes))
}
