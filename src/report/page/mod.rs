//! One HTML page about a program: its source, flows, findings and graphs, by one analysis or two.
//!
//! The source is written as HTML. The rest is JSON, whose shape `assets/data.js` declares.

mod configurations;
mod data;
mod index;
mod items;
mod listing;
mod pictures;
mod scopes;

use std::io::{self, Write};

use super::graph::{self, Subject};
use super::markup::Escaped;
use crate::text;
use data::{Data, Run};
use index::Index;
use pictures::Graphs;
use scopes::Scopes;

pub const MOST_ANALYSES: usize = 2;

/// `{{name}}` marks a place to fill.
const TEMPLATE: &str = include_str!("assets/page.html");

const STYLES: [&str; 4] = [
    include_str!("assets/page.css"),
    include_str!("assets/listing.css"),
    include_str!("assets/inspector.css"),
    graph::STYLE,
];

/// Each comes after those that it imports. They are joined into one, so they share their names.
const MODULES: [&str; 9] = [
    include_str!("assets/dom.js"),
    include_str!("assets/data.js"),
    include_str!("assets/state.js"),
    include_str!("assets/listing.js"),
    include_str!("assets/values.js"),
    include_str!("assets/inspector.js"),
    include_str!("assets/picture.js"),
    include_str!("assets/graphs.js"),
    include_str!("assets/main.js"),
];

/// What to say first about an incomplete answer.
pub fn caveat(subject: &Subject<'_>) -> Option<String> {
    text::caveat(subject.answer).map(|caveat| format!("{caveat} ({})", subject.answer.analysis))
}

/// Writes the page. The subjects are about one program, and have relations and source maps.
pub fn write(out: &mut dyn Write, subjects: &[Subject<'_>]) -> io::Result<()> {
    assert!((1..=MOST_ANALYSES).contains(&subjects.len()));
    let mut index = Index::new(&subjects[0]);
    let items = items::of(subjects, &mut index);
    let scopes = Scopes::of(subjects, &mut index);
    let labels =
        crate::labels(subjects.iter().map(|it| (it.options.analysis, it.options.refinements())));
    let run = |(subject, label): (&Subject<'_>, String)| Run {
        // `auto` may have chosen the very analysis that it is compared with.
        name: if subjects.len() > 1 { label } else { subject.answer.analysis.to_string() },
        settings: text::settings(subject.options, subject.answer),
        complete: subject.answer.incomplete.is_none(),
        configurations: subject.answer.stats.configurations,
        edges: subject.answer.stats.edges,
        result: index.flow_set(&subject.answer.result),
        escaped: index.flow_set(&subject.answer.escaped),
        remarks: items::remarks(subject, &mut index),
        graphs: Graphs::of(subject, &scopes, &mut index),
    };
    let runs: Vec<Run> = subjects.iter().zip(labels).map(run).collect();
    let data = Data { index: &index, items: &items, scopes: &scopes, runs: &runs };

    let caveats: Vec<String> = subjects.iter().filter_map(caveat).collect();
    for piece in TEMPLATE.split("{{") {
        let (place, text) = piece.split_once("}}").unwrap_or(("", piece));
        match place {
            "" => {}
            "status" if caveats.is_empty() => {}
            "status" => write!(out, "incomplete: ")?,
            "file" => write!(out, "{}", Escaped(subjects[0].file()))?,
            "caveats" => caveats.iter().try_for_each(|c| write!(out, "<p>{}</p>", Escaped(c)))?,
            "styles" => STYLES.iter().try_for_each(|style| writeln!(out, "{style}"))?,
            "listing" => listing::write(out, subjects, &data)?,
            "data" => out.write_all(inert(&serde_json::to_string(&data)?).as_bytes())?,
            "script" => (MODULES.iter().flat_map(|module| module.lines()))
                .filter(|line| !line.starts_with("import "))
                .try_for_each(|line| writeln!(out, "{line}"))?,
            _ => unreachable!("the template has no place `{place}`"),
        }
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}

/// JSON that cannot end its `script` element, or start a comment in it.
fn inert(json: &str) -> String {
    json.replace('<', "\\u003c")
}
