//! Expressions: calls, and the dispatch on keywords.

use super::keyword::Keyword;
use super::meaning::Binding;
use super::object::{Kind, Syntax};
use super::special::Special;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::index::Role;
use crate::program::{LambdaKind, Operator};
use crate::term::{Callee, Shape, TermId};

impl Expander {
    pub(super) fn expression(&mut self, form: &Syntax) -> Result<TermId> {
        let term = self.attempt(form, |this| this.well_formed(form))?;
        Ok(term.unwrap_or_else(|| self.failure(form.span)))
    }

    fn well_formed(&mut self, form: &Syntax) -> Result<TermId> {
        self.nested(form.span, |this| {
            let (form, head) = this.expand_head(form.clone())?;
            match (&form.kind, head) {
                (_, Some(head @ (Binding::Unbound(_) | Binding::Missing(_) | Binding::Opaque))) => {
                    this.unknown_form(&form, head)
                }
                (_, Some(Binding::Keyword(keyword))) => this.special(Special::new(keyword, &form)?),
                (Kind::List(_), head) => this.application(&form, head),
                (Kind::Ident(_), _) => this.reference(&form),
                (Kind::Literal(_) | Kind::Vector(_), _) => this.quoted(&form),
                (Kind::Cycle(_), _) => Err(cyclic(&form)),
            }
        })
    }

    /// Expands `form` until it is not a macro use. Also gives what its first element is bound to.
    pub(super) fn expand_head(&mut self, mut form: Syntax) -> Result<(Syntax, Option<Binding>)> {
        loop {
            self.note_extent(form.user_span());
            let mut head = form.head().map(|head| self.resolve(head)).transpose()?;
            if let (true, Some(binding), Some(([name, ..], _))) =
                (self.is_indexing(), head, form.dotted())
                && !matches!(binding, Binding::Unbound(_) | Binding::Missing(_))
            {
                self.mention(name, binding, Role::Use);
            }
            let variable = match (head, form.list()) {
                (Some(Binding::Keyword(Keyword::Set)), Some([_, target, _])) => target,
                _ => &form,
            };
            if let Some(ident) = variable.ident()
                && let Binding::Macro(id) = self.resolve(ident)?
                && self.acts_as_variable(id, head.is_some(), &form)?
            {
                self.mention(variable, Binding::Macro(id), Role::Use);
                head = Some(Binding::Macro(id));
            }
            if let Some(syntax @ (Binding::Keyword(_) | Binding::Macro(_))) = head {
                self.watch(&form, syntax);
            }
            let Some(Binding::Macro(id)) = head else { return Ok((form, head)) };
            match self.transcribe(id, &form)? {
                Some(next) => form = next,
                None => return Ok((form, Some(Binding::Opaque))),
            }
        }
    }

    /// Whether `form` is an identifier that means `keyword`.
    pub(super) fn is_keyword(&mut self, form: &Syntax, keyword: Keyword) -> Result<bool> {
        let binding = form.ident().map(|ident| self.resolve(ident)).transpose()?;
        let is_keyword = binding == Some(Binding::Keyword(keyword));
        if is_keyword {
            self.mention(form, Binding::Keyword(keyword), Role::Use);
        }
        Ok(is_keyword)
    }

    fn application(&mut self, form: &Syntax, head: Option<Binding>) -> Result<TermId> {
        let (operator, operands) = match form.dotted() {
            Some(([operator, operands @ ..], None)) => (operator, operands),
            Some((_, Some(tail))) if matches!(tail.kind, Kind::Cycle(_)) => {
                return Err(cyclic(tail));
            }
            Some((_, Some(_))) => return Err(Problem::new(form.span, "a call cannot have a dot")),
            _ => {
                self.tolerate("`()` is not an expression, and is read as '()", form.span)?;
                return self.quoted(form);
            }
        };
        if let Some(binding @ Binding::Builtin { name, .. }) = head
            && let Some(ops) = self.open_coding(name)
        {
            self.watch(operator, binding);
            let args = self.expressions(operands)?;
            // A library may export a hidden primitive under a name of its own.
            let shown = operator.ident().filter(|_| self.text(name).starts_with('%'));
            let written =
                form.written.then_some(Operator::Builtin(shown.map_or(name, |it| it.name)));
            return Ok(self.open_coded(&ops, args, written, form.span));
        }
        if let Some(Binding::Var(var, _)) = head
            && let Some(&(op, count)) = self.definitions.operations.get(&var)
            && count == operands.len()
            && self.linker.definition.is_some()
        {
            let args = self.expressions(operands)?;
            return Ok(self.open_coded(&[op], args, None, form.span));
        }
        let callee = Callee::Term(self.expression(operator)?);
        if let Some(Binding::Builtin { name, .. } | Binding::Doubtful(name)) = head {
            self.note_operands(name, operator.span, operands);
            self.note_call(name, operands)?;
        }
        let args = self.expressions(operands)?;
        let written = form.written.then_some(Operator::Computed);
        Ok(self.core.push(Shape::Apply { callee, args, spread: false, written }, form.span))
    }

    fn special(&mut self, it: Special) -> Result<TermId> {
        use Keyword::*;
        match it.keyword {
            Quote => match it.args {
                [datum] => self.quoted(datum),
                _ => Err(it.malformed()),
            },
            Quasiquote => self.quasiquote(it),
            Lambda | CaseLambda => self.lambda(it),
            Set => self.set(it),
            Begin | Include | IncludeCi | CondExpand | Remark => {
                let forms = self.spliced(it)?;
                self.skim_locals();
                let terms = self.expressions(&forms)?;
                Ok(self.sequence(terms, it.span))
            }
            If => self.if_form(it),
            When | Unless => self.when(it),
            And | Or => self.connective(it),
            Cond => self.cond(it),
            Case => self.case(it),
            Do => self.do_loop(it),
            Let => self.let_form(it),
            LetStar => self.let_star(it),
            Letrec | LetrecStar => self.letrec(it),
            LetValues | LetStarValues => self.let_values(it),
            LetSyntax | LetrecSyntax | SplicingLetSyntax | SplicingLetrecSyntax => {
                self.let_syntax(it)
            }
            FluidLetSyntax => self.fluid_let_syntax(it),
            WithMark => {
                let (name, body) = it.split()?;
                self.note_data(name);
                let name = name.ident().ok_or_else(|| it.malformed_at(name))?.name;
                let body = self.body(body, it)?;
                Ok(self.core.push(Shape::Mark { name, body }, it.span))
            }
            Load => {
                let (f, args) = (self.unknown_load(it.span), self.expressions(it.args)?);
                Ok(self.call(f, args, it.span))
            }
            Capture => self.capture(it),
            Spread => self.spread(it),
            Hook | Labelled | RecordProcedure => self.labelled(it),
            SyntaxError => Err(self.syntax_error(it)?),
            Features => {
                let features = self.features().map(|it| Form::Symbol(it.into())).collect();
                Ok(self.constant_list(features, it.span))
            }
            LibraryDirectories => {
                let folders = self.files.folders().map(|it| it.join("."));
                let folders = folders.map(|it| Form::String(it.to_string_lossy().into())).collect();
                Ok(self.constant_list(folders, it.span))
            }
            Alias | Define | DefineValues | DefineRecordType | DefineSharedType | DefineSyntax
            | DefineMacro | Module => {
                Err(Problem::new(it.span, "a definition cannot stand where a value is needed"))
            }
            Import => Err(misplaced(it, "among definitions")),
            DefineLibrary => Err(misplaced(it, "at the top level")),
            Unquote | UnquoteSplicing => Err(misplaced(it, "inside `quasiquote`")),
            Unsyntax | UnsyntaxSplicing => Err(misplaced(it, "inside `quasisyntax`")),
            SyntaxCase => self.syntax_case(it),
            SyntaxTemplate | Quasisyntax => self.syntax_template(it),
            SyntaxRules => {
                let procedure = self.prelude_form("%rules-procedure", it.args, it.form);
                self.expression(&procedure)
            }
            Else | Arrow => Err(misplaced(it, "in a clause")),
        }
    }

    fn capture(&mut self, it: Special) -> Result<TermId> {
        let (name, body) = it.split()?;
        let outer = self.scopes.enter();
        let var = self.bind_variable(name)?;
        let body = self.body(body, it)?;
        self.scopes.leave(outer);
        Ok(self.core.push(Shape::Capture { var, body }, it.span))
    }

    fn spread(&mut self, it: Special) -> Result<TermId> {
        let (f, args @ [.., _, _]) = it.split()? else { return Err(it.malformed()) };
        let (callee, args) = (Callee::Term(self.expression(f)?), self.expressions(args)?);
        Ok(self.core.push(Shape::Apply { callee, args, spread: true, written: None }, it.span))
    }

    fn labelled(&mut self, it: Special) -> Result<TermId> {
        let (name, kind, lambda) = match (it.keyword, it.args) {
            (Keyword::Labelled, [label, lambda]) => {
                (Some(self.identifier(label)?.name), LambdaKind::Labelled, lambda)
            }
            (Keyword::Hook, [lambda]) => (None, LambdaKind::Hook, lambda),
            (Keyword::RecordProcedure, [lambda]) if self.linker.definition.is_some() => {
                return self.expression(lambda);
            }
            (Keyword::RecordProcedure, [lambda]) => (None, LambdaKind::Record, lambda),
            _ => return Err(it.malformed()),
        };
        let term = self.expression(lambda)?;
        let Shape::Lambda(procedure) = &mut self.core.terms[term].shape else {
            return Err(it.malformed());
        };
        (procedure.name, procedure.kind) = (name, kind);
        Ok(term)
    }

    fn syntax_error(&mut self, it: Special) -> Result<Problem> {
        let (message, irritants) = it.split()?;
        let Some(Form::String(message)) = message.literal() else { return Err(it.malformed()) };
        let mut message = message.to_string();
        for irritant in irritants {
            message += &format!(" {}", self.datum(irritant)?);
        }
        Ok(Problem::new(it.span, message))
    }
}

fn misplaced(it: Special, place: &str) -> Problem {
    Problem::new(it.span, format!("`{}` is allowed only {place}", it.keyword.name()))
}

fn cyclic(form: &Syntax) -> Problem {
    Problem::new(form.span, "a cyclic datum is allowed only inside `quote`")
}
