//! The requests that change text: rename and quick fixes.

use std::cell::{Cell, RefCell};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use analysis::{RULES, Severity};
use editing::fixes::{self, Fix};
use editing::rename::{self, Edits, Renamed, Target};
use lsp_types::{
    CodeActionParams, Diagnostic, NumberOrString, Range, TextDocumentPositionParams, TextEdit,
};
use serde_json::{Value, json};
use syntax::error::Error;
use syntax::program::Program;
use syntax::source::Span;

use crate::loads::{self, Loaded};
use crate::places::Cursor;
use crate::progress::Progress;
use crate::snapshot::Snapshot;
use crate::threads::lock;
use crate::transport::{Code, Refusal};
use crate::uris;

/// The edits of the last rename, if it met an objection. To ask again is a way to insist that every
/// editor has.
static OBJECTED: Mutex<Option<Edits>> = Mutex::new(None);

/// A `WorkspaceEdit`. Where the client can tell, it holds only for the texts as they were asked about.
fn workspace_edit(snapshot: &Snapshot, edits: BTreeMap<&Path, Vec<TextEdit>>) -> Value {
    let files = edits
        .into_iter()
        .filter_map(|(path, edits)| Some((snapshot.documents.uri(path)?, path, edits)));
    if snapshot.client["workspace"]["workspaceEdit"]["documentChanges"] != true {
        return json!({"changes": BTreeMap::from_iter(files.map(|(uri, _, edits)| (uri.to_string(), edits)))});
    }
    let change = |(uri, path, edits)| {
        let version = snapshot.documents.get(path).map(|it| it.version);
        json!({"textDocument": {"uri": uri, "version": version}, "edits": edits})
    };
    json!({"documentChanges": Vec::from_iter(files.map(change))})
}

/// What the cursor is on, in the program of the text as it is, unless that cannot be renamed.
fn target(
    snapshot: &Snapshot,
    at: &TextDocumentPositionParams,
) -> Result<(Arc<Loaded>, Cursor, Target), String> {
    let path = uris::path(&at.text_document.uri);
    let loaded = snapshot.program_of(&path).ok_or("the file does not load")?;
    let cursor = loaded
        .places(&snapshot.documents)
        .cursor(&path, at.position)
        .ok_or("the file has changed")?;
    let target = Target::at(&loaded.program, cursor)?;
    let (home, documents) = (&target.binder.path, &snapshot.documents);
    // Its other users would not be found.
    if !snapshot.workspace().outlines.contains_key(home) && documents.get(home).is_none() {
        return Err(format!(
            "`{}` is defined outside the workspace, in {}",
            target.name,
            home.display()
        ));
    }
    Ok((loaded, cursor, target))
}

pub fn prepare_rename(
    snapshot: &Snapshot,
    at: &TextDocumentPositionParams,
) -> Result<Value, Refusal> {
    let (loaded, _, target) = target(snapshot, at).map_err(|why| Code::Failed.because(why))?;
    let places = loaded.places(&snapshot.documents);
    Ok(json!(
        places
            .location(target.span)
            .map(|it| json!({"range": it.range, "placeholder": places.text(target.span)}))
    ))
}

pub fn rename(
    snapshot: &Snapshot,
    at: &TextDocumentPositionParams,
    new: &str,
) -> Result<Value, Refusal> {
    let (loaded, cursor, _) = target(snapshot, at).map_err(|why| Code::Failed.because(why))?;
    let progress = RefCell::new(Progress::new("Renaming", &snapshot.client, &snapshot.outbox));
    let workspace = Renaming { snapshot, progress, loads: Cell::new((0, 1)) };
    let renamed = rename::rename((loaded.main(), &loaded.program), cursor, new, &workspace);
    let Renamed { edits, objection } = renamed.map_err(|why| Code::Failed.because(why))?;
    let refused = lock(&OBJECTED).take();
    if let Some(why) = objection.filter(|_| refused.as_ref() != Some(&edits)) {
        *lock(&OBJECTED) = Some(edits);
        return Err(Code::Failed.because(format!("{why}; ask again to rename it all the same")));
    }
    let (mut files, mut texts) = (BTreeMap::<_, Vec<_>>::new(), BTreeMap::new());
    for (place, new) in &edits {
        let text = texts.entry(&place.path).or_insert_with(|| snapshot.documents.text(&place.path));
        let text = text
            .as_ref()
            .ok_or_else(|| Code::Failed.because(format!("{} is gone", place.path.display())))?;
        let edit = TextEdit::new(snapshot.range(text, place.start, place.end), new.clone());
        files.entry(&*place.path).or_default().push(edit);
    }
    Ok(workspace_edit(snapshot, files))
}

struct Renaming<'s> {
    snapshot: &'s Snapshot,
    progress: RefCell<Progress>,
    /// How many were done, and how many there can be.
    loads: Cell<(usize, usize)>,
}

impl rename::Workspace for Renaming<'_> {
    fn readers(&self, path: &Path) -> Vec<PathBuf> {
        let mut mains = self.snapshot.seeing(path);
        mains.sort_by_cached_key(|it| Reverse(self.snapshot.workspace().weight(it)));
        self.loads.set((0, 2 * mains.len() + 1));
        mains
    }

    fn load(&self, main: &Path, texts: &BTreeMap<PathBuf, Arc<str>>) -> Result<Program, Error> {
        let (snapshot, (done, all)) = (self.snapshot, self.loads.get());
        self.progress.borrow_mut().report(
            done,
            all,
            &main.file_name().unwrap_or_default().to_string_lossy(),
        );
        self.loads.set((done + 1, all));
        Ok(loads::with_texts(main, texts, snapshot, &snapshot.cancel)?.program)
    }

    fn text(&self, path: &Path) -> Option<Arc<str>> {
        Some(self.snapshot.documents.text(path)?.string)
    }
}

/// Those for the range, and for the diagnostics that the client finds there.
pub fn quick_fixes(snapshot: &Snapshot, request: &CodeActionParams) -> Option<Vec<Value>> {
    let (path, context) = (uris::path(&request.text_document.uri), &request.context);
    if context
        .only
        .as_ref()
        .is_some_and(|only| only.iter().all(|it| !["", "quickfix"].contains(&it.as_str())))
    {
        return None;
    }
    let loaded = snapshot.program_of(&path)?;
    let (program, places) = (&loaded.program, loaded.places(&snapshot.documents));
    let span = |range: Range| {
        Some(Span {
            end: places.cursor(&path, range.end)?.end,
            ..places.cursor(&path, range.start)?
        })
    };
    let ours = context.diagnostics.iter().filter(|it| it.source.as_deref() == Some("sscfa"));
    let ours = Vec::from_iter(ours.filter_map(|it| Some((span(it.range)?, it))));
    let is_of_name = |it: &Diagnostic| {
        ["unbound-name", "missing-import", "undefined-export", "unused-import"].contains(&rule(it))
    };
    let named = ours.iter().filter(|it| is_of_name(it.1)).map(|it| it.0);
    let ranges = Vec::from_iter(span(request.range).into_iter().chain(named));
    let of_names = fixes::of_names(program, &ranges, &|| snapshot.libraries_beside(&path));

    let action = |fix: &Fix, diagnostics: Vec<&Diagnostic>| {
        let edit = TextEdit::new(places.location(fix.edit.span)?.range, fix.edit.text.clone());
        let edit =
            workspace_edit(snapshot, BTreeMap::from([(places.path(fix.edit.span)?, vec![edit])]));
        Some(
            json!({"title": fix.title, "kind": "quickfix", "diagnostics": diagnostics, "edit": edit}),
        )
    };
    let mut actions = Vec::from_iter(of_names.iter().filter_map(|fix| {
        let fixed = ours.iter().filter(|it| is_of_name(it.1) && it.0.contains(fix.subject));
        action(fix, fixed.map(|it| it.1).collect())
    }));
    for &(span, diagnostic) in ours.iter().filter(|it| can_be_allowed(rule(it.1), snapshot)) {
        actions.extend(
            fixes::allow(program, span, rule(diagnostic))
                .and_then(|fix| action(&fix, vec![diagnostic])),
        );
    }
    Some(actions)
}

fn rule(diagnostic: &Diagnostic) -> &str {
    match &diagnostic.code {
        Some(NumberOrString::String(rule)) => rule,
        _ => "",
    }
}

/// A note is about the analysis, and no finding in the code.
fn can_be_allowed(rule: &str, snapshot: &Snapshot) -> bool {
    RULES.iter().any(|it| it.id == rule && it.severity != Severity::Note && rule != "unknown-rule")
        || snapshot.settings.known_queries.names().any(|it| it == rule)
}
