//! The call hierarchy. Its edges are the analysis's, so they go through higher-order calls.

use std::collections::BTreeMap;

use analysis::Procedure;
use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyItem, CallHierarchyOutgoingCall, Range, SymbolKind,
};
use syntax::source::Span;

use crate::places::Cursor;
use crate::view::View;

/// The procedures that what is at the cursor stands for, or else the one around it.
pub fn prepare(views: &[(View, Cursor)]) -> Vec<CallHierarchyItem> {
    let mut items = Edges::default();
    for (view, cursor) in views {
        let graph = Graph::of(view);
        let values = view.subject(*cursor).map(|it| it.values).unwrap_or_default();
        let mut found: Vec<_> =
            view.procedures_among(&values).into_iter().map(|(span, _)| span).collect();
        if found.is_empty() {
            found.extend(graph.around(*cursor));
        }
        found.into_iter().for_each(|span| items.add(graph.item(span), None));
    }
    items.finish(|item, _| item)
}

/// The cursors are at the start of the item.
pub fn incoming(
    views: &[(View, Cursor)],
    item: &CallHierarchyItem,
) -> Vec<CallHierarchyIncomingCall> {
    let mut edges = Edges::default();
    for (view, cursor) in views.iter().filter(|_| item.kind != SymbolKind::FILE) {
        let graph = Graph::of(view);
        for &(call, callee) in &view.analysed.answer.source_map.call_sites {
            if callee.start == cursor.start && view.contains(callee, *cursor) {
                let caller =
                    graph.around(call).map_or_else(|| graph.top_level(call), |it| graph.item(it));
                edges.add(caller, view.location(call).map(|it| it.range));
            }
        }
    }
    edges.finish(|from, from_ranges| CallHierarchyIncomingCall { from, from_ranges })
}

pub fn outgoing(
    views: &[(View, Cursor)],
    item: &CallHierarchyItem,
) -> Vec<CallHierarchyOutgoingCall> {
    let mut edges = Edges::default();
    for (view, cursor) in views {
        let graph = Graph::of(view);
        let wanted = (item.kind != SymbolKind::FILE).then_some(cursor.start);
        for calls in view.analysed.answer.source_map.call_sites.chunk_by(|a, b| a.0 == b.0) {
            let call = calls[0].0;
            if view.path(call) == view.path(*cursor)
                && graph.around(call).map(|it| it.start) == wanted
            {
                let range = view.location(call).map(|it| it.range);
                calls.iter().for_each(|&(_, callee)| edges.add(graph.item(callee), range));
            }
        }
    }
    edges.finish(|to, from_ranges| CallHierarchyOutgoingCall { to, from_ranges })
}

struct Graph<'v, 'a> {
    view: &'v View<'a>,
    procedures: Vec<(Span, &'a Procedure)>,
    names: Vec<Span>,
}

impl<'v, 'a> Graph<'v, 'a> {
    fn of(view: &'v View<'a>) -> Self {
        let names = view.variables().into_iter().map(|(span, _)| span).collect();
        Self { view, procedures: view.procedures(), names }
    }

    /// The innermost procedure around a form. A named `let` is called from outside itself.
    fn around(&self, inner: Span) -> Option<Span> {
        let all = self.procedures.iter().map(|&(span, _)| span);
        all.filter(|&span| self.view.contains(span, inner) && span != inner)
            .max_by_key(|span| span.start)
    }

    fn item(&self, span: Span) -> Option<CallHierarchyItem> {
        let view = self.view;
        let (span, procedure) = self
            .procedures
            .iter()
            .find(|(it, _)| it.start == span.start && view.contains(span, *it))?;
        let name = procedure.name.as_deref().unwrap_or("lambda");
        let own_name = self
            .names
            .iter()
            .find(|&&it| view.contains(*span, it))
            .filter(|&&it| view.text(it) == name);
        self.item_at(
            name.into(),
            SymbolKind::FUNCTION,
            *span,
            own_name.copied().unwrap_or(Span { end: span.start + 1, ..*span }),
        )
    }

    /// The code outside every procedure, in the file of a call. It is placed at that call.
    fn top_level(&self, call: Span) -> Option<CallHierarchyItem> {
        self.item_at(
            self.view.path(call)?.file_name()?.display().to_string(),
            SymbolKind::FILE,
            call,
            call,
        )
    }

    fn item_at(
        &self,
        name: String,
        kind: SymbolKind,
        whole: Span,
        selected: Span,
    ) -> Option<CallHierarchyItem> {
        let (whole, selection_range) =
            (self.view.location(whole)?, self.view.location(selected)?.range);
        Some(CallHierarchyItem {
            name,
            kind,
            tags: None,
            detail: None,
            uri: whole.uri,
            range: whole.range,
            selection_range,
            data: None,
        })
    }
}

/// Items, each once and in order, with the calls that lead to or from each.
#[derive(Default)]
struct Edges(BTreeMap<(String, Option<lsp_types::Position>), (CallHierarchyItem, Vec<Range>)>);

impl Edges {
    fn add(&mut self, item: Option<CallHierarchyItem>, call: Option<Range>) {
        let Some(item) = item else { return };
        let key =
            (item.uri.to_string(), (item.kind != SymbolKind::FILE).then_some(item.range.start));
        let (_, calls) = self.0.entry(key).or_insert((item, Vec::new()));
        calls.extend(call.filter(|call| !calls.contains(call)));
    }

    fn finish<T>(self, make: impl Fn(CallHierarchyItem, Vec<Range>) -> T) -> Vec<T> {
        self.0.into_values().map(|(item, calls)| make(item, calls)).collect()
    }
}
