//! The imports of which nothing is used.

use rustc_hash::FxHashSet;

use super::Expander;
use super::meaning::TopId;
use crate::datum::{Datum, Form};
use crate::program::Name;
use crate::reader::read_leniently;
use crate::source::{FileId, Span};

/// An import set, or one name of its `only`.
pub struct Imported {
    pub top: TopId,
    pub span: Span,
    /// The library's name, or that one name.
    pub shown: String,
    pub names: Vec<Name>,
}

impl Expander {
    pub(super) fn unused_imports(&mut self) -> Vec<(Span, String)> {
        let mut spelled = std::mem::take(&mut self.libraries.spelled);
        let mut unused: Vec<(Span, String)> = Vec::new();
        for &Imported { top, span, ref shown, ref names } in &self.libraries.imported {
            let top = &self.scopes.tops[top];
            let is_within = |outer: &Span| {
                outer.file == span.file && outer.start <= span.start && span.end <= outer.end
            };
            if names.iter().any(|name| top.used.contains(name))
                || unused.last().is_some_and(|it| is_within(&it.0))
            {
                continue;
            }
            // A name in a template or in a branch for another Scheme is never looked up.
            let is_spelled = top.included.iter().chain([&span.file]).any(|&file| {
                let words = spelled.entry(file).or_insert_with(|| self.spelled_in(file));
                names.iter().any(|name| words.contains(name))
            });
            unused.extend((!is_spelled).then(|| (span, shown.clone())));
        }
        self.libraries.spelled = spelled;
        unused
    }

    /// The names in a file, outside its imports.
    fn spelled_in(&self, file: FileId) -> FxHashSet<Name> {
        let read = read_leniently(
            &self.files.sources.files[file].text,
            file,
            self.files.settings.fold_case,
        );
        let data = read.map(|it| it.0).unwrap_or_default();
        let (mut names, mut work) = (FxHashSet::default(), Vec::from_iter(&data));
        let is_import = |head: &Datum| matches!(&head.form, Form::Symbol(it) if &**it == "import");
        while let Some(datum) = work.pop() {
            match &datum.form {
                Form::Symbol(text) => names.extend(self.core.names.get(text)),
                Form::List(items, _) if items.first().is_some_and(is_import) => {}
                Form::List(items, tail) => work.extend(items.iter().chain(tail.as_deref())),
                Form::Vector(items) => work.extend(items),
                Form::Labelled(_, inner) => work.push(inner),
                _ => {}
            }
        }
        names
    }
}
