//! The requests that the server answers. Each runs on a thread of its own.

use lsp_types::request::{self as method, Request as Method};
use lsp_types::{CallHierarchyItem, MarkupKind, Position, TextDocumentPositionParams, Uri};
use serde_json::{Value, json};

use crate::inputs::Inputs;
use crate::places::Cursor;
use crate::snapshot::{Snapshot, Wait};
use crate::transport::{Code, Refusal};
use crate::view::View;
use crate::{hierarchy, hover, navigation, uris};

/// The answer to `initialize`.
pub fn capabilities(inputs: &Inputs) -> Value {
    json!({
        "serverInfo": {"name": "sscfa", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": inputs.documents.encoding.kind(),
            "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "implementationProvider": true,
            "referencesProvider": true,
            "callHierarchyProvider": true,
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        },
    })
}

pub fn answer(name: &str, params: Value, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let at = |it: TextDocumentPositionParams| (it.text_document.uri, it.position);
    let start = |item: &CallHierarchyItem| (item.uri.clone(), item.range.start);
    match name {
        method::HoverRequest::METHOD => with::<method::HoverRequest>(params, |it| {
            let formats = &snapshot.client["textDocument"]["hover"]["contentFormat"];
            let kind =
                if formats[0] == "markdown" { MarkupKind::Markdown } else { MarkupKind::PlainText };
            viewing(snapshot, at(it.text_document_position_params), Wait::Own, |views| {
                hover::hover(views, snapshot, kind)
            })
        }),
        method::GotoDefinition::METHOD => with::<method::GotoDefinition>(params, |it| {
            let at = at(it.text_document_position_params);
            some(viewing(snapshot, at, Wait::Own, navigation::definitions)).map(Into::into)
        }),
        method::GotoImplementation::METHOD => with::<method::GotoImplementation>(params, |it| {
            let at = at(it.text_document_position_params);
            some(viewing(snapshot, at, Wait::All, navigation::implementations)).map(Into::into)
        }),
        method::References::METHOD => with::<method::References>(params, |it| {
            viewing(snapshot, at(it.text_document_position), Wait::All, |views| {
                Some(navigation::references(views, it.context.include_declaration))
            })
        }),
        method::CallHierarchyPrepare::METHOD => {
            with::<method::CallHierarchyPrepare>(params, |it| {
                some(viewing(
                    snapshot,
                    at(it.text_document_position_params),
                    Wait::Own,
                    hierarchy::prepare,
                ))
            })
        }
        method::CallHierarchyIncomingCalls::METHOD => {
            with::<method::CallHierarchyIncomingCalls>(params, |it| {
                Some(viewing(snapshot, start(&it.item), Wait::All, |views| {
                    hierarchy::incoming(views, &it.item)
                }))
            })
        }
        method::CallHierarchyOutgoingCalls::METHOD => {
            with::<method::CallHierarchyOutgoingCalls>(params, |it| {
                Some(viewing(snapshot, start(&it.item), Wait::All, |views| {
                    hierarchy::outgoing(views, &it.item)
                }))
            })
        }
        other => Err(Code::MethodNotFound.because(format!("sscfa has no method {other}"))),
    }
}

/// Answers from the analyses that have a place.
fn viewing<T>(
    snapshot: &Snapshot,
    (uri, position): (Uri, Position),
    wait: Wait,
    answer: impl FnOnce(&[(View, Cursor)]) -> T,
) -> T {
    let path = uris::path(&uri);
    answer(&View::all_at(&snapshot.analyses(&path, wait), &snapshot.documents, &path, position))
}

fn some<T>(items: Vec<T>) -> Option<Vec<T>> {
    (!items.is_empty()).then_some(items)
}

fn with<M: Method>(
    params: Value,
    answer: impl FnOnce(M::Params) -> M::Result,
) -> Result<Value, Refusal> {
    let params = serde_json::from_value(params).map_err(|why| Code::InvalidParams.because(why))?;
    Ok(json!(answer(params)))
}
