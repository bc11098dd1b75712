//! What the expander tells the review as it goes.

use super::branches::identifiers;
use super::spelling::nearest;
use super::{Aside, Branch, Code, Near, Review, Role, Use};
use crate::datum::Form;
use crate::expand::keyword::Keyword;
use crate::expand::meaning::{Binding, Env, Ident, TopId};
use crate::expand::object::Syntax;
use crate::expand::scope::Source;
use crate::expand::special::Special;
use crate::expand::{Expander, Result};
use crate::program::{Name, Remark, VarId};
use crate::scheme::Scheme;
use crate::source::{FileId, Span};

impl Expander {
    fn is_reviewed(&self) -> bool {
        !self.is_expanding() && !self.scopes.in_builtin()
    }

    pub(super) fn remark(&mut self, rule: &'static str, span: Span, message: String) {
        self.review.remarks.push(Remark { rule, span, message });
    }

    /// `(%remark "message")`, by which a built-in macro finds fault with a use that it accepts.
    pub(in crate::expand) fn remark_form(&mut self, it: Special) -> Result<()> {
        let [Some(Form::String(message))] = Vec::from_iter(it.args.iter().map(Syntax::literal))[..]
        else {
            return Err(it.malformed());
        };
        if self.is_reviewed() {
            self.remark("invalid-definition", it.span, message.to_string());
        }
        Ok(())
    }

    /// Notes that the identifier `form`, or the one that it starts with, is used and means `binding`.
    pub(in crate::expand) fn watch(&mut self, form: &Syntax, binding: Binding) {
        if !matches!(binding, Binding::Var(..)) && self.is_reviewed() {
            let name = form.dotted().and_then(|it| it.0.first()).unwrap_or(form);
            self.watch_as(name, binding, Role::Expanded);
        }
    }

    pub(in crate::expand) fn watch_export(&mut self, name: &Syntax, binding: Binding) {
        if !self.scopes.in_builtin() && !name.ident().is_some_and(|it| self.is_auxiliary(it.name)) {
            self.watch_as(name, binding, Role::Export);
        }
    }

    fn watch_as(&mut self, form: &Syntax, binding: Binding, role: Role) {
        let (Some(ident), env, span) = (form.ident(), self.scopes.env, form.span) else { return };
        let (Binding::Unbound(name) | Binding::Missing(name)) = binding else {
            let top = &self.scopes.tops[env.top];
            let is_plainly_given =
                ident.is_plain() && (!top.has_imports || top.granted.contains(&ident.name));
            if form.written
                && !is_plainly_given
                && !self.unknowns.is_guessing
                && let Source::Free(top) = self.scopes.trace(ident, env).0
                && self.lacks_import(ident.name, top)
            {
                let scope = self.scopes.scope(env.depth);
                self.review.unimported.push(Use { scope, ..Use::new(ident.name, span, top, role) });
            }
            return;
        };
        let (top, is_imported) = match self.scopes.trace(ident, env).0 {
            Source::Free(top) => (top, false),
            Source::Imported(_, top) => (top, true),
            Source::Bound(_) => (env.top, true),
        };
        let found = Use {
            scope: self.scopes.scope(env.depth),
            is_imported,
            is_open: matches!(binding, Binding::Missing(_)),
            near: self.near_variable(ident, env).map(Near::Variable),
            ..Use::new(name, span, top, role)
        };
        self.review.unbound.push(found);
    }

    /// Whether the built-in `name`, which is free in `top`, is there only by our leniency.
    pub(super) fn lacks_import(&self, name: Name, id: TopId) -> bool {
        let top = &self.scopes.tops[id];
        if top.is_builtin || !top.has_imports || top.granted.contains(&name) {
            return false;
        }
        match Keyword::named(self.text(name)) {
            Some(Keyword::Import | Keyword::DefineLibrary | Keyword::WithMark) => false,
            // These choose a program's imports.
            Some(Keyword::CondExpand | Keyword::Begin) if id == self.main => false,
            _ => id != self.main || self.is_strict_program(),
        }
    }

    /// Whether the main program has only what it imports, unlike a script at a Scheme's top level.
    fn is_strict_program(&self) -> bool {
        let has_language = (self.core.names.get("lambda"))
            .is_some_and(|it| self.scopes.tops[self.main].granted.contains(&it));
        let name = &self.files.sources.files[FileId::MAIN].name;
        has_language
            && match self.files.settings.scheme {
                None | Some(Scheme::Chibi) => true,
                Some(_) => name.ends_with(".sps"),
            }
    }

    /// A local variable of `env` that `ident` may be a misspelling of.
    pub(super) fn near_variable(&self, ident: Ident, env: Env) -> Option<VarId> {
        let mark = self.scopes.binder(ident).mark;
        let locals = self.scopes.locals_around(env.depth).filter(|it| it.mark == mark);
        let near = nearest(self.text(ident.name), locals.map(|it| (it, self.text(it.name))))?;
        match self.scopes.trace(near, env).0 {
            Source::Bound(Binding::Var(var, _)) => Some(var),
            _ => None,
        }
    }

    pub(in crate::expand) fn watch_assignment(&mut self, target: &Syntax, binding: Binding) {
        self.watch(target, binding);
        if let Some(ident) = target.ident().filter(|_| target.written && self.is_reviewed())
            && !self.unknowns.is_guessing
            && let Some(message) = self.assigned_import(ident, self.scopes.env)
        {
            self.remark("assigned-import", target.span, message);
        }
    }

    /// What is wrong with assigning `ident`, if it is an import.
    pub(super) fn assigned_import(&self, ident: Ident, env: Env) -> Option<String> {
        let top = match self.scopes.trace(ident, env).0 {
            Source::Imported(_, top) => top,
            Source::Free(top) if self.scopes.tops[top].granted.contains(&ident.name) => top,
            _ => return None,
        };
        let name = self.text(ident.name);
        (self.scopes.tops[top].has_imports && !self.scopes.tops[top].is_builtin)
            .then(|| format!("`{name}` is imported, and so cannot be assigned"))
    }

    /// Where the uses of unbound names have got to.
    pub(in crate::expand) fn uses_so_far(&self) -> usize {
        self.review.unbound.len()
    }

    /// The uses from `first` on are in the operands of `form`, whose head is an unknown name.
    pub(in crate::expand) fn watch_operands(
        &mut self,
        form: &Syntax,
        first: usize,
        is_macro: bool,
    ) {
        let Review { unbound, guessed, called, .. } = &mut self.review;
        let (all, at) = (first..unbound.len(), form.dotted().and_then(|it| it.0.first()));
        let head = unbound[..first].last_mut().filter(|it| Some(it.span) == at.map(|it| it.span));
        if is_macro {
            head.into_iter().for_each(|it| it.role = Role::Keyword);
            while guessed.pop_if(|inner| inner.start >= first).is_some() {}
            guessed.push(all);
        } else if head.is_some() {
            while called.pop_if(|inner| inner.0.start >= first).is_some() {}
            called.push((all, form.span));
        }
    }

    /// The form at `span` is among definitions. If it turns out to be unseen code, it may be one.
    pub(in crate::expand) fn watch_statement(&mut self, span: Span, is_last: bool) {
        let env = self.scopes.env;
        // A body ends in an expression.
        if self.is_reviewed() && !(is_last && env.depth > 0) {
            let scope = self.scopes.scope(env.depth);
            self.review.statements.push((span, env.top, scope));
        }
    }

    pub(in crate::expand) fn put_transformer_aside(&mut self, form: &Syntax) {
        self.put_aside(form, Code::Transformer(form.clone()));
    }

    pub(in crate::expand) fn put_branches_aside(&mut self, branches: Vec<Branch>) {
        for branch in branches {
            self.put_aside(&branch.clause.clone(), Code::Branch(branch));
        }
    }

    fn put_aside(&mut self, form: &Syntax, code: Code) {
        if !self.is_reviewed() || self.unknowns.is_guessing {
            return;
        }
        // All the text that a macro reads from a file has the place of the macro's use.
        let last = form.list().and_then(|it| it.last());
        let is_placeless = last.is_some_and(|it| it.written && it.span == form.span);
        let names = identifiers(form).take(if is_placeless { 16 } else { 0 });
        let (names, env) =
            (names.filter_map(|it| Some(it.ident()?.name)).collect(), self.scopes.env);
        if self.review.seen.insert((form.span, names)) {
            if let Code::Branch(branch) = &code {
                self.note_elsewhere(branch, env);
            }
            let review = &mut self.review;
            let list = if env.depth == 0 { &mut review.at_top } else { &mut review.in_body };
            list.push(Aside { env, code });
        }
    }

    /// Skims what was put aside in local scopes, which have all their definitions by now.
    pub(in crate::expand) fn skim_locals(&mut self) {
        if !self.review.in_body.is_empty() && self.is_reviewed() {
            for aside in std::mem::take(&mut self.review.in_body) {
                // A malformed form may have been left, with its scopes.
                if aside.env.depth <= self.scopes.env.depth {
                    self.skim(aside);
                }
            }
        }
    }
}

impl Use {
    pub(super) fn new(name: Name, span: Span, top: TopId, role: Role) -> Self {
        Use {
            name,
            span,
            top,
            scope: None,
            role,
            is_imported: false,
            is_open: false,
            is_foreign: false,
            near: None,
        }
    }
}
