//! Which standard or built-in library exports a name, found without loading any.

use rustc_hash::FxHashMap;

use crate::datum::{Datum, Form};
use crate::expand::library::HOSTS;
use crate::prelude::Prelude;
use crate::reader::{is_delimiter, read_all};
use crate::scheme::Scheme;
use crate::source::FileId;
use crate::standard;

/// The libraries of R6RS and the SRFIs that are built in, by the names in their `export`s.
pub struct Providers(FxHashMap<String, Vec<&'static str>>);

impl Providers {
    pub fn new(prelude: &Prelude) -> Self {
        let mut all: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for &(path, text) in prelude.libraries() {
            let is_public = path.starts_with("rnrs/") || path.starts_with("srfi/");
            if let Some(path) =
                path.strip_suffix(".sld").filter(|_| is_public && !path.contains("private"))
            {
                exports(text).into_iter().for_each(|name| all.entry(name).or_default().push(path));
            }
        }
        Providers(all)
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name) || standard::library_of(name).is_some()
    }

    /// The library to import for `name`, in a program of R6RS or else of R7RS.
    pub fn library_of(&self, name: &str, is_r6rs: bool) -> Option<String> {
        let paths = || self.0.get(name).into_iter().flatten();
        let of_report = match is_r6rs {
            true => paths().find(|it| it.starts_with("rnrs/")).map(|it| it.replace('/', " ")),
            false => standard::library_of(name).map(|it| format!("scheme {it}")),
        };
        let srfis = paths().filter_map(|it| it.strip_prefix("srfi/"));
        let srfi = srfis.chain(standard::srfi_of(name)).min_by_key(|it| (it.len(), *it));
        let colon = if is_r6rs { ":" } else { "" };
        let library = of_report.or(srfi.map(|it| format!("srfi {colon}{}", it.replace('/', " "))));
        library.map(|it| format!("({it})"))
    }
}

/// The libraries that a program of R6RS, or else of R7RS, can import, each with the names that it lists.
pub fn builtin_libraries(
    prelude: &Prelude,
    scheme: Option<Scheme>,
    is_r6rs: bool,
) -> Vec<(String, Vec<String>)> {
    let standard = standard::libraries().filter(|_| !is_r6rs);
    let mut all = Vec::from_iter(
        standard
            .map(|(last, names)| (format!("(scheme {last})"), names.map(String::from).collect())),
    );
    let host = scheme.map(|it| format!("{HOSTS}{it}/"));
    for &(path, text) in prelude.libraries() {
        let of_host = host.as_ref().and_then(|it| path.strip_prefix(it));
        let is_portable = path.starts_with("srfi/") || (is_r6rs && path.starts_with("rnrs/"));
        if let Some(path) =
            of_host.or(is_portable.then_some(path)).and_then(|it| it.strip_suffix(".sld"))
            && !path.split('/').any(|it| ["private", "shared"].contains(&it))
        {
            let name = path.replace("srfi/", if is_r6rs { "srfi :" } else { "srfi " });
            all.push((format!("({})", name.replace('/', " ")), exports(text)));
        }
    }
    all
}

/// Whether the built-in library at `path` exports `name`, unless it passes on the names of others.
pub fn has_export(prelude: &Prelude, path: &str, name: &str) -> Option<bool> {
    let is_listed = !path.starts_with(HOSTS)
        && !["%export-all", "export-all", "%include-for"]
            .iter()
            .any(|it| prelude.mentions_in_exports(path, it));
    is_listed.then(|| prelude.mentions_in_exports(path, name))
}

/// The names in the first `export` of a library's text.
fn exports(text: &str) -> Vec<String> {
    let starts = text.match_indices("(export").map(|(at, _)| &text[at..]);
    let Some(text) = starts.into_iter().find(|it| it["(export".len()..].starts_with(is_delimiter))
    else {
        return Vec::new();
    };
    let mut depth = 0;
    let closes = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    };
    let form = text.find(closes).and_then(|end| read_all(&text[..=end], FileId::MAIN, false).ok());
    let outer = |spec: &Datum| match &spec.form {
        Form::List(parts, _) => parts.last().map(Datum::to_string),
        _ => Some(spec.to_string()),
    };
    match form.as_deref() {
        Some([Datum { form: Form::List(specs, _), .. }]) => {
            specs[1..].iter().filter_map(outer).collect()
        }
        _ => Vec::new(),
    }
}
