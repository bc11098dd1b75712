//! What the page says about places in the source: each analysis's facts, and its remarks.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::index::{Index, SetId, SpotId, shown};
use crate::graph::Subject;
use crate::graph::subject::shortened;
use analysis::Severity;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Variable,
    Call,
    Procedure,
    /// Only a branch that some analysis never reaches is an item.
    Branch,
}

#[derive(Serialize)]
pub struct Item {
    pub kind: Kind,
    pub spot: SpotId,
    name: String,
    /// For each analysis, the values or the callees; nothing, if it never gets here.
    sets: Vec<Option<SetId>>,
}

impl Item {
    pub fn differs(&self) -> bool {
        self.sets.iter().any(|set| *set != self.sets[0])
    }
}

/// A finding or a note.
#[derive(Serialize)]
pub struct Remark {
    pub spot: SpotId,
    pub severity: Severity,
    pub message: String,
}

/// Every item, in the order of the source. Answers about one program list the same places.
pub fn of(subjects: &[Subject<'_>], index: &mut Index<'_>) -> Vec<Item> {
    let (first, nothing) = (&subjects[0], index.set([""; 0]));
    let answers = || subjects.iter().map(|subject| subject.answer);
    let mut items = Vec::new();
    let mut add = |kind, spot: Option<SpotId>, name, sets| {
        items.extend(spot.map(|spot| Item { kind, spot, name, sets }));
    };
    for (i, variable) in first.answer.variables.iter().enumerate() {
        let values = answers().map(|answer| &answer.variables[i].values);
        let sets = values.map(|values| (!values.is_empty()).then(|| index.flow_set(values)));
        let sets = sets.collect();
        add(Kind::Variable, index.spot_at(&variable.at), shown(&variable.name), sets);
    }
    for (i, call) in first.answer.calls.iter().enumerate() {
        let calls = answers().map(|answer| &answer.calls[i]);
        let sets = calls.map(|call| call.reached.then(|| index.flow_set(&call.callees))).collect();
        add(Kind::Call, index.spot_at(&call.at), first.excerpt(&call.at.to_string()), sets);
    }
    for (i, procedure) in first.answer.procedures.iter().enumerate() {
        let sets =
            answers().map(|answer| answer.procedures[i].reached.then_some(nothing)).collect();
        let name = shown(procedure.name.as_deref().unwrap_or("λ"));
        add(Kind::Procedure, index.spot_at(&procedure.at), name, sets);
    }

    let taken: FxHashSet<SpotId> = items.iter().map(|item| item.spot).collect();
    let unreached = || answers().map(|answer| &answer.source_map.unreached);
    for span in unreached().flatten().collect::<BTreeSet<_>>() {
        let sets = unreached().map(|all| all.binary_search(span).is_err().then_some(nothing));
        let (name, sets) = (shortened(first.text(*span)), sets.collect());
        let spot = index.spot(*span).filter(|spot| !taken.contains(spot));
        items.extend(spot.map(|spot| Item { kind: Kind::Branch, spot, name, sets }));
    }
    items.sort_by_key(|item| (index.span(item.spot), item.kind));
    items
}

/// The findings of `check`, and the notes, in the order of the source.
pub fn remarks(subject: &Subject<'_>, index: &mut Index<'_>) -> Vec<Remark> {
    let findings = subject.answer.findings.as_deref().unwrap_or_default();
    let notes = subject.answer.notes.iter().flat_map(|note| {
        note.places().map(|at| (subject.extent(&at.to_string()), Severity::Note, &note.message))
    });
    let all = findings.iter().map(|f| (Some(f.span), f.severity, &f.message)).chain(notes);
    let remarks = all.filter_map(|(span, severity, message)| {
        Some(Remark { spot: index.spot(span?)?, severity, message: shown(message) })
    });
    let mut remarks: Vec<_> = remarks.collect();
    remarks.sort_by_key(|remark| (index.span(remark.spot), remark.severity));
    // A note may repeat a finding, and go on to say more.
    remarks.dedup_by(|note, finding| {
        let repeats = note.spot == finding.spot && note.message.starts_with(&finding.message);
        if repeats {
            finding.message = std::mem::take(&mut note.message);
        }
        repeats
    });
    remarks
}
