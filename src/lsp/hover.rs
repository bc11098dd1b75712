//! Hover: the values of a variable or the callees of a call, and the types and effects of procedures.
//! Any other name has a description, which needs no analysis.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use editing::description;
use editing::references::named;
use lsp_types::{Hover, HoverContents, Location, MarkupContent, MarkupKind, Position};
use syntax::error::printable;
use syntax::index::Kind;

use crate::places::Cursor;
use crate::snapshot::{Snapshot, Wait};
use crate::view::View;

const MOST_VALUES: usize = 24;
const MOST_PROCEDURES: usize = 8;

/// What one procedure does, in all the programs that have it.
#[derive(Default)]
struct Does {
    /// The success type of each of its clauses.
    types: BTreeSet<String>,
    reached: bool,
    /// Whether some program that reaches it has given its effects. One that is not open gives none.
    known: bool,
    /// Whether the analysis of its effects was cut short, in some program that reaches it.
    unknown: bool,
    impure: bool,
    reads: BTreeSet<String>,
    writes: BTreeSet<String>,
}

pub fn hover(snapshot: &Snapshot, path: &Path, at: Position) -> Option<Hover> {
    let found = snapshot.name_at(path, at);
    let name = found
        .as_ref()
        .and_then(|(loaded, cursor)| Some((loaded, named(&loaded.program, *cursor).next()?)));
    let has_values = name.is_none_or(|(loaded, mention)| {
        let thing = &loaded.program.index.things[mention.thing];
        !thing.is_builtin && matches!(thing.kind, Kind::Variable | Kind::Procedure | Kind::Unbound)
    });
    let analyses = if has_values { snapshot.analyses(path, Wait::Own) } else { Vec::new() };
    let described = || {
        let (loaded, mention) = name?;
        let (program, places) = (&loaded.program, loaded.places(&snapshot.documents));
        let lines = description::lines(
            program,
            mention.span,
            program.names.resolve(&mention.name),
            mention.thing,
        );
        Some((lines, places.location(mention.span)))
    };
    let (lines, location) =
        flows(&View::all_at(&analyses, &snapshot.documents, path, at), snapshot)
            .or_else(described)?;

    let text = lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n");
    let (kind, mut value) =
        match snapshot.client["textDocument"]["hover"]["contentFormat"][0] == "markdown" {
            // No line can close the fence, since each has a name or more, and not just backticks.
            true => (MarkupKind::Markdown, format!("```text\n{text}\n```")),
            false => (MarkupKind::PlainText, text),
        };
    if let Some(comment) =
        name.and_then(|(loaded, it)| description::comment(&loaded.program, it.thing))
    {
        value += "\n";
        value.extend(comment.lines().map(|line| format!("\n{}", printable(line))));
    }
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind, value }),
        range: location.map(|it| it.range),
    })
}

/// What the analyses say of the place, and the text that they say it of.
fn flows(views: &[(View, Cursor)], snapshot: &Snapshot) -> Option<(Vec<String>, Option<Location>)> {
    let (mut first, mut values, mut procedures) =
        (None, BTreeSet::new(), BTreeMap::<String, Does>::new());
    for (view, cursor) in views {
        let Some(subject) = view.subject(*cursor) else { continue };
        let shown = |value: &str| shown(view, *cursor, value);
        let (mut names, effects) = (BTreeMap::new(), OnceCell::new());
        for (_, procedure) in view.procedures_among(&subject.values) {
            let label = format!("lambda@{}", procedure.at);
            let name = procedure.name.as_ref().map_or(String::new(), |name| format!(" ({name})"));
            let does = procedures.entry(shown(&label) + &name).or_default();
            names.insert(label, name);
            let (span, all) = (
                view.extent(&procedure.at.to_string()),
                &view.analysed.answer.source_map.signatures,
            );
            does.types.extend(all.iter().filter(|it| Some(it.0) == span).map(|it| it.1.clone()));
            does.reached |= procedure.reached;
            if !procedure.reached || does.unknown {
                continue;
            }
            let Some(effects) = effects.get_or_init(|| snapshot.effects(view.analysed)) else {
                continue;
            };
            does.known = true;
            match effects.iter().find(|it| it.at == procedure.at) {
                None => does.unknown = true,
                Some(effects) => {
                    let outer = |all: &[std::sync::Arc<str>]| -> Vec<String> {
                        all.iter()
                            .filter(|it| !effects.fresh.contains(it))
                            .map(|it| shown(it))
                            .collect()
                    };
                    does.impure |= !effects.pure;
                    does.reads.extend(outer(&effects.reads));
                    does.writes.extend(outer(&effects.writes));
                }
            }
        }
        values.extend(
            subject.values.iter().map(|it| shown(it) + names.get(it).map_or("", String::as_str)),
        );
        first.get_or_insert((view.location(subject.span), subject));
    }

    let (location, subject) = first?;
    let incomplete = views.iter().find_map(|(view, _)| view.analysed.answer.incomplete.as_ref());
    let mut lines =
        Vec::from_iter(incomplete.map(|why| format!("incomplete: {why}; this is not sound")));
    lines.push(match values.is_empty() {
        true => format!(
            "{}: ({})",
            subject.name,
            if incomplete.is_some() { "none found so far" } else { subject.none }
        ),
        false => format!("{}: {}", subject.name, list(&values)),
    });
    if incomplete.is_none() {
        for (name, does) in procedures.iter().take(MOST_PROCEDURES) {
            lines.push(format!("{name} {}", does.sentence()));
            lines.extend(does.types.iter().map(|it| format!("  {it}")));
        }
    }
    Some((lines, location))
}

impl Does {
    fn sentence(&self) -> String {
        let parts = [("reads", &self.reads), ("writes", &self.writes)];
        let parts = parts
            .iter()
            .filter(|(_, all)| !all.is_empty())
            .map(|(verb, all)| format!("{verb} {}", list(all)));
        match self {
            Self { reached: false, .. } => "is never called".into(),
            Self { known: false, .. } => "is called".into(),
            Self { unknown: true, .. } => "has effects that the budget left unknown".into(),
            Self { impure: false, .. } => "is pure".into(),
            _ => parts.reduce(|a, b| format!("{a}; {b}")).unwrap_or("is not pure".into()),
        }
    }
}

fn list(items: &BTreeSet<String>) -> String {
    let mut shown: Vec<_> = items.iter().take(MOST_VALUES).cloned().collect();
    shown.extend(
        (items.len() > MOST_VALUES).then(|| format!("and {} more", items.len() - MOST_VALUES)),
    );
    shown.join(", ")
}

/// A value or a location, with its position as seen from the cursor's file and not the main one.
fn shown(view: &View, cursor: Cursor, name: &str) -> String {
    let placed = |(sign, _): (usize, &str)| {
        let (kind, rest) = name.split_at(sign + 1);
        let (at, field) = rest.split_at(
            rest.rfind('.').filter(|_| view.extent(rest).is_none()).unwrap_or(rest.len()),
        );
        let span = view.extent(at)?;
        let line = view.location(span)?.range.start.line + 1;
        let column = view.files.sources.position(span).column;
        let file = view
            .path(span)
            .filter(|&it| Some(it) != view.path(cursor))
            .and_then(|it| it.file_name());
        let file = file.map_or(String::new(), |it| format!("{}:", it.display()));
        Some(format!("{kind}{file}{line}:{column}{field}"))
    };
    let is_literal = name.starts_with(['"', '\'']);
    name.match_indices('@').filter(|_| !is_literal).find_map(placed).unwrap_or(name.into())
}
