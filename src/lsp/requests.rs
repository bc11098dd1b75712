//! The requests that the server answers. Each runs on a thread of its own.

use std::path::PathBuf;

use lsp_types::request::{self as method, Request as Method};
use lsp_types::{
    CallHierarchyItem, DocumentSymbolParams, Position, RenameParams, TextDocumentPositionParams,
    WorkspaceSymbolParams,
};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::inputs::Inputs;
use crate::places::Cursor;
use crate::snapshot::{Snapshot, Wait};
use crate::transport::{Code, Refusal};
use crate::view::View;
use crate::{completion, edits, hierarchy, hover, navigation, signatures, symbols, uris};

/// The answer to `initialize`.
pub fn capabilities(inputs: &Inputs) -> Value {
    let can_prepare = inputs.client["textDocument"]["rename"]["prepareSupport"] == true;
    json!({
        "serverInfo": {"name": "sscfa", "version": env!("CARGO_PKG_VERSION")},
        "capabilities": {
            "positionEncoding": inputs.documents.encoding.kind(),
            "textDocumentSync": {"openClose": true, "change": lsp_types::TextDocumentSyncKind::INCREMENTAL, "save": true},
            "hoverProvider": true,
            "definitionProvider": true,
            "implementationProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "completionProvider": {},
            "signatureHelpProvider": {"triggerCharacters": [" "], "retriggerCharacters": [")"]},
            "documentSymbolProvider": true,
            "workspaceSymbolProvider": true,
            "renameProvider": if can_prepare { json!({"prepareProvider": true}) } else { json!(true) },
            "codeActionProvider": true,
            "callHierarchyProvider": true,
            "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
        },
    })
}

pub fn answer(name: &str, params: Value, snapshot: &Snapshot) -> Result<Value, Refusal> {
    let at = |it: TextDocumentPositionParams| (uris::path(&it.text_document.uri), it.position);
    let start = |item: &CallHierarchyItem| (uris::path(&item.uri), item.range.start);
    match name {
        method::HoverRequest::METHOD => with::<method::HoverRequest>(params, |it| {
            let (path, position) = at(it.text_document_position_params);
            hover::hover(snapshot, &path, position)
        }),
        method::GotoDefinition::METHOD => with::<method::GotoDefinition>(params, |it| {
            let (path, position) = at(it.text_document_position_params);
            let named = navigation::definitions(snapshot, &path, position);
            let called =
                || viewing(snapshot, (path, position), Wait::No, navigation::implementations);
            some(named.unwrap_or_else(called)).map(Into::into)
        }),
        method::GotoImplementation::METHOD => with::<method::GotoImplementation>(params, |it| {
            let at = at(it.text_document_position_params);
            some(viewing(snapshot, at, Wait::All, navigation::implementations)).map(Into::into)
        }),
        method::References::METHOD => with::<method::References>(params, |it| {
            let (path, position) = at(it.text_document_position);
            navigation::references(snapshot, &path, position, it.context.include_declaration)
        }),
        method::DocumentHighlightRequest::METHOD => {
            with::<method::DocumentHighlightRequest>(params, |it| {
                let (path, position) = at(it.text_document_position_params);
                navigation::highlights(snapshot, &path, position)
            })
        }
        // The place is all that these need, and clients differ in the context that they give.
        method::Completion::METHOD => {
            Ok(json!(completion::completions(snapshot, &parsed(params)?)))
        }
        method::SignatureHelpRequest::METHOD => {
            Ok(json!(signatures::help(snapshot, &parsed(params)?)))
        }
        method::DocumentSymbolRequest::METHOD => {
            let DocumentSymbolParams { text_document, .. } = parsed(params)?;
            Ok(json!(symbols::of_document(snapshot, &text_document.uri)))
        }
        method::WorkspaceSymbolRequest::METHOD => {
            let WorkspaceSymbolParams { query, .. } = parsed(params)?;
            Ok(json!(symbols::of_workspace(snapshot, &query)))
        }
        method::PrepareRenameRequest::METHOD => edits::prepare_rename(snapshot, &parsed(params)?),
        method::Rename::METHOD => {
            let RenameParams { text_document_position, new_name, .. } = parsed(params)?;
            edits::rename(snapshot, &text_document_position, &new_name)
        }
        method::CodeActionRequest::METHOD => {
            Ok(json!(edits::quick_fixes(snapshot, &parsed(params)?)))
        }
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
    (path, position): (PathBuf, Position),
    wait: Wait,
    answer: impl FnOnce(&[(View, Cursor)]) -> T,
) -> T {
    answer(&View::all_at(&snapshot.analyses(&path, wait), &snapshot.documents, &path, position))
}

fn some<T>(items: Vec<T>) -> Option<Vec<T>> {
    (!items.is_empty()).then_some(items)
}

fn with<M: Method>(
    params: Value,
    answer: impl FnOnce(M::Params) -> M::Result,
) -> Result<Value, Refusal> {
    Ok(json!(answer(parsed(params)?)))
}

fn parsed<T: DeserializeOwned>(params: Value) -> Result<T, Refusal> {
    serde_json::from_value(params).map_err(|why| Code::InvalidParams.because(why))
}
