//! The notifications that change what the editor has open.

use lsp_types::notification::{self as notice, Notification};
use serde_json::Value;

use crate::documents::Documents;
use crate::inputs::Change;

pub fn apply(method: &str, params: Value, documents: &mut Documents) -> serde_json::Result<Change> {
    fn read<N: Notification>(params: Value) -> serde_json::Result<N::Params> {
        serde_json::from_value(params)
    }
    match method {
        notice::DidChangeTextDocument::METHOD => {
            documents.change(read::<notice::DidChangeTextDocument>(params)?);
            return Ok(Change::Text);
        }
        notice::DidOpenTextDocument::METHOD => {
            documents.insert(read::<notice::DidOpenTextDocument>(params)?.text_document);
        }
        notice::DidCloseTextDocument::METHOD => {
            documents.remove(&read::<notice::DidCloseTextDocument>(params)?.text_document.uri);
        }
        notice::DidChangeWorkspaceFolders::METHOD => {
            let event = read::<notice::DidChangeWorkspaceFolders>(params)?.event;
            event.removed.iter().for_each(|it| documents.remove_folder(&it.uri));
            event.added.iter().for_each(|it| documents.add_folder(&it.uri));
        }
        notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {}
        _ => return Ok(Change::Nothing),
    }
    documents.follow_links_again();
    Ok(Change::Files)
}
