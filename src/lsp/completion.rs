//! Completion.

use editing::completion::{Completion, complete};
use editing::spot::Wants;
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, TextDocumentPositionParams, TextEdit,
};
use syntax::index::Kind;

use crate::lookup::Typing;
use crate::snapshot::Snapshot;

pub fn completions(snapshot: &Snapshot, at: &TextDocumentPositionParams) -> Option<CompletionList> {
    let Typing { path, text, spot, loaded, cursor } = snapshot.typing(at)?;
    let places = loaded.places(&snapshot.documents);
    let range = match spot.wants {
        Wants::Library(name) => {
            // Its closing parenthesis may be yet to be typed.
            let rest =
                text.string.get(spot.word.end as usize..name.end as usize).unwrap_or_default();
            let is_closed = rest.ends_with([')', ']']) && snapshot.outline(&path).parses;
            snapshot.range(&text, name.start, if is_closed { name.end } else { spot.word.end })
        }
        _ => snapshot.range(&text, spot.word.start, spot.word.end),
    };
    let item = |(rank, it): (usize, Completion)| {
        // The imports of an included file are in another, which only a quick fix can edit.
        let import = it.import.filter(|edit| places.path(edit.span) == Some(&path));
        let import = import
            .and_then(|edit| Some(TextEdit::new(places.location(edit.span)?.range, edit.text)));
        CompletionItem {
            kind: Some(it.kind.map_or(CompletionItemKind::REFERENCE, kind)),
            detail: Some(it.detail),
            sort_text: Some(format!("{rank:05}")),
            text_edit: Some(TextEdit::new(range, it.text.clone()).into()),
            additional_text_edits: import.map(|it| vec![it]),
            label: it.text,
            ..CompletionItem::default()
        }
    };
    let all = complete(&loaded.program, cursor, &spot, &snapshot.libraries_beside(&path));
    let items = all.into_iter().enumerate().filter(|_| range.start.line == range.end.line);
    // Which names of other libraries are offered depends on what has been typed.
    Some(CompletionList { is_incomplete: true, items: items.map(item).collect() })
}

fn kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Procedure => CompletionItemKind::FUNCTION,
        Kind::Macro => CompletionItemKind::KEYWORD,
        Kind::RecordType => CompletionItemKind::STRUCT,
        Kind::Field => CompletionItemKind::FIELD,
        Kind::Module | Kind::Library => CompletionItemKind::MODULE,
        Kind::Variable | Kind::PatternVariable | Kind::Unbound => CompletionItemKind::VARIABLE,
    }
}
