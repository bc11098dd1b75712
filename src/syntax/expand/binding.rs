//! Forms that bind variables: `lambda`, the `let` family and `do`.

use super::keyword::Keyword;
use super::meaning::{Binding, Ident};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::error::Problem;
use crate::program::{LambdaKind, Origin, VarId};
use crate::source::Span;
use crate::term::{Case, Formals, Item, Shape, TermId};

/// The fixed parameters and the rest parameter of `(a b)`, `(a . b)` or `a`.
pub fn split_formals(formals: &Syntax) -> (&[Syntax], Option<&Syntax>) {
    formals.dotted().unwrap_or((&[], Some(formals)))
}

fn lambda_kind(form: &Syntax) -> LambdaKind {
    if form.written { LambdaKind::User } else { LambdaKind::Wrapper }
}

impl Expander {
    pub(super) fn identifier(&self, form: &Syntax) -> Result<Ident> {
        form.ident().ok_or_else(|| Problem::new(form.span, "expected an identifier"))
    }

    /// Binds `name` in the innermost scope, which must not have bound it yet.
    pub(super) fn bind_variable(&mut self, name: &Syntax) -> Result<VarId> {
        let ident = self.identifier(name)?;
        self.charge(1, name.span)?;
        if self.scopes.bound_here(ident).is_some() {
            let message = format!("`{}` is bound twice", self.text(ident.name));
            return Err(Problem::new(name.span, message));
        }
        Ok(self.bind_anew(ident, name))
    }

    pub(super) fn bind_anew(&mut self, ident: Ident, name: &Syntax) -> VarId {
        let env = self.scopes.env;
        let origin = if name.written { Origin::User } else { Origin::Internal };
        let var = self.variable(ident.name, name.span, origin);
        self.scopes.bind(ident, Binding::Var(var, env.depth));
        self.mention_binder(name, Binding::Var(var, env.depth));
        var
    }

    fn bind_all<'s>(&mut self, names: impl Iterator<Item = &'s Syntax>) -> Result<Vec<VarId>> {
        names.map(|name| self.bind_variable(name)).collect()
    }

    fn formals(&mut self, formals: &Syntax) -> Result<Formals> {
        let (params, rest) = split_formals(formals);
        let params = self.bind_all(params.iter())?;
        Ok(Formals { params, rest: rest.map(|rest| self.bind_variable(rest)).transpose()? })
    }

    pub(super) fn lambda(&mut self, it: Special) -> Result<TermId> {
        let clauses = match it.keyword {
            Keyword::Lambda => vec![it.args],
            _ => it.args.iter().map(|clause| it.list(clause)).collect::<Result<_>>()?,
        };
        let mut cases = Vec::new();
        for clause in clauses {
            let (formals, body) = clause.split_first().ok_or_else(|| it.malformed())?;
            let outer = self.scopes.enter_procedure();
            cases.push(Case { formals: self.formals(formals)?, body: self.body(body, it)? });
            self.scopes.leave(outer);
        }
        Ok(self.procedure(cases, lambda_kind(it.form), it.span))
    }

    fn inits(&mut self, bindings: &[(&Syntax, &Syntax)]) -> Result<Vec<TermId>> {
        bindings.iter().map(|(_, init)| self.expression(init)).collect()
    }

    pub(super) fn let_form(&mut self, it: Special) -> Result<TermId> {
        let (bindings, body) = it.split()?;
        if bindings.ident().is_some() {
            return self.named_let(it);
        }
        let bindings = it.pairs(bindings)?;
        let inits = self.inits(&bindings)?;
        let outer = self.scopes.enter();
        let vars = self.bind_all(bindings.iter().map(|binding| binding.0))?;
        let body = self.body(body, it)?;
        self.scopes.leave(outer);
        let bindings: Vec<_> = vars.into_iter().zip(inits).collect();
        bindings.iter().for_each(|&(var, init)| self.name_procedure(init, var));
        Ok(self.core.push(Shape::Let { bindings, body }, it.span))
    }

    fn named_let(&mut self, it: Special) -> Result<TermId> {
        let [name, bindings, body @ ..] = it.args else { return Err(it.malformed()) };
        let bindings = it.pairs(bindings)?;
        let inits = self.inits(&bindings)?;
        let outer = self.scopes.enter();
        let var = self.bind_variable(name)?;
        self.scopes.enter_procedure();
        let params = self.bind_all(bindings.iter().map(|binding| binding.0))?;
        let case = Case { formals: Formals { params, rest: None }, body: self.body(body, it)? };
        self.scopes.leave(outer);
        let procedure = self.procedure(vec![case], lambda_kind(it.form), it.span);
        self.name_procedure(procedure, var);
        Ok(self.start_loop(var, procedure, inits, it.span))
    }

    /// `((letrec ((var procedure)) var) inits …)`.
    fn start_loop(&mut self, var: VarId, init: TermId, inits: Vec<TermId>, span: Span) -> TermId {
        let f = self.var(var, span);
        let result = self.call(f, inits, span);
        self.with_items(vec![Item { var: Some(var), init, uses: vec![var] }], result, span)
    }

    pub(super) fn let_star(&mut self, it: Special) -> Result<TermId> {
        let (bindings, body) = it.split()?;
        let outer = self.scopes.env.depth;
        let mut items = Vec::new();
        for (name, init) in it.pairs(bindings)? {
            let init = self.expression(init)?;
            self.scopes.enter();
            let var = self.bind_variable(name)?;
            self.name_procedure(init, var);
            items.push((var, init));
        }
        let body = self.body(body, it)?;
        self.scopes.leave(outer);
        Ok(items
            .into_iter()
            .rfold(body, |body, (var, init)| self.let_one(var, init, body, it.span)))
    }

    pub(super) fn letrec(&mut self, it: Special) -> Result<TermId> {
        let (bindings, body) = it.split()?;
        let bindings = it.pairs(bindings)?;
        let outer = self.scopes.enter();
        let vars = self.bind_all(bindings.iter().map(|binding| binding.0))?;
        let mut items = Vec::new();
        if self.libraries.has_r6rs && !self.scopes.in_builtin() {
            self.unready.extend(&vars);
        }
        for (var, (_, init)) in vars.into_iter().zip(bindings) {
            let init = self.expression(init)?;
            self.unready.remove(&var);
            self.name_procedure(init, var);
            items.push(Item { var: Some(var), init, uses: self.scopes.take_uses() });
        }
        let result = self.body(body, it)?;
        self.scopes.leave(outer);
        let may_capture = items.iter().any(|item| !self.core.terms[item.init].quiet);
        let term = self.with_items(items, result, it.span);
        self.reentry.letrecs.extend((may_capture && it.keyword == Keyword::Letrec).then_some(term));
        Ok(term)
    }

    /// Whether this use of `var` must come before its `letrec` gives it a value. R6RS makes that an
    /// error that a program can handle.
    pub(super) fn is_premature(&self, var: VarId, depth: usize) -> bool {
        self.unready.contains(&var) && !self.scopes.has_procedure_since(depth)
    }

    pub(super) fn let_values(&mut self, it: Special) -> Result<TermId> {
        let (bindings, body) = it.split()?;
        let bindings = it.pairs(bindings)?;
        let outer = self.scopes.env.depth;
        let mut receivers = Vec::new();
        if it.keyword == Keyword::LetValues {
            let inits = self.inits(&bindings)?;
            self.scopes.enter();
            for ((formals, _), init) in bindings.into_iter().zip(inits) {
                receivers.push((self.formals(formals)?, init));
            }
        } else {
            for (formals, init) in bindings {
                let init = self.expression(init)?;
                self.scopes.enter();
                receivers.push((self.formals(formals)?, init));
            }
        }
        let body = self.body(body, it)?;
        self.scopes.leave(outer);
        receivers
            .into_iter()
            .try_rfold(body, |body, (formals, init)| self.receive(formals, init, body, it.span))
    }

    /// Binds `formals` to the values of `init`, around `body`.
    pub(super) fn receive(
        &mut self,
        formals: Formals,
        init: TermId,
        body: TermId,
        span: Span,
    ) -> Result<TermId> {
        let producer = self.wrapper(Formals::default(), init, span);
        let consumer = self.wrapper(formals, body, span);
        self.call_builtin("call-with-values", vec![producer, consumer], span)
    }

    pub(super) fn do_loop(&mut self, it: Special) -> Result<TermId> {
        let [variables, exit, commands @ ..] = it.args else { return Err(it.malformed()) };
        let (mut bindings, mut steps) = (Vec::new(), Vec::new());
        for variable in it.list(variables)? {
            let ([name @ step, init] | [name, init, step]) = it.list(variable)? else {
                return Err(it.malformed_at(variable));
            };
            bindings.push((name, init));
            steps.push(step.clone());
        }
        let [test, results @ ..] = it.list(exit)? else { return Err(it.malformed_at(exit)) };

        let inits = self.inits(&bindings)?;
        let outer = self.scopes.enter_procedure();
        let params = self.bind_all(bindings.iter().map(|binding| binding.0))?;
        let test = self.expression(test)?;
        let done = self.optional_body(results, it.span)?;
        let commands = self.optional_body(commands, it.span)?;
        let steps = self.expressions(&steps)?;
        self.scopes.leave(outer);

        let name = self.intern("loop");
        let var = self.variable(name, it.span, Origin::Internal);
        let f = self.var(var, it.span);
        let again = self.call(f, steps, it.span);
        let again = self.sequence(vec![commands, again], it.span);
        let body = self.branch([test, done, again], it.span);
        let procedure = self.wrapper(Formals { params, rest: None }, body, it.span);
        Ok(self.start_loop(var, procedure, inits, it.span))
    }
}
