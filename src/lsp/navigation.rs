//! Go to definition, references, and the procedures that a variable or a call stands for.

use lsp_types::Location;
use syntax::reader::is_delimiter;
use syntax::source::Span;

use crate::outline::Outline;
use crate::places::{Cursor, distinct};
use crate::view::View;

/// The binding of a variable, the definition of a macro, or else what a call invokes.
pub fn definitions(views: &[(View, Cursor)]) -> Vec<Location> {
    let ways: [fn(&View, Cursor) -> Vec<Span>; 3] = [bindings, macros, procedures];
    let mut found = ways.into_iter().map(|way| located(views, way));
    found.find(|locations| !locations.is_empty()).unwrap_or_default()
}

pub fn implementations(views: &[(View, Cursor)]) -> Vec<Location> {
    located(views, procedures)
}

pub fn references(views: &[(View, Cursor)], with_binding: bool) -> Vec<Location> {
    located(views, |view, cursor| {
        let bindings = bindings(view, cursor);
        let is_wanted = |binding: Span| bindings.iter().any(|&it| view.is_same(it, binding));
        let uses = view.analysed.answer.source_map.references.iter();
        let uses = uses
            .filter(|&&(name, binding)| is_wanted(binding) && name != binding)
            .map(|&(name, _)| name);
        uses.chain(bindings.iter().copied().filter(|_| with_binding)).collect()
    })
}

fn located(views: &[(View, Cursor)], find: impl Fn(&View, Cursor) -> Vec<Span>) -> Vec<Location> {
    distinct(views.iter().flat_map(|(view, cursor)| {
        find(view, *cursor).into_iter().filter_map(|it| view.location(it))
    }))
}

fn bindings(view: &View, cursor: Cursor) -> Vec<Span> {
    view.bindings(cursor).into_iter().map(|(_, binding)| binding).collect()
}

fn procedures(view: &View, cursor: Cursor) -> Vec<Span> {
    let values = view.subject(cursor).map(|it| it.values).unwrap_or_default();
    view.procedures_among(&values).into_iter().map(|(span, _)| span).collect()
}

/// Macros are gone by the time of the analysis, so they are found by name.
fn macros(view: &View, cursor: Cursor) -> Vec<Span> {
    let files = &view.files.sources.files;
    let text = &files[cursor.file].text;
    let (before, after) = text.split_at(text.floor_char_boundary(cursor.start as usize));
    let word: String =
        before.rsplit(is_delimiter).take(1).chain(after.split(is_delimiter).take(1)).collect();
    let in_file = |(&file, path): (&_, &std::path::PathBuf)| {
        let named = Outline::of(path, &files[file].text)
            .macros
            .into_iter()
            .filter(|(name, ..)| *name == word);
        named.map(move |(_, start, end)| Span { file, start, end })
    };
    view.files.paths.iter().flat_map(in_file).collect()
}
