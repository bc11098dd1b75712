//! What the users of a library can reach: its exports, and whatever its macros can name.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::body::Init;
use super::keyword::Keyword;
use super::library::Exports;
use super::meaning::{Binding, Env, MacroId};
use super::object::{Kind, Syntax};
use super::spelling::Spelling;
use super::{Expander, Result};
use crate::program::{Origin, VarId};
use crate::source::Span;
use crate::term::{Formals, TermId};

/// What a macro's uses can get at.
#[derive(Default)]
pub struct Reach {
    /// The meanings of the identifiers that it inserts.
    pub named: Vec<Binding>,
    /// Those that may become the target of a `set!`.
    pub assignable: Vec<Binding>,
    /// Whether one of its own operands may.
    pub assigns_operands: bool,
    /// The top-level variables that its transformer uses.
    helpers: FxHashSet<VarId>,
}

/// What some libraries export, or their macros name.
pub struct Readable {
    pub all: FxHashSet<Binding>,
    /// The user's variables, each with the export through which it is reached.
    vars: Vec<(VarId, Span)>,
    macros: Vec<MacroId>,
}

/// What a part of a transformer is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Code,
    Quoted,
    /// An operand of a macro, which may be a template, as those of `identifier-syntax` are.
    Either,
}

impl Expander {
    /// A call that hands unknown code all that a user of the `libraries` can read or assign.
    pub(super) fn hand_over(&mut self, libraries: &[Rc<Exports>], span: Span) -> Result<TermId> {
        let Readable { vars, macros, .. } = self.readable(libraries)?;
        let assignable = self.assignable(&macros)?;
        let mut args = Vec::new();
        for (var, at) in vars {
            self.refer(var, 0);
            if assignable.contains(&Binding::Var(var, 0)) {
                args.push(self.setter(var, span));
            }
            // Its later values are to be had too.
            let (value, varies) = (self.var(var, at), self.core.vars[var].assigned);
            args.push(if varies { self.wrapper(Formals::default(), value, span) } else { value });
        }
        self.linker.is_open = true;
        self.call_builtin("%unknown-call", args, span)
    }

    pub(super) fn readable(&mut self, libraries: &[Rc<Exports>]) -> Result<Readable> {
        let exports = libraries.iter().flat_map(|it| &it.names).map(|it| (it.binding, it.span));
        let mut named: Vec<(Binding, Span)> = exports.collect();
        let (mut seen, mut macros, mut vars) = (FxHashSet::default(), Vec::new(), Vec::new());
        let mut next = 0;
        while let Some(&(binding, at)) = named.get(next) {
            next += 1;
            match binding {
                _ if !seen.insert(binding) => {}
                Binding::Var(var, 0) if self.core.vars[var].origin != Origin::Library => {
                    vars.push((var, at))
                }
                Binding::Module(id) => named.extend(self.modules[id].iter().map(|it| (it.1, at))),
                Binding::Macro(id) if !self.scopes.tops[self.macros[id].env.top].is_builtin => {
                    let reach = self.reach(id, &FxHashSet::default())?;
                    let nowhere = Span { end: at.start, ..at };
                    named.extend(reach.named.into_iter().map(|binding| (binding, nowhere)));
                    macros.push(id);
                }
                _ => {}
            }
        }
        Ok(Readable { vars, macros, all: seen })
    }

    /// The definitions that the code of the user's macros can run.
    pub(super) fn helpers_of_macros(&mut self) -> Vec<Span> {
        let macros: Vec<_> = self.macros.iter().map(|(_, it)| Rc::clone(it)).collect();
        let mut helpers: FxHashSet<VarId> = self.stage.definitions_run().collect();
        let mut seen = FxHashSet::default();
        for definition in macros {
            if let Some(code) = definition.code().filter(|it| it.written && seen.insert(it.span)) {
                helpers
                    .extend(self.reach_of_code(code, definition.env).unwrap_or_default().helpers);
            }
        }
        let place = |var| match &self.definitions.variables.get(var)?.init {
            Init::Expression(form) => form.user_span(),
            _ => Some(self.core.vars[*var].span).filter(|&it| !self.files.sources.is_builtin(it)),
        };
        let mut spans: Vec<Span> = helpers.iter().filter_map(place).collect();
        spans.sort_unstable();
        spans
    }

    fn setter(&mut self, var: VarId, span: Span) -> TermId {
        let params = self.temporaries(1, span);
        let value = self.var(params[0], span);
        let body = self.assignment(var, value, span);
        self.wrapper(Formals { params, rest: None }, body, span)
    }

    /// What the `macros` can assign. One that assigns its operands lends that to those that use it.
    fn assignable(&mut self, macros: &[MacroId]) -> Result<FxHashSet<Binding>> {
        let (mut assigners, mut found) = (FxHashSet::default(), FxHashSet::default());
        loop {
            let before = assigners.len();
            for &id in macros {
                let reach = self.reach(id, &assigners)?;
                found.extend(reach.assignable);
                assigners.extend(reach.assigns_operands.then_some(id));
            }
            if assigners.len() == before {
                return Ok(found);
            }
        }
    }

    fn reach(&mut self, id: MacroId, assigners: &FxHashSet<MacroId>) -> Result<Reach> {
        let definition = Rc::clone(&self.macros[id]);
        match definition.code() {
            Some(code) => self.reach_of_code(code, definition.env),
            None => self.reach_of_rules(&definition, assigners),
        }
    }

    /// Code can put what it quotes anywhere, and so can the procedures that it calls.
    fn reach_of_code(&mut self, code: &Syntax, env: Env) -> Result<Reach> {
        let mut reach = Reach { assigns_operands: true, ..Reach::default() };
        let mut spelling = Spelling::default();
        let (home, mut work) = (env.top, vec![(code.clone(), env, Reading::Code, false)]);
        while let Some((form, env, reading, is_operator)) = work.pop() {
            self.charge(1, code.span)?;
            if reading != Reading::Quoted && self.spells(&form, env, &mut spelling) {
                spelling.tops.extend([home, env.top]);
            }
            if let Kind::List(parts) | Kind::Vector(parts) = &form.kind {
                let reading = self.reading_within(&form, env, reading);
                let parts = parts.items.iter().chain(&parts.tail).enumerate();
                work.extend(parts.map(|(index, it)| (it.clone(), env, reading, index == 0)));
            }
            let Some(binding) = form.ident().map(|ident| self.peek_in(ident, env)) else {
                continue;
            };
            if reading != Reading::Code {
                reach.named.push(binding);
                reach.assignable.extend((!is_operator).then_some(binding));
            }
            match binding {
                _ if reading == Reading::Quoted => {}
                Binding::Var(var, 0) if reach.helpers.insert(var) => {
                    if let Some(pending) = self.definitions.variables.get(&var)
                        && let Init::Expression(form) = &pending.init
                        && !self.scopes.tops[pending.env.top].is_builtin
                    {
                        work.push((form.clone(), pending.env, Reading::Code, false));
                    }
                }
                _ => {}
            }
        }
        let sets = reach.named.contains(&Binding::Keyword(Keyword::Set));
        for (var, is_data) in self.spelt(&spelling) {
            self.charge(1, code.span)?;
            reach.named.push(Binding::Var(var, 0));
            reach.assignable.extend((sets && is_data).then_some(Binding::Var(var, 0)));
        }
        Ok(reach)
    }

    fn reading_within(&mut self, form: &Syntax, env: Env, outside: Reading) -> Reading {
        use Keyword::*;
        let Some(head) = form.head() else { return outside };
        match (self.peek_in(head, env), outside) {
            (_, Reading::Either) => outside,
            (
                Binding::Keyword(Quote | Quasiquote | SyntaxTemplate | Quasisyntax | SyntaxRules),
                _,
            ) => Reading::Quoted,
            (Binding::Keyword(Unquote | UnquoteSplicing | Unsyntax | UnsyntaxSplicing), _) => {
                Reading::Code
            }
            (Binding::Macro(_) | Binding::Dormant(..), Reading::Code)
                if self.text(head.name) != "with-syntax" =>
            {
                Reading::Either
            }
            _ => outside,
        }
    }
}
