//! Keeps the editor's diagnostics those of the latest results, and takes back all others.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use lsp_types::{Diagnostic, PublishDiagnosticsParams, Uri};
use serde_json::json;

use crate::checked::Checked;
use crate::diagnostics;
use crate::documents::Document;
use crate::inputs::Inputs;
use crate::results::Results;
use crate::transport::Outbox;

/// What is said of a URI, and the serial of its document: one that is opened again is told again.
type Told = (PublishDiagnosticsParams, Option<u64>);

pub struct Publisher {
    outbox: Outbox,
    told: BTreeMap<String, Told>,
}

impl Publisher {
    pub fn new(outbox: Outbox) -> Self {
        Self { outbox, told: BTreeMap::new() }
    }

    /// `early` has what is known of programs that are slow to answer. `outdated` are those that have
    /// yet to be checked again.
    pub fn publish(
        &mut self,
        inputs: &Inputs,
        results: &Results,
        early: &[Arc<Checked>],
        outdated: &[Arc<Checked>],
    ) {
        let mut now = BTreeMap::new();
        let mut tell = |uri: Uri, document: Option<&Document>, diagnostics| {
            let key = uri.to_string();
            let params =
                PublishDiagnosticsParams::new(uri, diagnostics, document.map(|it| it.version));
            now.insert(key, (params, document.map(|it| it.serial)));
        };
        let mut waiting = Vec::new();
        for document in &inputs.documents.open {
            let shown =
                self.told.get(document.uri.as_str()).map_or(&[][..], |it| &it.0.diagnostics);
            let first =
                || early_of(document, inputs, results, early).filter(|it| is_news(it, shown));
            match of_document(document, inputs, results).or_else(first) {
                Some(diagnostics) => tell(document.uri.clone(), Some(document), diagnostics),
                None => waiting.push(document.uri.to_string()),
            }
        }
        // A file that is not open shows only errors, which stay until their program is checked again.
        let mut faulty = BTreeMap::<&Path, Vec<&Checked>>::new();
        for checked in results.current.iter().chain(outdated) {
            let closed =
                checked.faulty().into_iter().filter(|it| inputs.documents.get(it).is_none());
            closed.for_each(|path| faulty.entry(path).or_default().push(checked));
        }
        for (path, programs) in faulty {
            let errors = diagnostics::errors(path, &programs, inputs);
            if let Some(uri) = inputs.documents.uri(path).filter(|_| !errors.is_empty()) {
                tell(uri, None, errors);
            }
        }
        now.extend(
            waiting.into_iter().filter_map(|uri| Some((uri.clone(), self.told.get(&uri)?.clone()))),
        );
        self.send(now);
    }

    fn send(&mut self, now: BTreeMap<String, Told>) {
        let send = |params| self.outbox.notify("textDocument/publishDiagnostics", params);
        // These go first, since the editor may take two spellings for one file.
        let gone = self.told.iter().filter(|(uri, _)| !now.contains_key(*uri));
        for (uri, _) in gone.filter(|(_, (told, _))| !told.diagnostics.is_empty()) {
            send(json!({"uri": uri, "diagnostics": []}));
        }
        let news = now.iter().filter(|&(uri, told)| self.told.get(uri) != Some(told));
        news.for_each(|(_, (params, _))| send(json!(params)));
        self.told = now;
    }
}

/// `None` while its program has no answer for the text as it is.
fn of_document(document: &Document, inputs: &Inputs, results: &Results) -> Option<Vec<Diagnostic>> {
    let path = &document.path;
    // A file has one text, so another buffer of it gets no findings, rather than wrong ones.
    if inputs.documents.get(path)?.text.string != document.text.string {
        return Some(Vec::new());
    }
    let standing = results.files.get(path).filter(|it| it.is_current)?;
    Some(diagnostics::of(path, standing, &results.of(path), inputs))
}

fn early_of(
    document: &Document,
    inputs: &Inputs,
    results: &Results,
    early: &[Arc<Checked>],
) -> Option<Vec<Diagnostic>> {
    let (path, standing) = (&document.path, results.files.get(&document.path)?);
    let is_own = |it: &&Arc<Checked>| it.main == *path || standing.owners.contains(&it.main);
    let checked = early.iter().filter(is_own).find(|it| it.speaks_of(path))?;
    Some(diagnostics::of(path, standing, std::slice::from_ref(checked), inputs))
}

/// Early diagnostics lack what takes a graph, so to show them for nothing would make that flicker.
fn is_news(early: &[Diagnostic], shown: &[Diagnostic]) -> bool {
    let lacks =
        |all: &[Diagnostic], it: &Diagnostic| all.iter().all(|other| other.message != it.message);
    let is_mended = |it: &Diagnostic| diagnostics::is_syntax_error(it) && lacks(early, it);
    early.iter().any(|it| lacks(shown, it)) || shown.iter().any(is_mended)
}
