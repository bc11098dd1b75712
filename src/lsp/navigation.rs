//! Go to definition, references, highlights, and the procedures that a variable or a call stands for.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use editing::references::{self, Identity, named};
use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, Position};
use syntax::index::Role;

use crate::loads::Loaded;
use crate::places::{Cursor, distinct};
use crate::snapshot::Snapshot;
use crate::view::View;

/// `None` if there is no name at the place.
pub fn definitions(snapshot: &Snapshot, path: &Path, at: Position) -> Option<Vec<Location>> {
    let (loaded, cursor) = snapshot.name_at(path, at)?;
    let (spans, places) =
        (references::definitions(&loaded.program, cursor), loaded.places(&snapshot.documents));
    Some(distinct(spans.into_iter().filter_map(|it| places.location(it))))
}

pub fn implementations(views: &[(View, Cursor)]) -> Vec<Location> {
    distinct(views.iter().flat_map(|(view, cursor)| {
        let values = view.subject(*cursor).map(|it| it.values).unwrap_or_default();
        view.procedures_among(&values).into_iter().filter_map(|(span, _)| view.location(span))
    }))
}

pub fn highlights(
    snapshot: &Snapshot,
    path: &Path,
    at: Position,
) -> Option<Vec<DocumentHighlight>> {
    let (loaded, cursor) = snapshot.name_at(path, at)?;
    let places = loaded.places(&snapshot.documents);
    let highlight = |(span, is_write)| {
        let kind =
            if is_write { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        Some(DocumentHighlight { range: places.location(span)?.range, kind: Some(kind) })
    };
    Some(
        references::highlights(&loaded.program, cursor).into_iter().filter_map(highlight).collect(),
    )
}

/// Those in every program of the workspace. Only files that have one of its names are loaded.
pub fn references(
    snapshot: &Snapshot,
    path: &Path,
    at: Position,
    with_definition: bool,
) -> Option<Vec<Location>> {
    let (own, cursor) = snapshot.name_at(path, at)?;
    let here = Vec::from_iter(named(&own.program, cursor));
    let identities = Vec::from_iter(here.iter().map(|it| Identity::of(&own.program, it.thing)));
    let (mut found, mut words, mut covered) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    let mut take_in = |loaded: &Loaded,
                       words: &mut BTreeSet<String>,
                       covered: &mut BTreeSet<PathBuf>| {
        let (program, places) = (&loaded.program, loaded.places(&snapshot.documents));
        for mention in identities.iter().flat_map(|it| it.mentions(program)) {
            words.insert(references::word(program, mention).into());
            if with_definition || mention.role != Role::Binding || mention.route.alias.is_some() {
                found.extend(places.location(mention.span));
            }
        }
        covered.extend(
            references::libraries_of(program).into_iter().chain([loaded.main().to_owned()]),
        );
    };
    take_in(&own, &mut words, &mut covered);
    if here.iter().all(|it| references::is_private(&own.program, it)) {
        return Some(distinct(found));
    }
    let homes = references::definitions(&own.program, cursor);
    let homes = homes
        .iter()
        .filter(|it| !own.program.sources.is_builtin(**it))
        .filter_map(|it| own.files.paths.get(&it.file));
    let able = BTreeSet::from_iter(homes.flat_map(|it| snapshot.seeing(it)));
    // A `rename` gives it another name to look for.
    let mut sought = BTreeSet::new();
    while sought != words {
        let new = Vec::from_iter(words.difference(&sought).cloned());
        sought.clone_from(&words);
        let has_it = |path: &&PathBuf| {
            snapshot
                .documents
                .text(path)
                .is_some_and(|text| new.iter().any(|it| text.string.contains(it)))
        };
        let files = snapshot.workspace().outlines.keys().filter(has_it);
        let mains = files.flat_map(|it| {
            Some(snapshot.owners(it)).filter(|all| !all.is_empty()).unwrap_or(vec![it.clone()])
        });
        let mains = BTreeSet::from_iter(
            mains.filter(|it| !covered.contains(it) && (able.is_empty() || able.contains(it))),
        );
        for main in snapshot.each_with_progress(&Vec::from_iter(mains)) {
            if let Some(loaded) =
                covered.insert(main.to_owned()).then(|| snapshot.load(main)).flatten()
            {
                take_in(&loaded, &mut words, &mut covered);
            }
        }
    }
    Some(distinct(found))
}
