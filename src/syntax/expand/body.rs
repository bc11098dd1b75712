//! Bodies and top levels. A first pass finds the definitions; a second expands what they define.

use super::keyword::Keyword;
use super::meaning::{Binding, Env, SpliceId};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::datum::Form;
use crate::program::{Name, Origin, VarId};
use crate::source::Span;
use crate::term::{Item, TermId};

/// A definition or expression that the first pass has found.
#[derive(Clone)]
pub struct Pending {
    pub target: Target,
    pub init: Init,
    pub env: Env,
    pub time: u32,
    /// Its place among those of one scan.
    pub serial: usize,
}

#[derive(Clone, Copy)]
pub enum Target {
    Nothing,
    Define(VarId),
    /// A second definition is an assignment.
    Redefine(VarId, Span),
}

#[derive(Clone)]
pub enum Init {
    Expression(Syntax),
    /// The values of the expression that the formals receive, as a chain of pairs.
    Values {
        formals: Syntax,
        expression: Syntax,
    },
    /// A term that holds none of the user's code, and the variable of the body that it mentions.
    Term(TermId, Option<VarId>),
    /// An open-coded built-in, as a value.
    Primitive(Name),
}

/// The forms that are left to scan, last first.
pub type Work = Vec<(Syntax, Option<SpliceId>)>;

/// The outcome of the first pass.
#[derive(Default)]
pub struct Scanned {
    pub pending: Vec<Pending>,
    ends_in_expression: bool,
    /// The expressions that end its modules.
    pub postponed: Vec<Pending>,
}

impl Scanned {
    pub fn end_of_definitions(&self) -> usize {
        let is_definition = |it: &Pending| !matches!(it.target, Target::Nothing);
        self.pending.iter().rposition(is_definition).map_or(0, |last| last + 1)
    }
}

impl Expander {
    /// The body of `it`, which should not be empty.
    pub(super) fn body(&mut self, forms: &[Syntax], it: Special) -> Result<TermId> {
        if forms.is_empty() {
            self.tolerate("the body is empty, so its value is unspecified", it.span)?;
        }
        self.optional_body(forms, it.span)
    }

    pub(super) fn optional_body(&mut self, forms: &[Syntax], span: Span) -> Result<TermId> {
        let outer = self.scopes.enter();
        self.note_extent(
            forms.is_empty().then_some(Span { start: span.end.saturating_sub(1), ..span }),
        );
        let scanned = self.scan(forms)?;
        self.skim_locals();
        let (items, result) = self.finish(scanned, span)?;
        self.scopes.leave(outer);
        Ok(self.with_items(items, result.init, span))
    }

    /// Binds what `forms` define in the innermost scope.
    pub(super) fn scan(&mut self, forms: &[Syntax]) -> Result<Scanned> {
        let mut scanned = Scanned::default();
        self.scan_into(forms, &mut scanned)?;
        let at = scanned.end_of_definitions();
        scanned.pending.splice(at..at, std::mem::take(&mut scanned.postponed));
        Ok(scanned)
    }

    pub(super) fn scan_into(&mut self, forms: &[Syntax], scanned: &mut Scanned) -> Result<()> {
        let env = self.scopes.env;
        let mut work = Work::new();
        self.schedule(forms.to_vec(), &mut work);
        while let Some((form, splice)) = work.pop() {
            self.charge(1, form.span)?;
            if env.depth == 0 && !self.scopes.in_builtin() {
                self.clock += 1;
                self.scopes.time = self.clock;
            }
            self.scopes.env.splice = splice;
            let scan = |this: &mut Self| this.scan_form(form.clone(), &mut work, scanned);
            if self.attempt(&form, scan)?.is_none() {
                self.watch_statement(form.span, work.is_empty());
                let failure = Init::Term(self.failure(form.span), None);
                self.defer(Target::Nothing, failure, scanned);
                scanned.ends_in_expression = true;
            }
        }
        self.scopes.env = env;
        Ok(())
    }

    /// Puts `forms` first among the work.
    pub(super) fn schedule(&self, forms: Vec<Syntax>, work: &mut Work) {
        work.extend(forms.into_iter().rev().map(|form| (form, self.scopes.env.splice)));
    }

    fn scan_form(&mut self, form: Syntax, work: &mut Work, out: &mut Scanned) -> Result<()> {
        let (form, head) = self.expand_head(form)?;
        out.ends_in_expression = match head {
            Some(Binding::Keyword(keyword)) => {
                !self.definition(Special::new(keyword, &form)?, work, out)?
            }
            Some(Binding::Unbound(_) | Binding::Missing(_))
                if self.scopes.env.depth == 0 && self.is_r6rs_library(&form) =>
            {
                self.define_library(Special::new(Keyword::DefineLibrary, &form)?)?;
                false
            }
            _ => true,
        };
        if out.ends_in_expression {
            if let (Some(Binding::Missing(_) | Binding::Opaque), 0) = (head, self.scopes.env.depth)
            {
                self.scopes.top().is_open = true;
            }
            if !matches!(
                head,
                Some(Binding::Var(..) | Binding::Builtin { .. } | Binding::Keyword(_))
            ) {
                self.watch_statement(form.span, work.is_empty());
                self.intent.statements.insert(form.span);
            }
            self.defer(Target::Nothing, Init::Expression(form), out);
        }
        Ok(())
    }

    /// Takes `it` in, unless it is an expression. Forms that it stands for go back to `work`.
    fn definition(&mut self, it: Special, work: &mut Work, out: &mut Scanned) -> Result<bool> {
        use Keyword::*;
        let at_top = self.scopes.env.depth == 0;
        let names_a_file =
            matches!(it.args, [path] if matches!(path.literal(), Some(Form::String(_))));
        match it.keyword {
            Begin | Include | IncludeCi | CondExpand | Remark | Load
                if it.keyword != Load || (at_top && names_a_file) =>
            {
                let forms = self.spliced(it)?;
                self.schedule(forms, work);
            }
            SplicingLetSyntax | SplicingLetrecSyntax => self.splice_macros(it, work)?,
            Define => self.define(it, out)?,
            DefineValues => self.define_values(it, out)?,
            DefineRecordType => self.define_record_type(it, None, out)?,
            DefineSharedType => self.define_shared_type(it, out)?,
            DefineSyntax | DefineMacro => self.define_syntax(it)?,
            Module => self.module(it, out)?,
            Alias => self.alias(it)?,
            Import if at_top || !self.unknowns.is_guessing => self.import(it)?,
            DefineLibrary if at_top => self.define_library(it)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    pub(super) fn defer(&mut self, target: Target, init: Init, out: &mut Scanned) {
        let (env, time) = (self.scopes.env, self.scopes.time);
        let pending = Pending { target, init, env, time, serial: out.pending.len() };
        match target {
            _ if env.depth > 0 => {}
            Target::Define(var) => {
                if self.scopes.in_builtin() {
                    self.core.vars[var].origin = Origin::Library;
                }
                self.definitions.variables.insert(var, pending.clone());
                if !self.scopes.in_builtin() {
                    self.stage.replay.add(&pending);
                }
            }
            _ if self.scopes.in_builtin() => {
                self.definitions.effects.entry(env.top).or_default().push(pending.clone());
            }
            _ => self.stage.replay.add(&pending),
        }
        out.pending.push(pending);
    }

    /// The second pass: a body's items, and the one that gives its value.
    pub(super) fn finish(&mut self, scanned: Scanned, span: Span) -> Result<(Vec<Item>, Item)> {
        let mut items = self.items(scanned.pending)?;
        let last = items.pop_if(|_| scanned.ends_in_expression);
        let nothing = || Item { var: None, init: self.unspecified(span), uses: Vec::new() };
        Ok((items, last.unwrap_or_else(nothing)))
    }

    pub(super) fn items(&mut self, pending: Vec<Pending>) -> Result<Vec<Item>> {
        let (mut items, mut capturing) = (Vec::new(), Vec::new());
        for pending in pending {
            let mentions = self.reentry.mentions;
            items.push(self.item(pending)?);
            capturing.extend((self.reentry.mentions > mentions).then_some(items.len() - 1));
        }
        // A top level is seen to as a whole, with its libraries.
        if self.scopes.env.depth > 0 {
            self.allow_reentry(&mut items, capturing);
        }
        Ok(items)
    }

    pub(super) fn item(
        &mut self,
        Pending { target, init, env, time, .. }: Pending,
    ) -> Result<Item> {
        let outside = std::mem::replace(&mut self.scopes.env, env).splice;
        self.scopes.time = time;
        self.scopes.take_uses();
        let (types, runs) = (self.reentry.types.len(), self.editable.runs);
        let (init, mentioned) = match init {
            Init::Expression(form) => (self.expression(&form)?, None),
            Init::Values { formals, expression } => {
                (self.chained_values(&formals, &expression)?, None)
            }
            Init::Term(term, mentioned) => (term, mentioned),
            Init::Primitive(name) => (self.primitive_as_value(name)?, None),
        };
        mentioned.into_iter().for_each(|var| self.refer(var, env.depth));
        let mut uses = self.scopes.take_uses();
        self.scopes.env.splice = outside;
        let item = match target {
            Target::Nothing => Item { var: None, init, uses },
            Target::Define(var) => {
                self.name_procedure(init, var);
                self.editable.with_code.extend((self.editable.runs != runs).then_some(var));
                Item { var: Some(var), init, uses }
            }
            Target::Redefine(var, span) => {
                self.refer(var, env.depth);
                uses.push(var);
                Item { var: None, init: self.assignment(var, init, span), uses }
            }
        };
        if env.depth == 0 {
            self.reentry.note_types(types, init, item.init);
        }
        Ok(item)
    }
}
