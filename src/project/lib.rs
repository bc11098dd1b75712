//! The project that a file belongs to, and the settings that follow from it and from the flags.

mod config;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::{self, Component, Path, PathBuf};

pub use config::{CONFIG, is_within};
use config::{Config, spelled};
use serde::{Deserialize, Serialize};
use syntax::error::Error;
use syntax::load::Settings;
use syntax::scheme::Scheme;

/// Where Akku puts a project's dependencies.
const AKKU: &str = ".akku/lib";

/// What other systems call themselves in a file's name, as in `compat.ikarus.sls`.
const OTHER_INFIXES: [&str; 11] = [
    "capy",
    "digamma",
    "ikarus",
    "ironscheme",
    "larceny",
    "loko",
    "mosh",
    "mzscheme",
    "sagittarius",
    "vicare",
    "ypsilon",
];

/// What the command line says of loading. Paths are `OsString`s so that any can go into JSON.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Flags {
    pub fold_case: bool,
    pub keep_going: bool,
    pub confine: bool,
    pub no_config: bool,
    pub scheme: Option<Scheme>,
    pub features: Vec<String>,
    pub library_paths: Vec<OsString>,
    pub signatures: Vec<OsString>,
    /// The names that this build's queries have.
    pub known_queries: Vec<String>,
    /// The paths that the command was given.
    pub operands: Vec<OsString>,
}

pub struct Project {
    pub settings: Settings,
    config: Option<Config>,
}

impl Flags {
    pub fn project_of(&self, file: &Path) -> Result<Project, Error> {
        self.project_in(file.parent().unwrap_or(Path::new("")))
    }

    /// The project that `folder` is in. The empty path is the current folder.
    pub fn project_in(&self, folder: &Path) -> Result<Project, Error> {
        let mut consulted = BTreeMap::new();
        let mut has = |folder: &Path, name: &str| {
            let path = folder.join(name);
            *consulted.entry(path.clone()).or_insert(path.exists())
        };
        let is_root = |it: &PathBuf| !self.no_config && has(it, CONFIG);
        let root = upwards(folder).find(is_root);
        let akku = match &root {
            Some(root) => has(root, AKKU).then(|| root.clone()),
            None => upwards(folder).find(|it| has(it, AKKU)),
        };
        let config = root
            .as_deref()
            .map(|it| Config::read(it, self.confine, &self.known_queries))
            .transpose()?;
        if let Some(root) =
            akku.as_ref().filter(|it| self.confine && !is_within(&it.join(AKKU), it))
        {
            let why = "it leads outside the project, and `--confine` refuses it";
            return Err(Error::file(&root.join(AKKU).to_string_lossy(), None, why));
        }
        let paths = |flags: &[OsString]| flags.iter().map(PathBuf::from).collect();
        let mut settings = Settings {
            fold_case: self.fold_case,
            keep_going: self.keep_going,
            confine: self.confine,
            scheme: self.scheme,
            features: self.features.clone(),
            library_paths: paths(&self.library_paths),
            signatures: paths(&self.signatures),
            searched: self
                .operands
                .iter()
                .map(PathBuf::from)
                .filter(|it| folder.starts_with(it))
                .min(),
            consulted,
            ..Settings::default()
        };
        config.iter().for_each(|it| it.add_to(&mut settings));
        settings.library_paths.extend(akku.iter().map(|it| it.join(AKKU)));
        settings.root = root.or(akku);
        Ok(Project { settings, config })
    }
}

impl Project {
    /// The rules whose findings are not shown.
    pub fn allowed(&self) -> Vec<String> {
        self.config.iter().flat_map(Config::allowed).collect()
    }

    /// The queries to run: those that are `asked` for, and its own. They are sorted.
    pub fn queries(&self, asked: &[String]) -> Vec<String> {
        let own = self.config.iter().flat_map(Config::queries);
        BTreeSet::from_iter(own.chain(asked.iter().cloned())).into_iter().collect()
    }

    /// The files and folders that make up the project, if it has a root.
    pub fn programs(&self) -> Result<Option<Vec<PathBuf>>, Error> {
        let listed = self.config.as_ref().map(Config::programs).transpose()?.flatten();
        Ok(listed.or(self.settings.root.clone().map(|root| vec![spelled(root)])))
    }

    /// Whether one of its folders holds the file with this real path.
    pub fn holds(&self, file: &Path) -> bool {
        self.settings
            .folders()
            .filter_map(|it| it.canonicalize().ok())
            .any(|it| file.starts_with(it))
    }

    /// Whether a search of folders leaves `file` out: it is excluded, a signature, or for another Scheme.
    pub fn passes_over(&self, file: &Path) -> bool {
        let infix = file.file_stem().and_then(|it| Path::new(it).extension()?.to_str());
        let is_for_another = |own: Scheme| {
            let mut all = Scheme::ALL.map(Scheme::infix).into_iter().chain(OTHER_INFIXES);
            infix != Some(own.infix()) && all.any(|it| infix == Some(it))
        };
        self.settings.scheme.is_some_and(is_for_another)
            || self.settings.signatures.iter().any(|it| is_within(file, it))
            || self.config.as_ref().is_some_and(|it| it.excludes(file))
    }
}

/// `folder` and those above it, spelled from it so that results name no more of the machine.
fn upwards(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let whole = path::absolute(Path::new(".").join(folder)).unwrap_or_default();
    let depth = whole.components().fold(1usize, |depth, part| match part {
        Component::Normal(_) => depth + 1,
        Component::ParentDir => depth.saturating_sub(1),
        _ => depth,
    });
    let above = |folder: &PathBuf| match folder.components().next_back() {
        Some(Component::Normal(_)) => folder.parent().map(Path::to_path_buf),
        _ => Some(folder.join("..")),
    };
    std::iter::successors(Some(folder.to_owned()), above).take(depth.max(1))
}
