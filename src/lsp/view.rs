//! An answer as the editor sees it: its places are those of the text as it is now.

use std::ops::Deref;
use std::path::Path;
use std::sync::Arc;

use analysis::{Procedure, Variable};
use syntax::source::{Position, Span};

use crate::checked::{Analysed, Checked};
use crate::documents::Documents;
use crate::places::{Cursor, Places};

pub struct View<'a> {
    pub analysed: &'a Analysed,
    places: Places<'a>,
}

impl<'a> Deref for View<'a> {
    type Target = Places<'a>;

    fn deref(&self) -> &Places<'a> {
        &self.places
    }
}

impl<'a> View<'a> {
    /// The view of each of some programs that has this place, and where it has it.
    pub fn all_at(
        programs: &'a [Arc<Checked>],
        documents: &'a Documents,
        path: &Path,
        at: lsp_types::Position,
    ) -> Vec<(Self, Cursor)> {
        let with_cursor = |checked: &'a Arc<Checked>| {
            let analysed = checked.analysed.as_deref()?;
            let places = Places::new(&analysed.files, documents);
            let cursor = places.cursor(path, at)?;
            Some((Self { analysed, places }, cursor))
        };
        programs.iter().filter_map(with_cursor).collect()
    }

    /// The form that starts at a position, given as the answer writes it.
    pub fn extent(&self, at: &str) -> Option<Span> {
        self.analysed.answer.source_map.extents.get(at).copied()
    }

    /// Those of some things that are the user's, each with its form.
    pub fn placed<T>(&self, things: &'a [T], at: fn(&T) -> &Position) -> Vec<(Span, &'a T)> {
        things.iter().filter_map(|it| Some((self.extent(&at(it).to_string())?, it))).collect()
    }

    pub fn variables(&self) -> Vec<(Span, &'a Variable)> {
        self.placed(&self.analysed.answer.variables, |it| &it.at)
    }

    pub fn procedures(&self) -> Vec<(Span, &'a Procedure)> {
        self.placed(&self.analysed.answer.procedures, |it| &it.at)
    }

    /// The identifier at the cursor with its binding. In a macro it may have several.
    pub fn bindings(&self, cursor: Cursor) -> Vec<(Span, Span)> {
        let uses = self.analysed.answer.source_map.references.iter().copied();
        let all = self.variables().into_iter().map(|(span, _)| (span, span)).chain(uses);
        // A name that a macro made has the span of the macro's use.
        all.filter(|&(name, _)| {
            self.contains(name, cursor) && !self.text(name).starts_with(['(', '['])
        })
        .collect()
    }

    /// The innermost of some forms whose opening parenthesis or first word has the cursor.
    pub fn headed<T>(&self, forms: Vec<(Span, T)>, cursor: Cursor) -> Option<(Span, T)> {
        let head = |(form, it): (Span, T)| {
            let word = self.text(form).get(1..)?;
            let length = word.find(syntax::reader::is_delimiter).unwrap_or(word.len()) as u32;
            let head = Span { end: form.start + 1 + length, ..form };
            self.contains(head, cursor).then_some((head, it))
        };
        forms.into_iter().filter_map(head).max_by_key(|(head, _)| head.start)
    }

    /// What is at the cursor, and its values: a variable, a call's callees, or a procedure.
    pub fn subject(&self, cursor: Cursor) -> Option<Subject> {
        let bindings = self.bindings(cursor);
        let mut variables = self.variables();
        variables
            .retain(|&(span, _)| bindings.iter().any(|&(_, binding)| self.is_same(span, binding)));
        if let Some((_, first)) = variables.first() {
            let values =
                variables.iter().flat_map(|(_, it)| it.values.iter().map(ToString::to_string));
            return Some(Subject {
                span: bindings[0].0,
                name: first.name.clone(),
                values: values.collect(),
                none: "never bound",
                is_procedure: false,
            });
        }
        if let Some((span, procedure)) = self.headed(self.procedures(), cursor) {
            let values = vec![format!("lambda@{}", procedure.at)];
            return Some(Subject {
                span,
                name: "procedure".into(),
                values,
                none: "",
                is_procedure: true,
            });
        }
        let (span, call) =
            self.headed(self.placed(&self.analysed.answer.calls, |it| &it.at), cursor)?;
        let (values, none) = (
            call.callees.iter().map(ToString::to_string).collect(),
            if call.reached { "no callee" } else { "never reached" },
        );
        Some(Subject { span, name: "calls".into(), values, none, is_procedure: false })
    }

    /// The user's procedures among some values.
    pub fn procedures_among(&self, values: &[String]) -> Vec<(Span, &'a Procedure)> {
        let mut procedures = self.procedures();
        procedures.retain(|(_, it)| values.contains(&format!("lambda@{}", it.at)));
        procedures
    }
}

pub struct Subject {
    pub span: Span,
    pub name: String,
    pub values: Vec<String>,
    /// What it means if there are no values.
    pub none: &'static str,
    /// It is a λ-term, and neither a variable nor a call.
    pub is_procedure: bool,
}
