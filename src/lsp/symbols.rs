//! The symbols of a document, and of the workspace.

use std::collections::BTreeMap;

use editing::scope::fit;
use editing::symbols::{self, Symbol};
use lsp_types::{Location, SymbolKind, Uri};
use serde_json::{Value, json};
use syntax::index::Kind;

use crate::places::Places;
use crate::snapshot::Snapshot;
use crate::uris;

const MOST_SYMBOLS: usize = 256;

fn kind(kind: Kind) -> SymbolKind {
    match kind {
        Kind::Procedure => SymbolKind::FUNCTION,
        Kind::Macro => SymbolKind::OPERATOR,
        Kind::RecordType => SymbolKind::STRUCT,
        Kind::Field => SymbolKind::FIELD,
        Kind::Module | Kind::Library => SymbolKind::MODULE,
        Kind::Variable | Kind::PatternVariable | Kind::Unbound => SymbolKind::VARIABLE,
    }
}

/// A tree, if the client can show one.
pub fn of_document(snapshot: &Snapshot, uri: &Uri) -> Option<Vec<Value>> {
    let path = uris::path(uri);
    // A client does not ask again, so an earlier text will not do.
    let loaded = snapshot.before_it_broke(&path).or_else(|| snapshot.program_of(&path))?;
    let all = symbols::of_file(&loaded.program, loaded.files.id(&path)?);
    let is_nested = snapshot.client["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"]
        == true;
    Some(shown(&all, None, is_nested, &loaded.places(&snapshot.documents)))
}

fn shown(
    symbols: &[Symbol],
    container: Option<&str>,
    is_nested: bool,
    places: &Places,
) -> Vec<Value> {
    let mut all = Vec::new();
    for Symbol { name, kind: sort, place, form, children } in symbols {
        let children = shown(children, Some(name), is_nested, places);
        let Some(place) = places.location(*place) else {
            all.extend(children);
            continue;
        };
        let form = places.location(*form).unwrap_or_else(|| place.clone());
        if is_nested {
            let (range, selected) = (form.range, place.range);
            all.push(json!({"name": name, "kind": kind(*sort), "range": range, "selectionRange": selected, "children": children}));
        } else {
            all.push(flat(name, *sort, form, container));
            all.extend(children);
        }
    }
    all
}

fn flat(name: &str, sort: Kind, location: Location, container: Option<&str>) -> Value {
    json!({"name": name, "kind": kind(sort), "location": location, "containerName": container.unwrap_or_default()})
}

/// Those that fit the `query` best.
pub fn of_workspace(snapshot: &Snapshot, query: &str) -> Vec<Value> {
    let mut found = Vec::new();
    for (path, outline) in &snapshot.workspace().outlines {
        let definitions = outline.summary.definitions.iter();
        found.extend(
            definitions.filter_map(|it| Some((fit(query, &it.name)?, it, path, &outline.summary))),
        );
    }
    found.sort_by_key(|&(fit, it, ..)| (fit, it.name.len()));
    let mut texts = BTreeMap::new();
    let symbols = found.into_iter().take(MOST_SYMBOLS).filter_map(|(_, it, path, summary)| {
        let text = texts.entry(path).or_insert_with(|| snapshot.documents.text(path)).as_ref()?;
        let location = Location::new(
            snapshot.documents.uri(path)?,
            snapshot.range(text, it.span.start, it.span.end),
        );
        Some(flat(&it.name, it.kind, location, it.library.map(|it| &*summary.libraries[it].0)))
    });
    symbols.collect()
}
