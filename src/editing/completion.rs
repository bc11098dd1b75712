//! Completion: of names in scope, of names that an import would give, and of libraries.

use rustc_hash::FxHashSet;
use syntax::index::{Kind, Thing, ThingId, TopLevel};
use syntax::program::Program;
use syntax::source::Span;

use crate::catalog::{Catalog, Library};
use crate::description::noun;
use crate::forms::{self, Edit, spelled};
use crate::imports::Imports;
use crate::scope::{fit, visible};
use crate::spot::{Spot, Wants};

/// How many names from libraries that are not imported one answer has.
const MOST_UNIMPORTED: usize = 100;

#[derive(Debug)]
pub struct Completion {
    pub text: String,
    /// It is not known for a name of a library that is not loaded.
    pub kind: Option<Kind>,
    pub detail: String,
    /// The edit that imports it.
    pub import: Option<Edit>,
}

/// What can be typed at the `spot`, the best first. That is the place `at` of the program's text.
pub fn complete(
    program: &Program,
    at: Span,
    spot: &Spot,
    workspace: &[&Library],
) -> Vec<Completion> {
    let Some(top) = program.index.top_level(at) else { return Vec::new() };
    let catalog = || Catalog::new(program, top, workspace);
    let plain =
        |text, kind, detail: &str| Completion { text, kind, detail: detail.into(), import: None };
    match &spot.wants {
        Wants::Nothing => Vec::new(),
        Wants::Library(_) => catalog()
            .libraries()
            .map(|it| plain(it.0.clone(), Some(Kind::Library), "library"))
            .collect(),
        Wants::Import(library) => {
            let is_it = |it: &&TopLevel| {
                it.library.is_some_and(|it| {
                    program.names.resolve(&program.index.things[it].name) == library
                })
            };
            let catalog = catalog();
            let names: Vec<(&str, _)> = match program.index.top_levels.iter().find(is_it) {
                Some(loaded) => (loaded.exports.iter())
                    .map(|(name, id)| {
                        (program.names.resolve(name), Some(program.index.things[*id].kind))
                    })
                    .collect(),
                None => (catalog.libraries().filter(|it| it.0 == *library))
                    .flat_map(|it| it.1.iter().map(|name| (&**name, None)))
                    .collect(),
            };
            let names = names.into_iter().filter(|it| fit(&spot.typed, it.0).is_some());
            names.map(|(name, kind)| plain(spelled(name), kind, library)).collect()
        }
        Wants::Export => {
            let mut names = in_scope(program, at, &visible(program, at), &spot.typed);
            let is_exported =
                |name: &str| top.exports.iter().any(|it| program.names.resolve(&it.0) == name);
            names.retain(|it| it.text == spot.typed || !is_exported(&it.text));
            names
        }
        Wants::Name => {
            let scope = visible(program, at);
            let mut names = in_scope(program, at, &scope, &spot.typed);
            if !spot.typed.is_empty() {
                names.extend(unimported(program, &scope, top, &spot.typed, &catalog()));
            }
            names
        }
    }
}

fn in_scope(
    program: &Program,
    at: Span,
    scope: &[(&str, ThingId)],
    typed: &str,
) -> Vec<Completion> {
    let distance = |thing: &Thing| match thing.place {
        _ if thing.scope.is_some() => 0,
        Some(place) if place.file == at.file => 1,
        _ => 2 + u8::from(thing.is_builtin),
    };
    let mut found = Vec::new();
    for &(name, id) in scope {
        let thing = &program.index.things[id];
        // What is being typed may itself be a binder.
        let is_typed =
            thing.place.is_some_and(|it| it.contains(at) && forms::text(program, it) == name);
        if let Some(fit) = fit(typed, name).filter(|_| !is_typed) {
            let order = if thing.scope.is_some() { "" } else { name };
            found.push(((fit, distance(thing), order), name, thing));
        }
    }
    found.sort_by_key(|it| it.0);
    let completion = |(_, name, thing): (_, &str, &Thing)| {
        let library =
            thing.place.filter(|it| it.file != at.file).and_then(|it| program.written.library(it));
        let detail = match library {
            _ if thing.is_builtin => format!("built-in {}", noun(thing.kind)),
            Some(library) => format!("{} of {library}", noun(thing.kind)),
            None => noun(thing.kind).into(),
        };
        Completion { text: spelled(name), kind: Some(thing.kind), detail, import: None }
    };
    found.into_iter().map(completion).collect()
}

fn unimported(
    program: &Program,
    scope: &[(&str, ThingId)],
    top: &TopLevel,
    typed: &str,
    catalog: &Catalog,
) -> Vec<Completion> {
    let taken = FxHashSet::from_iter(scope.iter().map(|it| it.0));
    let mut found = Vec::new();
    for library in catalog.libraries() {
        let names = library.1.iter().filter(|it| !taken.contains(&it[..]));
        found.extend(names.filter_map(|name| Some((fit(typed, name)?, name, library))));
    }
    found.sort_by_key(|&(fit, name, _)| (fit, name.len(), name));
    let imports = Imports::of(program, top);
    let completion = |(_, name, library): (_, &String, &Library)| Completion {
        text: spelled(name),
        kind: None,
        detail: format!("import {}", library.0),
        import: imports.add(library, name),
    };
    found.into_iter().take(MOST_UNIMPORTED).map(completion).collect()
}
