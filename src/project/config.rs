//! `sscfa.toml`.

use std::ops::Range;
use std::path::{self, Path, PathBuf};

use analysis::RULES;
use glob::{MatchOptions, Pattern};
use serde::Deserialize;
use syntax::decode::{decode, read_file};
use syntax::error::{Error, Problem};
use syntax::load::Settings;
use syntax::scheme::Scheme;
use syntax::source::{FileId, SourceFile, Sources, Span};
use toml::Spanned;

pub const CONFIG: &str = "sscfa.toml";

/// A `*` stays within one name, and does not match a hidden one.
const MATCHING: MatchOptions = MatchOptions {
    case_sensitive: true,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

type Word = Spanned<String>;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Keys {
    scheme: Option<Scheme>,
    features: Vec<Word>,
    library_path: Vec<Word>,
    signatures: Vec<Word>,
    programs: Option<Spanned<Vec<Word>>>,
    exclude: Vec<Word>,
    allow: Vec<Word>,
    queries: Vec<Word>,
}

pub struct Config {
    root: PathBuf,
    keys: Keys,
    excluded: Vec<Pattern>,
    confine: bool,
    /// The file alone.
    sources: Sources,
}

impl Config {
    pub fn read(root: &Path, confine: bool, known_queries: &[String]) -> Result<Self, Error> {
        let path = root.join(CONFIG);
        let name = path.to_string_lossy();
        let whole = |why: &dyn std::fmt::Display| Error::file(&name, Some(&path), why);
        if !path.is_file() {
            return Err(whole(&"it is not a regular file"));
        }
        if confine && !is_within(&path, root) {
            return Err(whole(&"it leads outside the project, and `--confine` refuses it"));
        }
        let bytes = read_file(&path).map_err(|why| whole(&why))?;
        let text = decode(&bytes).map_err(|why| whole(&why))?.text;
        let keys = toml::from_str(&text);
        let mut sources = Sources::default();
        sources.files.push(SourceFile::new(&name, Some(path.clone()), text.into(), false));
        let config = Self {
            root: root.into(),
            keys: Keys::default(),
            excluded: Vec::new(),
            confine,
            sources,
        };
        let keys =
            keys.map_err(|it| config.error(it.span().unwrap_or_default(), plain(it.message())))?;
        Self { keys, ..config }.checked(known_queries)
    }

    fn error(&self, at: Range<usize>, message: String) -> Error {
        let span = Span { file: FileId::MAIN, start: at.start as u32, end: at.end as u32 };
        Error::several(Problem::new(span, message), Vec::new(), &self.sources)
    }

    fn checked(mut self, known_queries: &[String]) -> Result<Self, Error> {
        let Keys { features, library_path, signatures, programs, exclude, allow, queries, .. } =
            &self.keys;
        let refuse = |word: &Word, why: String| Err(self.error(word.span(), why));
        for word in library_path.iter().chain(signatures) {
            self.keep_within(&self.path(word), word)?;
            if !self.path(word).join(".").is_dir() {
                return refuse(word, format!("there is no folder `{word}`"));
            }
        }
        let is_blank =
            |it: &&Word| it.as_ref().is_empty() || it.as_ref().contains(char::is_whitespace);
        if let Some(word) = features.iter().find(is_blank) {
            return refuse(word, "a feature is one word".into());
        }
        let known: Vec<&str> = known_queries.iter().map(String::as_str).collect();
        let rules: Vec<&str> = RULES.iter().map(|rule| rule.id).chain(known.clone()).collect();
        for (words, what, known) in [(allow, "rule", rules), (queries, "query", known)] {
            if let Some(word) = words.iter().find(|it| !known.contains(&it.as_ref().as_str())) {
                let why = format!("unknown {what} `{word}`, expected one of {}", known.join(", "));
                return refuse(word, why);
            }
        }
        if let Some(word) = exclude.iter().find(|it| it.as_ref().starts_with('!')) {
            return refuse(word, "a pattern cannot start with `!`".into());
        }
        if let Some(none) = programs.as_ref().filter(|it| it.get_ref().is_empty()) {
            return Err(self.error(none.span(), "name some programs, or leave this key out".into()));
        }
        for word in programs.iter().flat_map(Spanned::get_ref) {
            self.pattern(word.as_ref(), word)?;
        }
        // As in `.gitignore`, a bare name is excluded at any depth.
        let anchored = |word: &Word| match word.as_ref().trim_end_matches('/') {
            text if text.contains('/') => {
                self.pattern(text.trim_start_matches("./").trim_start_matches('/'), word)
            }
            name => self.pattern(&format!("**/{name}"), word),
        };
        self.excluded = exclude.iter().map(anchored).collect::<Result<_, _>>()?;
        Ok(self)
    }

    fn pattern(&self, text: &str, word: &Word) -> Result<Pattern, Error> {
        Pattern::new(text)
            .map_err(|why| self.error(word.span(), format!("this is no pattern: {}", why.msg)))
    }

    fn keep_within(&self, path: &Path, word: &Word) -> Result<(), Error> {
        if self.confine && !is_within(path, &self.root) {
            let message = format!("`{word}` is not within the project, and `--confine` refuses it");
            return Err(self.error(word.span(), message));
        }
        Ok(())
    }

    fn path(&self, word: &Word) -> PathBuf {
        let parts =
            Path::new(word.as_ref()).components().filter(|it| *it != path::Component::CurDir);
        self.root.iter().chain(parts.map(path::Component::as_os_str)).collect()
    }

    /// What the flags have put there comes first, and so wins.
    pub fn add_to(&self, settings: &mut Settings) {
        let paths = |words: &[Word]| Vec::from_iter(words.iter().map(|it| self.path(it)));
        settings.scheme = settings.scheme.or(self.keys.scheme);
        settings.features.extend(self.keys.features.iter().map(Word::to_string));
        settings.library_paths.extend(paths(&self.keys.library_path));
        settings.signatures.extend(paths(&self.keys.signatures).into_iter().map(spelled));
    }

    pub fn allowed(&self) -> impl Iterator<Item = String> {
        self.keys.allow.iter().map(Word::to_string)
    }

    pub fn queries(&self) -> impl Iterator<Item = String> {
        self.keys.queries.iter().map(Word::to_string)
    }

    /// What `programs` names, if it is there. What a pattern matches can be excluded.
    pub fn programs(&self) -> Result<Option<Vec<PathBuf>>, Error> {
        let Some(words) = &self.keys.programs else { return Ok(None) };
        let mut all = Vec::new();
        for word in words.get_ref() {
            let (named, before) = (spelled(self.path(word)), all.len());
            if named.exists() {
                all.push(named);
            } else {
                let pattern =
                    Path::new(&Pattern::escape(&self.root.to_string_lossy())).join(word.as_ref());
                let found = glob::glob_with(&pattern.to_string_lossy(), MATCHING);
                all.extend(found.into_iter().flatten().flatten().filter(|it| !self.excludes(it)));
            }
            if all.len() == before {
                return Err(self.error(word.span(), format!("no file matches `{word}`")));
            }
            all[before..].iter().try_for_each(|path| self.keep_within(path, word))?;
        }
        Ok(Some(all))
    }

    pub fn excludes(&self, file: &Path) -> bool {
        let real = |folder: &Path| Path::new(".").join(folder).canonicalize().ok();
        let within = || {
            let folder = real(file.parent()?)?;
            Some(folder.strip_prefix(real(&self.root)?).ok()?.join(file.file_name()?))
        };
        let matches =
            |path: &Path| self.excluded.iter().any(|it| it.matches_path_with(path, MATCHING));
        !self.excluded.is_empty() && within().is_some_and(|it| it.ancestors().any(matches))
    }
}

/// The current folder as `.`, since the empty path cannot be opened.
pub fn spelled(path: PathBuf) -> PathBuf {
    if path.as_os_str().is_empty() { ".".into() } else { path }
}

/// A message of the parser's, in the terms of TOML.
fn plain(message: &str) -> String {
    message
        .replace("unknown field", "unknown key")
        .replace("a sequence", "an array, such as [\"a\"]")
}

/// Whether `path` is really under `folder`, once links are followed.
pub fn is_within(path: &Path, folder: &Path) -> bool {
    let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
    real(path).zip(real(folder)).is_some_and(|(path, folder)| path.starts_with(folder))
}
