//! What a batch remembers of a run, so that a later one can tell whether it still holds.

use std::ffi::OsString;
use std::hash::{Hash, Hasher};
use std::path::{self, Path, PathBuf};
use std::{fs, io};

use project::Project;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

use report::batch::Run;
use report::dump::{self, Dump, MANIFEST, Settings, checksum};
use syntax::decode::{decode, read_file};
use syntax::load::signature_files;
use syntax::program::Program;
use syntax::scheme::Scheme;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub build: String,
    pub settings: Settings,
    /// Where the program was, in full.
    pub source: OsString,
    /// `None` if the run must be done again whatever happens.
    pub inputs: Option<Inputs>,
    /// The checksum of what an observed run was given to read.
    #[serde(default)]
    pub stdin: Option<String>,
    /// `None` after an error.
    pub dump: Option<Seal>,
    pub run: Run,
}

/// Everything on disk that loading a program depended on. Paths that were reached from the main
/// file's folder are relative to it, so that they move with the corpus.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Inputs {
    /// The checksum of the main file.
    pub text: String,
    #[serde(flatten)]
    loading: Loading,
    /// Each other file that was read, with its checksum.
    files: Vec<(OsString, String)>,
    /// Each path that was looked for, and whether it was there.
    probes: Vec<(OsString, bool)>,
}

/// The settings that a program's project and the flags came to.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
struct Loading {
    scheme: Option<Scheme>,
    features: Vec<String>,
    confine: bool,
    queries: Vec<String>,
    library_paths: Vec<OsString>,
    /// Every signature file, since a new one can stand for a library.
    signatures: Vec<OsString>,
    /// Whether there is a folder for the whole project.
    has_root: bool,
    /// How far the program is below the folder that was searched.
    depth: Option<usize>,
}

impl Loading {
    fn of(main: &Path, project: &Project) -> Self {
        let settings = &project.settings;
        let listed = settings.signatures.iter().filter_map(|it| signature_files(it).ok());
        Self {
            scheme: settings.scheme,
            features: settings.features.clone(),
            confine: settings.confine,
            queries: project.queries(&[]),
            library_paths: in_full(&settings.library_paths),
            signatures: listed.flat_map(|[files, _]| in_full(&files)).collect(),
            has_root: settings.root.is_some(),
            depth: (settings.searched.as_ref())
                .and_then(|it| main.ancestors().skip(2).position(|above| above == it)),
        }
    }
}

impl Inputs {
    /// `None` if a file has changed since it was loaded.
    pub fn of(program: &Program, main: &Path, project: &Project) -> Option<Self> {
        let folder = path::absolute(main).ok()?.parent()?.to_owned();
        let relative = |path: &Path| {
            let path = path::absolute(path).ok()?;
            Some(path.strip_prefix(&folder).unwrap_or(&path).into())
        };
        let mut files = Vec::new();
        for (_, file) in program.sources.files.iter() {
            let Some(path) = &file.path else { continue };
            let bytes = read_file(path).ok()?;
            if decode(&bytes).ok()?.text != *file.text {
                return None;
            }
            files.push((relative(path)?, checksum(&bytes)));
        }
        let (_, text) = files.remove(0);
        let probes =
            program.sources.probes.iter().map(|(path, &found)| Some((relative(path)?, found)));
        let probes = probes.collect::<Option<_>>()?;
        Some(Self { text, loading: Loading::of(main, project), files, probes })
    }

    /// Whether loading `main` now would read the same bytes.
    pub fn are_current(&self, main: &Path, project: &Project) -> bool {
        let beside = |path| main.with_file_name("").join(path);
        let holds = |path: &Path, sum: &str| {
            path.is_file() && read_file(path).is_ok_and(|bytes| checksum(&bytes) == sum)
        };
        self.loading == Loading::of(main, project)
            && holds(main, &self.text)
            && self.files.iter().all(|(path, sum)| holds(&beside(path), sum))
            && self.probes.iter().all(|(path, found)| beside(path).exists() == *found)
    }
}

fn in_full(paths: &[PathBuf]) -> Vec<OsString> {
    paths
        .iter()
        .map(|path| path::absolute(Path::new(".").join(path)).unwrap_or_default().into())
        .collect()
}

/// The state of a dump when it was last known to be whole.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Seal {
    /// The checksum of the manifest, which has the checksums of the rest.
    manifest: String,
    /// A hash of the files' sizes and times. While it holds, they need not be read.
    fingerprint: u64,
}

impl Seal {
    pub fn of(dir: &Path) -> io::Result<Self> {
        Ok(Self {
            fingerprint: fingerprint(dir)?,
            manifest: checksum(&fs::read(dir.join(MANIFEST))?),
        })
    }

    pub fn is_untouched(&self, dir: &Path) -> bool {
        fingerprint(dir).is_ok_and(|now| now == self.fingerprint)
    }

    /// Reads the whole dump, to check that it is the one that was sealed.
    pub fn open(&self, dir: &Path) -> Result<Dump, dump::Error> {
        let path = dir.join(MANIFEST);
        if checksum(&fs::read(&path).map_err(dump::Error::reading(&path))?) != self.manifest {
            return Err(dump::Error::damaged(&path, "it has changed since the batch wrote it"));
        }
        let dump = Dump::open(dir)?;
        dump.verify()?;
        Ok(dump)
    }
}

fn fingerprint(dir: &Path) -> io::Result<u64> {
    // A sum, because a folder's entries come in no fixed order.
    fs::read_dir(dir)?.try_fold(0u64, |sum, entry| {
        let entry = entry?;
        let metadata = entry.metadata()?;
        let mut hasher = Xxh3Default::new();
        (entry.file_name(), metadata.len(), metadata.modified()?).hash(&mut hasher);
        // No tool can set this time back.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            (metadata.ctime(), metadata.ctime_nsec()).hash(&mut hasher);
        }
        Ok(sum.wrapping_add(hasher.finish()))
    })
}
