//! Expands one procedure of a top level again, in the scopes that the whole program has left.

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Init, Pending, Target};
use super::budget::Budget;
use super::keyword::Keyword;
use super::meaning::{Binding, Env, Ident};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Expansion};
use crate::program::{Affects, VarId};
use crate::source::{FileId, Span};
use crate::term::Shape;

#[derive(Default)]
pub struct Editable {
    /// The user's first definitions at a top level.
    definitions: FxHashMap<VarId, Span>,
    /// The uses of macros there. A macro can do anything with a definition that it is given.
    macro_uses: Vec<Span>,
    /// How often the code of the user's macros has run, and the definitions for which it did. It may have a state.
    pub runs: usize,
    pub with_code: FxHashSet<VarId>,
}

/// A procedure on whose text nothing depends but its own term.
#[derive(Clone, Copy)]
pub struct Definition {
    var: VarId,
    /// Its form and its name, in the text of the first expansion.
    pub form: Span,
    pub name: Span,
}

impl Expander {
    pub(super) fn note_editable(&mut self, it: Special, target: Target) {
        if let Target::Define(var) = target
            && self.scopes.env.depth == 0
            && it.form.written
            && it.form.head().is_some_and(Ident::is_plain)
        {
            self.editable.definitions.insert(var, it.span);
        }
    }

    /// Notes the use of a macro, and where its code was written if it has any.
    pub(super) fn note_transcription(&mut self, form: &Syntax, code: Option<Env>) {
        if self.scopes.env.depth == 0 && !self.scopes.in_builtin() {
            self.editable.macro_uses.push(form.span);
        }
        self.editable.runs +=
            usize::from(code.is_some_and(|it| !self.scopes.tops[it.top].is_builtin));
    }
}

impl Expansion {
    /// The definition that has this place strictly inside it, if that can be expanded again.
    pub fn definition_around(&mut self, at: Span) -> Option<Definition> {
        let Expander { editable, idle, core, .. } = &self.expander;
        let is_around =
            |form: &Span| form.file == at.file && form.start < at.start && at.end < form.end;
        let (&var, &form) = editable.definitions.iter().find(|it| is_around(it.1))?;
        let init = self.whole.items().find(|it| it.var == Some(var))?.init;
        let is_alone = matches!(core.terms[init].shape, Shape::Lambda(_))
            && !editable.with_code.contains(&var)
            && !editable.macro_uses.iter().any(|it| it.contains(form))
            && !idle.helpers.iter().flatten().any(|&it| form.contains(it))
            && !self.expander.stage.replay.has_data()
            && self.expander.files.errors.is_empty()
            && !self.expander.is_indexing()
            && self.expander.unknowns.foreign.is_none();
        is_alone.then_some(Definition { var, form, name: core.vars[var].span })
    }

    /// Replaces a definition, whose form is now at `old`, by the text of `file`. Gives the place of its
    /// name. After a failure the expansion is of no more use.
    pub fn expand_again(&mut self, it: Definition, old: Span, file: FileId) -> Option<Span> {
        let (this, var) = (&mut self.expander, it.var);
        let state = |it: &Expander| {
            let files = it.files.sources.files.iter().filter(|it| it.1.path.is_some()).count();
            (files, it.files.errors.len(), it.editable.runs, it.generative.len())
        };
        // What an `eval` has done to the rest cannot be taken back.
        if this
            .unknowns
            .unseen
            .iter()
            .any(|it| it.affects != Affects::Form && old.contains(it.span))
        {
            return None;
        }
        let before = state(this);
        let data = this.files.parse(file, this.files.folded.contains(&it.form.file)).ok()?;
        let length = this.files.sources.files[file].text.len() as u32;
        let [form] = &this.convert(&data)[..] else { return None };
        let pending = this.definitions.variables[&var].clone();
        (this.scopes.env, this.scopes.time, this.scopes.hops) = (pending.env, pending.time, 0);
        (this.budget, this.linker.definition, this.linker.has_unknown_code) =
            (Budget::default(), None, false);
        if form.span != (Span { file, start: 0, end: length })
            || this.resolve(form.head()?).ok()? != Binding::Keyword(Keyword::Define)
        {
            return None;
        }
        let (name, init) = this.name_and_value(Special::new(Keyword::Define, form).ok()?).ok()?;
        if name.ident()? != Ident::plain(this.core.vars[var].name) {
            return None;
        }

        // They would hide the same findings in the new text.
        this.review.forget(|it| old.contains(it));
        let mut names: FxHashSet<_> =
            this.identifiers_in(form).ok()?.iter().map(|it| it.name).collect();
        names.remove(&this.core.vars[var].name);
        this.intent.written.unused.retain(|it| !names.contains(&it.name));
        this.libraries.spelled.entry(it.form.file).and_modify(|it| it.extend(names));

        let is_written = matches!(init, Init::Expression(_));
        let new = is_written.then(|| this.item(Pending { init, ..pending }))?.ok()?;
        if !matches!(this.core.terms[new.init].shape, Shape::Lambda(_)) {
            return None;
        }
        if new.uses.contains(&var) {
            this.intent.written.unused.retain(|unused| unused.span != it.name);
        }
        // Its old uses stay, or the top level would be put in another order.
        let item = self.whole.items().find(|it| it.var == Some(var))?;
        let mut known = FxHashSet::from_iter(item.uses.iter().copied());
        item.uses.extend(new.uses.iter().filter(|&&it| known.insert(it)));
        item.init = new.init;
        this.scopes.env = Env::at_top(this.main);
        self.entry = this.put_together(&self.whole).ok()?;
        let is_local = state(this) == before
            && this.libraries.instances.is_empty()
            && this.assigned_builtins.is_empty()
            && !this.linker.draws_on_reserve(&new.uses);
        is_local.then_some(name.span)
    }

    /// Whether it was linked as an open program only because that was asked for.
    pub fn is_open_by_request(&self) -> bool {
        self.expander.linker.is_open_by_request
    }

    pub fn has_unknown_code(&self) -> bool {
        self.expander.linker.has_unknown_code
    }
}
