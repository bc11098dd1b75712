//! What the expander tells the index as it goes.

use std::rc::Rc;

use super::{Extent, Named, Naming, Noted, Skimmed};
use crate::expand::Expander;
use crate::expand::library::Exports;
use crate::expand::meaning::{Binding, Env, Ident};
use crate::expand::object::Syntax;
use crate::expand::scope::Source;
use crate::index::{Kind, Role, Route, Sight, Wanting};
use crate::program::VarId;
use crate::source::Span;

impl Expander {
    #[inline]
    pub(in crate::expand) fn is_indexing(&self) -> bool {
        self.naming.is_some()
    }

    #[inline]
    fn note(&mut self, f: impl FnOnce(&mut Naming)) {
        if let Some(naming) = &mut self.naming {
            f(naming);
        }
    }

    /// The identifier `form`, if the user wrote it, or a macro made it for the user's code to name.
    fn indexed(&self, form: &Syntax) -> Option<Ident> {
        let ident = form.ident().filter(|_| self.is_indexing())?;
        let is_users = form.written || (ident.is_plain() && !self.scopes.in_builtin());
        (is_users && !self.files.sources.is_builtin(form.span)).then_some(ident)
    }

    /// How `ident` came by its spelling in `env`.
    pub(in crate::expand) fn route(&self, ident: Ident, env: Env) -> Route {
        match self.scopes.trace(ident, env).0 {
            Source::Imported(_, top) | Source::Free(top) => {
                self.scopes.tops[top].routes.get(&ident.name).copied().unwrap_or_default()
            }
            Source::Bound(_) => Route::default(),
        }
    }

    /// Notes that the identifier `form` means `binding` here.
    #[inline]
    pub(in crate::expand) fn mention(&mut self, form: &Syntax, binding: Binding, role: Role) {
        if let Some(ident) = self.indexed(form) {
            let route = self.route(ident, self.scopes.env);
            self.mention_as(form, Named::Binding(binding), role, route);
        }
    }

    pub(in crate::expand) fn mention_as(
        &mut self,
        form: &Syntax,
        named: Named,
        role: Role,
        route: Route,
    ) {
        if let Some(Ident { name, .. }) = self.indexed(form) {
            let noted = Noted { span: form.span, name, named, role, route, sight: Sight::Seen };
            self.note(|it| it.mentions.push(noted));
        }
    }

    /// Notes that `name` gets the meaning `binding` in the innermost scope.
    #[inline]
    pub(in crate::expand) fn mention_binder(&mut self, name: &Syntax, binding: Binding) {
        let (true, Some(ident)) = (self.is_indexing(), name.ident()) else { return };
        if matches!(binding, Binding::Macro(_) | Binding::Module(_) | Binding::Pattern { .. }) {
            self.note(|it| _ = it.binders.entry(binding).or_insert((name.span, ident.name)));
        }
        self.mention_as(name, Named::Binding(binding), Role::Binding, Route::default());
        if self.indexed(name).is_some() {
            let scope = self.scopes.scope(self.scopes.env.depth);
            let is_at_top = self.scopes.is_at_top();
            self.note(|it| {
                let module = it.module.filter(|_| !is_at_top).map(Extent::Form);
                let extent = scope.map(|id| Extent::Scope(id, ident.is_plain())).or(module);
                it.locals.extend(extent.map(|extent| (name.span, ident.name, extent)));
            });
        }
    }

    /// Notes which module is being scanned, and gives the one before.
    pub(in crate::expand) fn note_module(&mut self, form: Option<Span>) -> Option<Span> {
        std::mem::replace(&mut self.naming.as_mut()?.module, form)
    }

    /// Notes that `name` means what `binder` declares, which is no binding of any scope.
    pub(in crate::expand) fn mention_placed(&mut self, name: &Syntax, binder: Span, kind: Kind) {
        let role = if name.span == binder { Role::Binding } else { Role::Use };
        self.mention_as(name, Named::Placed(binder, kind), role, Route::default());
    }

    /// Notes that what the identifier `name` binds can be named within `form` alone.
    pub(in crate::expand) fn confine(&mut self, name: &Syntax, form: Span) {
        if let Some(ident) = self.indexed(name) {
            self.note(|it| it.locals.push((name.span, ident.name, Extent::Form(form))));
        }
    }

    /// Notes that the user's text at `span` is in the innermost scope.
    #[inline]
    pub(in crate::expand) fn note_extent(&mut self, span: Option<Span>) {
        if let (true, Some(span)) = (self.is_indexing(), span)
            && let Some(scope) = self.scopes.scope(self.scopes.env.depth)
        {
            self.note(|it| it.forms.push((scope, span)));
        }
    }

    pub(in crate::expand) fn note_procedure(&mut self, var: VarId, span: Span) {
        self.note(|it| _ = it.procedures.insert(var, span));
    }

    pub(in crate::expand) fn note_transformer(&mut self, binding: Binding, span: Span) {
        self.note(|it| _ = it.transformers.insert(binding, span));
    }

    /// Notes that the names of `old` stand for `new` for a while, and so still name the same thing.
    pub(in crate::expand) fn note_fluid(&mut self, old: Binding, new: Binding) {
        self.note(|it| {
            if !it.binders.contains_key(&new) && matches!(new, Binding::Macro(_)) {
                it.fluids.insert(new, old);
            }
        });
    }

    pub(in crate::expand) fn note_record_type(&mut self, var: VarId) {
        self.note(|it| _ = it.record_types.insert(var));
    }

    /// Notes that the identifiers in `form` name nothing, but for those that are noted to.
    #[inline]
    pub(in crate::expand) fn note_data(&mut self, form: &Syntax) {
        let is_live = self.is_expanding();
        self.note(|it| match form.user_span() {
            Some(span) if is_live => _ = it.live.insert(span),
            span => it.data.extend(span),
        });
    }

    pub(in crate::expand) fn mention_library(&mut self, written: &Syntax, role: Role) {
        if self.is_indexing()
            && written.written
            && let Ok(name) = self.library_name(written)
        {
            self.note(|it| it.library_names.push((written.span, name, role, Sight::Seen)));
        }
    }

    /// Notes that the top level is that of the library `form`, whose name is `written`.
    pub(in crate::expand) fn note_library(
        &mut self,
        form: &Syntax,
        written: &Syntax,
        exports: &Rc<Exports>,
    ) {
        self.mention_library(written, Role::Binding);
        form.list().into_iter().flatten().take(1).for_each(|head| self.note_data(head));
        if self.is_indexing()
            && !self.scopes.in_builtin()
            && let Ok(name) = self.library_name(written)
        {
            let top = self.scopes.env.top;
            self.note(|it| it.libraries.push((top, name, form.span, Rc::clone(exports))));
        }
    }

    pub(in crate::expand) fn note_skimmed(&mut self, found: Skimmed) {
        self.note(|it| {
            it.skimmed.extend(found.mentions);
            it.data.extend(found.data);
            let local = |(span, name, form)| (span, name, Extent::Form(form));
            it.locals.extend(found.locals.into_iter().map(local));
            let guess = |(span, name)| (span, name, Role::Listing, Sight::Guessed);
            it.library_names.extend(found.libraries.into_iter().map(guess));
        });
    }

    pub(in crate::expand) fn note_wanting(&mut self, wanting: Vec<Wanting>) {
        self.note(|it| it.wanting = wanting);
    }
}
