//! Reads code without expanding it, for unbound names and calls that cannot fit.
//!
//! It knows the core forms, and leaves the operands of other macros alone. It only looks at the
//! expander, so it can leave no trace in the program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::branches::{Gives, identifiers};
use super::counts::{Counts, clause, kind_of};
use super::spelling::nearest;
use super::{Aside, Branch, Code, Near, Place, Role, Use};
use crate::expand::Expander;
use crate::expand::body::Init;
use crate::expand::keyword::Keyword;
use crate::expand::library::LibraryName;
use crate::expand::meaning::{Binding, Env, Ident, TopId};
use crate::expand::naming::Skimmed;
use crate::expand::object::Syntax;
use crate::expand::scope::Source;
use crate::index;
use crate::limits::deeper;
use crate::program::{Name, Op, Remark};
use crate::signature::{Effect, Signature};
use crate::source::{FileId, Span};
use crate::standard;

/// How many forms may be skimmed for each that was read. Macros can share one form many times over.
const FORMS_PER_DATUM: usize = 8;

/// How many of the innermost names are searched for a near miss.
const NEAREST: usize = 200;

/// What a name means, as far as skimming goes.
#[derive(Clone)]
pub enum Meaning {
    Value(Option<Counts>),
    Keyword(Keyword),
    /// A built-in macro, by its own name.
    Builtin(Name),
    /// Any other macro, or what may be one.
    Opaque,
    /// A pattern variable: any form of the macro's user.
    Pattern,
    Unbound,
}

pub struct Local {
    ident: Ident,
    pub span: Span,
    pub meaning: Meaning,
    is_used: bool,
}

/// What holds within a form, and is put back after it.
#[derive(Clone, Copy)]
pub struct Context {
    pub place: Place,
    /// Unseen code may bind any name.
    pub is_open: bool,
    /// The code is for a Scheme whose names we do not know.
    pub is_foreign: bool,
    /// What a `syntax` template gives here is the whole expansion.
    pub is_result: bool,
    pub ellipsis: Option<Ident>,
    /// The innermost form that can bind names.
    pub form: Span,
    /// How many of the live names a branch for another Scheme defines. They often echo its own.
    pub echoes: usize,
}

/// Something that a branch takes names from.
pub enum Import {
    Set(Syntax),
    Library(LibraryName),
}

pub struct Skim<'e> {
    pub expander: &'e Expander,
    pub env: Env,
    pub context: Context,
    pub imports: Vec<Import>,
    /// It has come to a branch, where the choices that were made for the program do not hold.
    pub is_branch: bool,
    /// The names that some template binds or hands to a macro, and so may bind for another.
    pub loose: FxHashSet<Name>,
    pub locals: Vec<Local>,
    /// The locals that are in scope, in order and by identifier.
    pub live: Vec<usize>,
    visible: FxHashMap<Ident, Vec<usize>>,
    fuel: usize,
    /// Each with the local that it is a near miss of.
    unbound: Vec<(Use, Option<usize>)>,
    unimported: Vec<Use>,
    remarks: Vec<Remark>,
    variables: Vec<(FileId, Name)>,
    pub found: Skimmed,
}

impl Expander {
    pub(super) fn skim(&mut self, Aside { env, code }: Aside) {
        let allowance = FORMS_PER_DATUM * self.labels.converted;
        let (scope, place) = (self.scopes.scope(env.depth), Place::Transformer);
        let (Code::Transformer(form) | Code::Branch(Branch { clause: form, .. })) = &code;
        let context = Context {
            place,
            form: form.span,
            is_open: false,
            is_foreign: false,
            is_result: true,
            ellipsis: None,
            echoes: 0,
        };
        let mut skim = Skim {
            expander: self,
            env,
            context,
            imports: Vec::new(),
            is_branch: false,
            loose: FxHashSet::default(),
            locals: Vec::new(),
            live: Vec::new(),
            visible: FxHashMap::default(),
            fuel: allowance.saturating_sub(self.review.skimmed),
            unbound: Vec::new(),
            unimported: Vec::new(),
            remarks: Vec::new(),
            variables: Vec::new(),
            found: Skimmed::default(),
        };
        match &code {
            Code::Transformer(form) => skim.expression(form),
            Code::Branch(branch) => skim.other_branch(branch),
        }
        let Skim { loose, locals, fuel, unbound, unimported, remarks, variables, found, .. } = skim;
        if fuel > 0 {
            self.note_skimmed(found);
        }
        let review = &mut self.review;
        review.skimmed = allowance - fuel;
        // Without fuel, definitions were missed.
        if fuel == 0 {
            return;
        }
        let is_free =
            |it: &Use| it.role != Role::Skimmed(Place::Template) || !loose.contains(&it.name);
        let own: FxHashSet<Name> = variables.iter().map(|it| it.1).collect();
        for (mut it, local) in unbound.into_iter().filter(|it| is_free(&it.0)) {
            // Code does not call its variables after what its Scheme has built in.
            it.is_foreign &= !own.contains(&it.name);
            let near = local.map(|it| &locals[it]);
            let near = near.map(|it| Near::Skimmed { name: it.ident.name, is_used: it.is_used });
            review.unbound.push(Use { scope, near: near.or(it.near), ..it });
        }
        review
            .unimported
            .extend(unimported.into_iter().filter(is_free).map(|it| Use { scope, ..it }));
        review.remarks.extend(remarks);
        review.skimmed_locals.extend(variables);
    }
}

impl Skim<'_> {
    /// Runs `f` in a scope and a context of its own, while there is fuel.
    pub fn within(&mut self, f: impl FnOnce(&mut Self)) {
        if !self.spend(1) {
            return;
        }
        let (context, live, imports) = (self.context, self.live.len(), self.imports.len());
        deeper(|| f(self));
        for local in self.live.drain(live..) {
            self.visible.get_mut(&self.locals[local].ident).and_then(Vec::pop);
        }
        self.imports.truncate(imports);
        self.context = context;
    }

    /// The same, for the parts of `form`.
    pub fn inside(&mut self, form: &Syntax, f: impl FnOnce(&mut Self)) {
        self.within(|this| {
            this.context.form = form.span;
            f(this);
        });
    }

    pub fn spend(&mut self, fuel: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(fuel);
        self.fuel > 0
    }

    pub fn is_template(&self) -> bool {
        self.context.place == Place::Template
    }

    /// Whether `form` is an ellipsis, or one that is escaped for an inner macro.
    pub fn is_ellipsis(&self, form: &Syntax) -> bool {
        let ident = form.ident().or(form.head());
        ident.is_some_and(|it| {
            Some(it) == self.context.ellipsis || self.expander.text(it.name) == "..."
        })
    }

    pub fn is_pattern(&self, form: &Syntax) -> bool {
        let local = form.ident().and_then(|it| self.local(it));
        local.is_some_and(|it| matches!(self.locals[it].meaning, Meaning::Pattern))
    }

    pub fn local(&self, ident: Ident) -> Option<usize> {
        self.visible.get(&ident)?.last().copied()
    }

    pub fn bind(&mut self, name: &Syntax, meaning: Meaning) {
        let Some(ident) = name.ident() else { return };
        // In a template, a pattern variable stays what the user gives.
        if !self.spend(1) || self.is_ellipsis(name) || (self.is_template() && self.is_pattern(name))
        {
            return self.mention(name, index::Role::Use, true);
        }
        if matches!(meaning, Meaning::Value(_)) {
            self.variables.push((name.span.file, ident.name));
        }
        self.visible.entry(ident).or_default().push(self.locals.len());
        self.live.push(self.locals.len());
        self.locals.push(Local { ident, span: name.span, meaning, is_used: false });
        self.mention_binder(name);
    }

    /// Binds every identifier in `form`.
    pub fn bind_all(&mut self, form: &Syntax, meaning: &Meaning) {
        identifiers(form).for_each(|it| self.bind(it, meaning.clone()));
    }

    /// Passes over `forms` that we cannot read. They may use or assign any name in them.
    pub fn pass_over(&mut self, forms: &[Syntax]) {
        for name in forms.iter().flat_map(identifiers) {
            if !self.spend(1) {
                return;
            }
            self.mention(name, index::Role::Use, false);
            if let Some(local) = name.ident().and_then(|it| self.local(it)) {
                self.locals[local].is_used = true;
            }
        }
    }

    pub fn meaning(&self, ident: Ident) -> Meaning {
        if let Some(local) = self.local(ident) {
            return self.locals[local].meaning.clone();
        }
        let expander = self.expander;
        let binding = expander.glance(ident, self.env);
        let is_builtin = |top: TopId| expander.scopes.tops[top].is_builtin;
        let is_plain = matches!(binding, Binding::Keyword(_) | Binding::Builtin { .. });
        match binding {
            _ if !is_plain && self.is_defined_elsewhere(ident.name) => Meaning::Opaque,
            Binding::Keyword(keyword) => Meaning::Keyword(keyword),
            Binding::Macro(id) if is_builtin(expander.macros[id].env.top) => {
                Meaning::Builtin(ident.name)
            }
            Binding::Dormant(top, name) => match expander.dormant_procedure(top, name) {
                None => Meaning::Builtin(name),
                // A branch may have another library's version.
                Some(_) if self.is_branch => Meaning::Value(None),
                Some(formals) => Meaning::Value(formals.and_then(|it| self.counts_of_formals(&it))),
            },
            Binding::Builtin { .. } | Binding::Var(..) => {
                Meaning::Value(self.counts_of(binding, ident))
            }
            Binding::Doubtful(_) => Meaning::Value(None),
            Binding::Unbound(_) | Binding::Missing(_) => Meaning::Unbound,
            _ => Meaning::Opaque,
        }
    }

    /// Whether this is a branch, and another that is not taken may define `name`.
    pub fn is_defined_elsewhere(&self, name: Name) -> bool {
        self.is_branch
            && self
                .expander
                .review
                .elsewhere
                .get(&self.env.top)
                .is_some_and(|it| it.names.contains(&name))
    }

    pub fn is_imported_here(&self, name: Name) -> Gives {
        let (expander, name) = (self.expander, self.expander.text(name));
        let gives = self.imports.iter().map(|import| match import {
            Import::Set(set) => expander.gives(set, name, 0),
            Import::Library(library) => expander.library_gives(library.clone(), name),
        });
        gives.max().unwrap_or(Gives::No)
    }

    fn counts_of(&self, binding: Binding, ident: Ident) -> Option<Counts> {
        let expander = self.expander;
        if self.is_defined_elsewhere(ident.name) {
            return None;
        }
        match binding {
            Binding::Builtin { name, .. } => {
                let text = expander.text(name);
                // Another library may have a wider version of it.
                let is_ours = !self.is_branch
                    || (standard::library_of(text).is_some()
                        && self.is_imported_here(name) != Gives::Yes);
                let counts = self.signature(binding).map(Counts::of_signature);
                let defined = || Counts::of_definition(expander.files.prelude.definition(text)?);
                counts.or_else(defined).filter(|_| is_ours)
            }
            Binding::Var(var, 0) if !expander.core.vars[var].assigned => {
                let pending = expander.definitions.variables.get(&var)?;
                let Init::Expression(form) = &pending.init else { return None };
                let choices =
                    expander.review.elsewhere.get(&self.env.top).map(|it| &it.choices[..]);
                let at = expander.core.vars[var].span;
                let is_chosen = choices
                    .unwrap_or_default()
                    .iter()
                    .any(|it| it.file == at.file && it.start <= at.start && at.end <= it.end);
                let varies = self.is_branch && (is_chosen || pending.env.top != self.env.top);
                let Binding::Keyword(keyword) = expander.glance(form.head()?, pending.env) else {
                    return None;
                };
                self.counts_of_procedure(keyword, form).filter(|_| !varies)
            }
            _ => None,
        }
    }

    fn signature(&self, binding: Binding) -> Option<&'static Signature> {
        let Binding::Builtin { name, .. } = binding else { return None };
        let Op::Primitive(first) = self.expander.open_coding(name)?[0] else { return None };
        Some(first.signature())
    }

    pub fn counts_of_procedure(&self, keyword: Keyword, form: &Syntax) -> Option<Counts> {
        match (keyword, form.list()?) {
            (Keyword::Lambda, [_, formals, ..]) => self.counts_of_formals(formals),
            (Keyword::CaseLambda, [_, clauses @ ..]) if !clauses.is_empty() => {
                let each = clauses.iter().map(|it| self.counts_of_formals(it.list()?.first()?));
                Some(Counts(
                    each.collect::<Option<Vec<_>>>()?.into_iter().flat_map(|it| it.0).collect(),
                ))
            }
            _ => None,
        }
    }

    pub fn counts_of_formals(&self, formals: &Syntax) -> Option<Counts> {
        let (params, rest) = formals.dotted()?;
        // Such as `#!optional`, `:key` and a parameter with a default are not plain.
        let is_plain = |it: &Syntax| {
            !self.is_ellipsis(it)
                && self.expander.spelling(it).is_some_and(|it| !it.starts_with([':', '#']))
        };
        params.iter().all(is_plain).then(|| Counts(vec![clause(params.len(), rest.is_some())]))
    }

    /// Notes a use of the identifier `form`, and gives its meaning.
    pub fn refer(&mut self, form: &Syntax, ident: Ident) -> Meaning {
        let (expander, meaning) = (self.expander, self.meaning(ident));
        self.mention(form, index::Role::Use, true);
        if let Some(local) = self.local(ident) {
            self.locals[local].is_used = true;
            return meaning;
        }
        let Source::Free(top) = expander.scopes.trace(ident, self.env).0 else { return meaning };
        let (name, text) = (ident.name, expander.text(ident.name));
        let is_unbound = matches!(meaning, Meaning::Unbound);
        if !form.written
            || !(is_unbound || expander.lacks_import(name, top))
            || expander.is_auxiliary(name)
            || self.is_defined_elsewhere(name)
            || (is_unbound && expander.is_implicit(name, top))
            || expander.files.settings.scheme.is_some_and(|it| it.has_keyword(text))
        {
            return meaning;
        }
        self.spend(self.imports.len());
        let gives = self.is_imported_here(name);
        let is_open = self.context.is_open || self.context.is_foreign || gives == Gives::Maybe;
        let found =
            Use { is_open, ..Use::new(name, form.span, top, Role::Skimmed(self.context.place)) };
        if gives != Gives::Yes && is_unbound {
            let locals = self.live[self.context.echoes..].iter().rev().take(NEAREST);
            let local =
                nearest(text, locals.map(|&it| (it, expander.text(self.locals[it].ident.name))));
            let near = expander.near_variable(ident, self.env).map(Near::Variable);
            let is_open =
                is_open || matches!(expander.glance(ident, self.env), Binding::Missing(_));
            let is_foreign = self.context.is_foreign;
            self.unbound.push((Use { near, is_open, is_foreign, ..found }, local));
        } else if gives != Gives::Yes {
            self.unimported.push(found);
        }
        meaning
    }

    pub fn expressions(&mut self, forms: &[Syntax]) {
        forms.iter().for_each(|it| self.operand(it));
    }

    /// An expression whose value is not that of the form around it.
    pub fn operand(&mut self, form: &Syntax) {
        let is_result = std::mem::replace(&mut self.context.is_result, false);
        self.expression(form);
        self.context.is_result = is_result;
    }

    pub fn expression(&mut self, form: &Syntax) {
        if self.is_ellipsis(form) {
            return self.pass_over(std::slice::from_ref(form));
        }
        if let Some(ident) = form.ident() {
            self.refer(form, ident);
        }
        let Some(([head, operands @ ..], tail)) = form.dotted() else { return };
        self.inside(form, |this| match head.ident().map(|ident| this.refer(head, ident)) {
            Some(Meaning::Keyword(keyword)) => this.special(keyword, form, operands),
            Some(Meaning::Builtin(name)) => this.builtin_macro(name, operands),
            Some(Meaning::Value(counts)) => {
                if tail.is_none() && !operands.iter().any(|it| this.is_ellipsis(it)) {
                    this.call(form, head, operands, counts);
                }
                this.operands_of(head, operands);
            }
            None => [head].into_iter().chain(operands).for_each(|it| this.operand(it)),
            Some(_) => this.pass_over(operands),
        });
    }

    /// The procedure that a maker of transformers gets is the transformer.
    fn operands_of(&mut self, head: &Syntax, operands: &[Syntax]) {
        match (self.expander.spelling(head), operands) {
            (Some("make-variable-transformer"), [procedure]) => self.expression(procedure),
            _ => self.expressions(operands),
        }
    }

    fn call(&mut self, form: &Syntax, head: &Syntax, operands: &[Syntax], counts: Option<Counts>) {
        let (Some(counts), Some(ident), true) = (counts, head.ident(), form.written) else {
            return;
        };
        let expander = self.expander;
        let binding = self.local(ident).is_none().then(|| expander.glance(ident, self.env));
        let signature = binding.and_then(|it| self.signature(it));
        let (name, count, place) =
            (expander.text(ident.name), operands.len(), self.context.place.words());
        // Schemes give most standard procedures optional operands of their own.
        let may_be_wider = self.context.is_foreign
            && matches!(binding, Some(Binding::Builtin { .. }))
            && signature.is_none_or(|it| it.effect != Effect::None || !it.optional.is_empty());
        if !counts.accept(count) {
            if !may_be_wider || count < counts.fewest().min(1) {
                let message =
                    format!("`{name}` expects {}, but gets {count} {place}", counts.words());
                self.remarks.push(Remark { rule: "wrong-arity", span: form.span, message });
            }
            return;
        }
        // With one operand it is most often meant to fail, as `(car 0)` is.
        let Some(signature) = signature.filter(|_| count > 1 && !self.context.is_foreign) else {
            return;
        };
        for (index, operand) in operands.iter().enumerate() {
            if let Some(kind) = operand.literal().and_then(kind_of)
                && !signature.operand(index).has(kind)
                && operands.iter().any(|it| it.literal().is_none())
            {
                let (kind, number) = (kind.name(), index + 1);
                let message = format!(
                    "`{name}` cannot take a {kind} as argument {number}, but gets one {place}"
                );
                self.remarks.push(Remark { rule: "wrong-type", span: form.span, message });
            }
        }
    }

    pub fn assign(&mut self, target: &Syntax) {
        let Some(ident) = target.ident() else { return };
        let is_variable = matches!(self.refer(target, ident), Meaning::Value(_));
        match self.local(ident) {
            Some(local) if is_variable => self.locals[local].meaning = Meaning::Value(None),
            None if is_variable && target.written && !self.is_branch => {
                let message = self.expander.assigned_import(ident, self.env);
                let remark =
                    |message| Remark { rule: "assigned-import", span: target.span, message };
                self.remarks.extend(message.map(remark));
            }
            _ => {}
        }
    }
}
