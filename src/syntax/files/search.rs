//! Where the file of a library or of an `include` is.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::Files;
use crate::scheme::Scheme;
use crate::source::FileId;

/// The endings of a library's file, best first.
fn endings(scheme: Option<Scheme>) -> Vec<String> {
    let own = scheme
        .into_iter()
        .flat_map(|it| ["sls", "sld", "ss"].map(|end| format!("{}.{end}", it.infix())));
    let common = match scheme {
        Some(Scheme::Chez) => ["ss", "sls", "scm", "sld"],
        _ => ["sld", "sls", "scm", "ss"],
    };
    own.chain(common.map(String::from)).collect()
}

/// The signature files under `folder`, and the folders that were listed to find them.
pub fn signature_files(folder: &Path) -> Result<[Vec<PathBuf>; 2], String> {
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    let is_shown = |it: &walkdir::DirEntry| {
        it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".")
    };
    for entry in WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let entry =
            entry.map_err(|it| it.io_error().map_or(it.to_string(), ToString::to_string))?;
        if entry.file_type().is_dir() {
            folders.push(entry.into_path());
        } else if entry.path().extension().is_some_and(|it| it == "sld" || it == "sls") {
            files.push(entry.into_path());
        }
    }
    Ok([files, folders])
}

/// The paths, less their endings, that Schemes give the library `name`.
fn stems(name: &[String]) -> Vec<String> {
    let is_plain = |part: &String| Path::new(part).file_name().is_some_and(|it| it == &part[..]);
    if !name.iter().all(is_plain) {
        return Vec::new();
    }
    let plain = name.join("/");
    let escape = |c: char| match c {
        '*' | ':' | '<' | '>' | '?' | '|' | '"' | '%' | '!' => format!("%{:02x}", u32::from(c)),
        _ => c.to_string(),
    };
    let mut stems =
        vec![plain.clone(), plain.chars().map(escape).collect(), plain.replace(':', "%3a")];
    stems.dedup();
    stems.push(format!("{plain}/main"));
    stems
}

impl Files {
    /// Whether a path exists. The answer is kept, since the program may differ once it changes.
    pub fn probe(&mut self, path: &Path) -> bool {
        let exists = || self.settings.buffers.exists(path);
        *self.sources.probes.entry(path.to_owned()).or_insert_with(exists)
    }

    /// Where `name` is, if written in the file `from`: beside that, or else beside the main file.
    pub(super) fn locate(&mut self, name: &str, from: FileId) -> PathBuf {
        let folder = self.sources.files[from].path.as_deref().and_then(Path::parent);
        let beside = folder.unwrap_or(&self.folder).join(name);
        let beside_main = self.folder.join(name);
        if !self.probe(&beside) && self.probe(&beside_main) { beside_main } else { beside }
    }

    /// Where libraries are looked for.
    pub fn folders(&self) -> impl Iterator<Item = &PathBuf> {
        std::iter::once(&self.folder).chain(&self.settings.library_paths).chain(&self.roots)
    }

    /// The files that may hold the library with this name, best first.
    pub fn locate_library(&mut self, name: &[String]) -> Vec<PathBuf> {
        let (stems, endings) = (stems(name), endings(self.settings.scheme));
        let folders: Vec<_> = self.folders().cloned().collect();
        let mut found = Vec::new();
        for (folder, stem) in folders.iter().flat_map(|it| stems.iter().map(move |stem| (it, stem)))
        {
            let paths = endings.iter().map(|ending| folder.join(format!("{stem}.{ending}")));
            found.extend(paths.filter(|path| self.probe(path)));
            if !found.is_empty() {
                break;
            }
        }
        found
    }

    /// If the main `file` is where its library's `name` would put it, its root has libraries too.
    pub fn add_root(&mut self, name: &[String], file: FileId) {
        let Some(path) = self.sources.files[file].path.as_ref().filter(|_| file == FileId::MAIN)
        else {
            return;
        };
        // `a/b.guile.sls` holds `(a b)`, for one Scheme.
        let own = path.file_name().unwrap_or_default().to_string_lossy();
        let is_own = |last: &str| own.strip_prefix(last).is_some_and(|rest| rest.starts_with('.'));
        let here = if self.folder.as_os_str().is_empty() { Path::new(".") } else { &self.folder };
        for stem in stems(name) {
            let (folders, last) = stem.rsplit_once('/').unwrap_or(("", &stem));
            let levels = Path::new(folders).components().count();
            let root = match self.folder.ancestors().nth(levels) {
                Some(root) if self.folder.ends_with(folders) => root.to_owned(),
                _ if here.canonicalize().is_ok_and(|it| it.ends_with(folders)) => {
                    self.folder.join("../".repeat(levels))
                }
                _ => continue,
            };
            if levels > 0 && is_own(last) && !self.roots.contains(&root) {
                self.roots.push(root);
            }
        }
    }

    /// The name of `path` from the main file's folder.
    pub(super) fn relative_name(&self, path: &Path) -> String {
        let mut folders = self.folder.ancestors().enumerate();
        let holds = |root: &PathBuf| path.starts_with(root) && path.has_root() == root.has_root();
        let is_under_root = self.roots.iter().chain(&self.settings.root).any(holds);
        let near =
            folders.find_map(|(levels, folder)| Some((levels, path.strip_prefix(folder).ok()?)));
        match near.filter(|&(levels, _)| levels == 0 || is_under_root) {
            Some((levels, rest)) => "../".repeat(levels) + &rest.to_string_lossy(),
            None => path.to_string_lossy().into_owned(),
        }
    }
}
