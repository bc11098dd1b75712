//! Signature help: the usages of whatever the operator at the cursor can be.

use editing::spot::{Call, Wants};
use editing::usage::{self, Usage};
use editing::{description, scope};
use lsp_types::{
    Documentation, Location, ParameterInformation, ParameterLabel, SignatureHelp,
    SignatureInformation, TextDocumentPositionParams,
};
use syntax::index::Kind;

use crate::lookup::Typing;
use crate::snapshot::{Snapshot, Wait};
use crate::uris;
use crate::view::View;

const MOST_CALLEES: usize = 12;
/// Enough to get from a binding out to its `let`.
const NEAREST_FORMS: usize = 3;

/// Something that can be called, by its name.
#[derive(PartialEq)]
struct Callee {
    name: String,
    usages: Vec<Usage>,
    comment: Option<String>,
}

pub fn help(snapshot: &Snapshot, at: &TextDocumentPositionParams) -> Option<SignatureHelp> {
    let typing =
        snapshot.typing(at).filter(|it| matches!(it.spot.wants, Wants::Name | Wants::Nothing))?;
    let with_callees =
        |call| Some((call, callees(snapshot, &typing, call))).filter(|it| !it.1.is_empty());
    let (call, callees) = typing.spot.calls.iter().take(NEAREST_FORMS).find_map(with_callees)?;
    let abilities = &snapshot.client["textDocument"]["signatureHelp"]["signatureInformation"];
    let has_offsets = abilities["parameterInformation"]["labelOffsetSupport"] == true;
    let all = Vec::from_iter(
        callees.iter().flat_map(|it| it.usages.iter().map(move |usage| (it, usage))),
    );
    let signature = |&(callee, usage): &(&Callee, &Usage)| {
        let width = |text: &str| text.encode_utf16().count() as u32;
        let mut end = 1 + width(&callee.name);
        let parameter = |operand: &String| {
            let start = end + 1;
            end = start + width(operand);
            let label = match has_offsets {
                true => ParameterLabel::LabelOffsets([start, end]),
                false => ParameterLabel::Simple(operand.clone()),
            };
            ParameterInformation { label, documentation: None }
        };
        SignatureInformation {
            label: usage.label(&callee.name),
            documentation: callee.comment.clone().map(Documentation::String),
            parameters: Some(usage.operands.iter().map(parameter).collect()),
            active_parameter: Some(
                usage.operand(call.operand).unwrap_or(usage.operands.len()) as u32
            ),
        }
    };
    let signatures = Vec::from_iter(all.iter().map(signature));
    let active = all.iter().position(|it| it.1.operand(call.operands - 1).is_some()).unwrap_or(0);
    let active_parameter = signatures[active].active_parameter;
    Some(SignatureHelp { signatures, active_signature: Some(active as u32), active_parameter })
}

/// What the operator is defined as, and what else the analyses at hand have found it to be.
fn callees(snapshot: &Snapshot, typing: &Typing, call: &Call) -> Vec<Callee> {
    let (program, places) = (&typing.loaded.program, typing.loaded.places(&snapshot.documents));
    let start = snapshot.range(&typing.text, call.start, call.start);
    let Some(name) = &call.name else {
        let at = snapshot.documents.uri(&typing.path).map(|uri| Location::new(uri, start));
        return at.map(|at| flows(snapshot, &at)).unwrap_or_default();
    };
    let operator = places.near(&typing.path, snapshot.range(&typing.text, call.start + 1, 0).start);
    let Some(id) = scope::lookup(program, operator.unwrap_or(typing.cursor), name) else {
        return Vec::new();
    };
    let (thing, usages) = (&program.index.things[id], usage::of_thing(program, id));
    let binder = thing.place.filter(|_| matches!(thing.kind, Kind::Variable | Kind::Procedure));
    let mut found = binder
        .and_then(|it| places.location(it))
        .map(|at| flows(snapshot, &at))
        .unwrap_or_default();
    if !usages.is_empty() {
        found.retain(|it| it.usages != usages);
        found.insert(
            0,
            Callee { name: name.clone(), usages, comment: description::comment(program, id) },
        );
    }
    found
}

/// The procedures that the variable or the call at a place can be.
fn flows(snapshot: &Snapshot, at: &Location) -> Vec<Callee> {
    let (path, documents, mut found) = (uris::path(&at.uri), &snapshot.documents, Vec::new());
    let analyses = snapshot.analyses(&path, Wait::No);
    for (view, cursor) in View::all_at(&analyses, documents, &path, at.range.start) {
        let values = view
            .subject(cursor)
            .filter(|it| !it.is_procedure)
            .map(|it| it.values)
            .unwrap_or_default();
        let own = view.procedures_among(&values).into_iter().filter_map(|(span, procedure)| {
            let (path, range) = (view.path(span)?, view.location(span)?.range);
            let loaded = snapshot.whole_program_of(path)?;
            let usages = usage::of_procedure(
                &loaded.program,
                loaded.places(documents).cursor(path, range.start)?,
            );
            Some((procedure.name.as_deref().unwrap_or("lambda"), usages))
        });
        let builtin = values.iter().filter_map(|it| it.strip_prefix("builtin:"));
        for (name, usages) in
            builtin.map(|it| (it, usage::of_builtin(it))).chain(own).take(MOST_CALLEES)
        {
            let callee = Callee { name: name.into(), usages, comment: None };
            if !callee.usages.is_empty() && !found.contains(&callee) && found.len() < MOST_CALLEES {
                found.push(callee);
            }
        }
    }
    found
}
