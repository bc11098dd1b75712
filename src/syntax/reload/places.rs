//! The expander's places are those of the text that it first read, and each definition that it has read
//! again is a file of its own. This gives a program the places of the text as it is.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::datum::{Datum, Form};
use crate::error::Problem;
use crate::expand::Definition;
use crate::ids::{Id, IdVec};
use crate::limits::deeper;
use crate::prelude::NOWHERE;
use crate::program::{Exp, Program};
use crate::source::{FileId, SourceFile, Sources, Span};
use crate::written::Written;

pub struct Places {
    /// The files of the first load, as they are now, and the forms that have been replaced in each, in order.
    files: IdVec<FileId, (SourceFile, Vec<Replaced>)>,
    /// The form that each later file was read for.
    parts: FxHashMap<FileId, Span>,
}

struct Replaced {
    first: Definition,
    /// These are in its latest file.
    form: Span,
    name: Span,
    /// How far the text after it has moved.
    shift: i32,
}

impl Places {
    pub fn of(sources: &Sources) -> Places {
        let files = sources.files.iter().map(|it| (it.1.clone(), Vec::new())).collect();
        Places { files, parts: FxHashMap::default() }
    }

    pub fn text(&self, file: FileId) -> &Arc<str> {
        &self.files[file].0.text
    }

    pub fn edits(&self) -> usize {
        self.parts.len()
    }

    /// `text` is that of the whole file.
    pub fn replace(&mut self, first: Definition, form: Span, name: Span, text: Arc<str>) {
        let (file, all) = &mut self.files[first.form.file];
        *file = SourceFile::new(&file.name, file.path.clone(), text, false);
        all.retain(|it| it.first.form != first.form);
        all.push(Replaced { first, form, name, shift: 0 });
        all.sort_by_key(|it| it.first.form);
        let mut shift = 0;
        for it in all {
            shift += it.form.end as i32 - (it.first.form.end - it.first.form.start) as i32;
            it.shift = shift;
        }
        self.parts.insert(form.file, first.form);
    }

    fn replaced_in(&self, file: FileId) -> &[Replaced] {
        if file.index() < self.files.len() { &self.files[file].1 } else { &[] }
    }

    /// Where the expander has the form that it first had at this place.
    pub fn latest(&self, first: Span) -> Span {
        let all = self.replaced_in(first.file);
        all.binary_search_by_key(&first, |it| it.first.form).map_or(first, |at| all[at].form)
    }

    /// Where an offset of the present text was at first. One in a replaced form is just inside that.
    pub fn at_first(&self, file: FileId, now: u32) -> Span {
        let all = self.replaced_in(file);
        let passed =
            all.partition_point(|it| it.first.form.end.saturating_add_signed(it.shift) <= now);
        let at = now.saturating_add_signed(all[..passed].last().map_or(0, |it| -it.shift));
        let at = all.get(passed).map_or(at, |it| at.min(it.first.form.start + 1));
        Span { file, start: at, end: at }
    }

    /// Where a place of the expander's is now, unless it is in text that has been replaced.
    pub fn now(&self, span: Span) -> Option<Span> {
        if span.file.index() >= self.files.len()
            && let Some(&first) = self.parts.get(&span.file)
        {
            let form = self.now(first).filter(|_| self.latest(first).file == span.file)?;
            let [start, end] = [span.start, span.end].map(|it| form.start + it);
            return Some(Span { start, end, ..form });
        }
        let all = self.replaced_in(span.file);
        let passed = |at: u32| all.partition_point(|it| it.first.form.end <= at);
        let moved =
            |at: u32| at.saturating_add_signed(all[..passed(at)].last().map_or(0, |it| it.shift));
        match all.get(passed(span.start)) {
            Some(it) if span == it.first.name => self.now(it.name),
            Some(it) if it.first.form.start < span.start => None,
            _ => Some(Span { start: moved(span.start), end: moved(span.end), ..span }),
        }
    }

    /// A finding is about text that is there, and so not about all of a form that has been replaced.
    fn keeps(&self, span: &mut Span) -> bool {
        self.latest(*span) == *span && self.now(*span).map(|it| *span = it).is_some()
    }

    /// Only code that nothing uses is in replaced text.
    fn shift(&self, span: &mut Span) {
        *span = self.now(*span).unwrap_or(NOWHERE);
    }

    fn shift_datum(&self, datum: &mut Datum) {
        self.shift(&mut datum.span);
        let inner = |it: &mut Datum| deeper(|| self.shift_datum(it));
        match &mut datum.form {
            Form::List(items, tail) => items.iter_mut().chain(tail.as_deref_mut()).for_each(inner),
            Form::Vector(items) => items.iter_mut().for_each(inner),
            Form::Labelled(_, it) => inner(it),
            _ => {}
        }
    }

    /// It names every field, so that none with a place can be added and forgotten here.
    pub fn apply(&self, program: &mut Program, errors: &mut Vec<Problem>) {
        let Program {
            sources,
            exps,
            vars,
            lambdas,
            constants,
            notes,
            references,
            written,
            unseen,
            unused_imports,
            unbound,
            remarks,
            for_macros,
            // These have no place in the user's text, or are empty.
            is_provisional: _,
            names: _,
            records: _,
            root: _,
            on_failure: _,
            on_unknown: _,
            landmarks: _,
            hoisted: _,
            lacks: _,
            builtin_exports: _,
            index: _,
        } = program;
        let Written {
            macros,
            unused,
            top_level,
            libraries,
            meant_to_fail,
            inspected,
            case_arms,
            unseen_names: _,
            unseen_definitions: _,
            paths: _,
        } = written;
        if self.parts.is_empty() {
            return;
        }
        for (&part, first) in &self.parts {
            sources.files[part] = SourceFile::new("", None, "".into(), true);
            if !Arc::ptr_eq(&sources.files[first.file].text, self.text(first.file)) {
                sources.files[first.file].clone_from(&self.files[first.file].0);
            }
        }
        for node in exps.values_mut() {
            self.shift(&mut node.span);
            if let Exp::If { arms, .. } = &mut node.exp {
                arms.iter_mut().flatten().for_each(|it| self.shift(it));
            }
        }
        vars.values_mut().for_each(|it| self.shift(&mut it.span));
        lambdas.values_mut().for_each(|it| self.shift(&mut it.span));
        constants.values_mut().for_each(|it| self.shift_datum(it));
        references.iter_mut().flat_map(|it| [&mut it.0, &mut it.1]).for_each(|it| self.shift(it));

        errors.retain_mut(|it| self.keeps(&mut it.span));
        notes.retain_mut(|it| self.keeps(&mut it.span));
        unseen.retain_mut(|it| self.keeps(&mut it.span));
        unused_imports.retain_mut(|it| self.keeps(&mut it.0));
        unbound.retain_mut(|it| self.keeps(&mut it.span));
        remarks.retain_mut(|it| self.keeps(&mut it.span));
        unused.retain_mut(|it| self.keeps(&mut it.span));
        libraries.retain_mut(|it| self.keeps(&mut it.0));
        for spans in [for_macros, meant_to_fail, inspected, macros] {
            spans.retain_mut(|it| self.keeps(it));
            spans.sort_unstable();
        }
        for spans in [top_level, case_arms] {
            *spans = spans.iter().filter_map(|&it| self.now(it)).collect();
        }
    }
}
