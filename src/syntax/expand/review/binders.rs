//! Skimming the core forms and bodies: which parts are expressions, and what is bound in them.

use super::Place;
use super::branches::Branch;
use super::counts::{Counts, clause};
use super::skim::{Import, Meaning, Skim};
use crate::expand::keyword::Keyword;
use crate::expand::object::Syntax;
use crate::limits::deeper;
use crate::program::Name;

const VARIABLE: Meaning = Meaning::Value(None);

/// The elements of a list, without any tail. A pattern variable has none.
pub fn parts(form: &Syntax) -> &[Syntax] {
    form.dotted().map_or(&[], |it| it.0)
}

impl Skim<'_> {
    pub fn special(&mut self, keyword: Keyword, form: &Syntax, operands: &[Syntax]) {
        use Keyword::*;
        match (keyword, operands) {
            (If, [test, arms @ ..]) => {
                self.operand(test);
                arms.iter().for_each(|it| self.expression(it));
            }
            (And | Or, _) => self.expressions(operands),
            (When | Unless, [test, body @ ..]) => {
                self.operand(test);
                self.body(body);
            }
            (Begin, _) => self.body(operands),
            (Set, [target, value @ ..]) => {
                self.assign(target);
                self.expressions(value);
            }
            (Lambda, [formals, body @ ..]) => self.procedure(formals, body),
            (CaseLambda, _) => {
                for (formals, body) in operands.iter().filter_map(|it| parts(it).split_first()) {
                    self.procedure(formals, body);
                }
            }
            (Let, [name, bindings, body @ ..]) if self.is_loop(name, bindings) => {
                let counts = bindings.list().filter(|it| it.iter().all(|it| !self.is_ellipsis(it)));
                let counts = counts.map(|it| clause(it.len(), false));
                parts(bindings).iter().for_each(|it| self.inits(it));
                self.bind(name, Meaning::Value(counts.map(|it| Counts(vec![it]))));
                parts(bindings).iter().for_each(|it| self.bind_left(it));
                self.body(body);
            }
            (Let | LetValues | LetSyntax | SplicingLetSyntax, [bindings, body @ ..]) => {
                self.bindings(keyword, bindings, false);
                self.body(body);
            }
            (Letrec | LetrecStar | LetrecSyntax | SplicingLetrecSyntax, [bindings, body @ ..]) => {
                self.bindings(keyword, bindings, true);
                self.body(body);
            }
            (LetStar | LetStarValues, [bindings, body @ ..]) => self.in_turn(bindings, body),
            (Do, [variables, exit, commands @ ..]) => {
                let variables = parts(variables);
                variables.iter().filter_map(|it| parts(it).get(1)).for_each(|it| self.operand(it));
                variables.iter().for_each(|it| self.bind_left(it));
                variables.iter().filter_map(|it| parts(it).get(2)).for_each(|it| self.operand(it));
                self.expressions(parts(exit));
                self.body(commands);
            }
            (Cond, _) => self.clauses(operands, true),
            (Case, [key, clauses @ ..]) => {
                self.operand(key);
                self.clauses(clauses, false);
            }
            (Quasiquote, [template]) => {
                self.escapes(template, [Quasiquote, Unquote, UnquoteSplicing], 0)
            }
            (Quote, _) => {
                self.pass_over(operands);
                self.mention_data(operands);
            }
            (CondExpand, _) => {
                for branch in Branch::others(form, None) {
                    self.inside(&branch.clause, |this| this.branch(&branch));
                }
            }
            (SyntaxRules | SyntaxCase | SyntaxTemplate | Quasisyntax, _) => {
                self.macro_form(keyword, operands)
            }
            _ => self.pass_over(operands),
        }
    }

    /// The built-in macros whose operands are mostly expressions.
    pub fn builtin_macro(&mut self, name: Name, operands: &[Syntax]) {
        match (self.expander.text(name), operands) {
            ("assert" | "assume" | "delay" | "delay-force" | "time", _) => {
                self.expressions(operands)
            }
            ("parameterize", [bindings, body @ ..]) => {
                parts(bindings).iter().for_each(|it| self.expressions(parts(it)));
                self.body(body);
            }
            ("guard", [handler, body @ ..]) => {
                self.within(|this| this.body(body));
                if let [variable, clauses @ ..] = parts(handler) {
                    self.bind(variable, VARIABLE);
                    self.clauses(clauses, true);
                }
            }
            ("receive", [formals, value, body @ ..]) => {
                self.operand(value);
                self.procedure(formals, body);
            }
            ("with-syntax", [bindings, body @ ..]) if !self.is_template() => {
                parts(bindings).iter().for_each(|it| self.inits(it));
                for pattern in parts(bindings).iter().filter_map(|it| parts(it).first()) {
                    self.bind_all(pattern, &Meaning::Pattern);
                }
                self.body(body);
            }
            ("identifier-syntax", [template]) => self.template(template),
            _ => self.pass_over(operands),
        }
    }

    /// Whether a `let` that starts with these is a named one.
    fn is_loop(&self, name: &Syntax, bindings: &Syntax) -> bool {
        let is_binding = |it: &Syntax| it.list().is_some() || self.is_ellipsis(it);
        name.ident().is_some()
            && (!self.is_pattern(name)
                || bindings.list().is_some_and(|it| it.iter().all(is_binding)))
    }

    fn procedure(&mut self, formals: &Syntax, body: &[Syntax]) {
        self.within(|this| {
            this.bind_all(formals, &VARIABLE);
            this.body(body);
        });
    }

    fn inits(&mut self, binding: &Syntax) {
        self.expressions(parts(binding).get(1..).unwrap_or_default());
    }

    fn bind_left(&mut self, binding: &Syntax) {
        self.bind_all(parts(binding).first().unwrap_or(binding), &VARIABLE);
    }

    fn bindings(&mut self, keyword: Keyword, bindings: &Syntax, are_recursive: bool) {
        let are_macros = keyword.name().ends_with("syntax");
        let each = parts(bindings);
        if !are_recursive {
            each.iter().for_each(|it| self.right_side(it, are_macros));
        }
        for binding in each {
            match parts(binding) {
                [name, _] if are_macros => self.bind(name, Meaning::Opaque),
                [name, value] if name.ident().is_some() => self.bind(name, self.value(value)),
                _ => self.bind_left(binding),
            }
        }
        if are_recursive {
            each.iter().for_each(|it| self.right_side(it, are_macros));
        }
    }

    fn right_side(&mut self, binding: &Syntax, is_macro: bool) {
        match parts(binding) {
            [_, transformer] if is_macro => self.transformer(transformer),
            _ => self.inits(binding),
        }
    }

    fn in_turn(&mut self, bindings: &Syntax, body: &[Syntax]) {
        for binding in parts(bindings) {
            self.inits(binding);
            self.bind_left(binding);
        }
        self.body(body);
    }

    /// What a variable means that is bound to `init`.
    fn value(&self, init: &Syntax) -> Meaning {
        Meaning::Value(match init.head().map(|it| self.meaning(it)) {
            Some(Meaning::Keyword(keyword)) => self.counts_of_procedure(keyword, init),
            _ => None,
        })
    }

    fn clauses(&mut self, clauses: &[Syntax], have_tests: bool) {
        for (test, body) in clauses.iter().filter_map(|it| parts(it).split_first()) {
            if have_tests && self.expander.spelling(test) != Some("else") {
                self.operand(test);
            }
            match body {
                [arrow, receiver] if self.expander.spelling(arrow) == Some("=>") => {
                    self.operand(receiver)
                }
                _ => self.within(|this| this.body(body)),
            }
        }
    }

    /// Binds what `forms` define in this scope, and then reads them.
    pub fn body(&mut self, forms: &[Syntax]) {
        forms.iter().for_each(|it| self.declare(it));
        self.statements(forms);
    }

    fn head(&self, form: &Syntax) -> Option<Meaning> {
        form.head().map(|it| self.meaning(it))
    }

    fn declare(&mut self, form: &Syntax) {
        use Keyword::*;
        let ([head, operands @ ..], Some(meaning), true) =
            (parts(form), self.head(form), self.spend(1))
        else {
            return;
        };
        match (meaning, operands) {
            _ if self.is_ellipsis(form) => self.bind_mentioned(form),
            (Meaning::Keyword(Begin), _) => {
                deeper(|| operands.iter().for_each(|it| self.declare(it)))
            }
            (Meaning::Keyword(Define), [header, value @ ..]) => match (header.dotted(), value) {
                (None, [value]) => self.bind(header, self.value(value)),
                (Some(([name, params @ ..], rest)), _) if name.ident().is_some() => {
                    let formals = header.with_list(params.to_vec(), rest.cloned());
                    self.bind(name, Meaning::Value(self.counts_of_formals(&formals)));
                }
                _ => self.bind_all(header, &VARIABLE),
            },
            (Meaning::Keyword(DefineValues), [formals, ..]) => self.bind_all(formals, &VARIABLE),
            (Meaning::Keyword(DefineSyntax | DefineMacro), [header, ..]) => {
                self.bind(parts(header).first().unwrap_or(header), Meaning::Opaque);
            }
            (Meaning::Keyword(DefineRecordType), _) => {
                operands.iter().for_each(|it| self.bind_all(it, &VARIABLE));
            }
            (Meaning::Keyword(CondExpand | SplicingLetSyntax | SplicingLetrecSyntax), _) => {
                let (defined, imports) = self.expander.defined_in(form);
                self.context.is_open |= imports;
                defined.into_iter().for_each(|it| self.bind(it, Meaning::Opaque));
            }
            (Meaning::Keyword(Import), _) => {
                self.imports.extend(operands.iter().cloned().map(super::skim::Import::Set))
            }
            (Meaning::Keyword(Include | IncludeCi | Load | Module | Alias), _) => {
                self.context.is_open = true
            }
            (Meaning::Builtin(_) | Meaning::Opaque | Meaning::Unbound, _) => {
                // A macro defines the names that it is given, and one for definitions may derive more.
                let is_definer = self.expander.spelling(head).is_some_and(|it| it.contains("def"));
                self.context.is_open |= is_definer && !self.is_by_rules(head);
                if is_definer || self.is_by_rules(head) {
                    operands.iter().for_each(|it| self.bind_mentioned(it));
                }
            }
            _ => {}
        }
    }

    fn statements(&mut self, forms: &[Syntax]) {
        use Keyword::*;
        let is_result = self.context.is_result;
        for (index, form) in forms.iter().enumerate() {
            self.context.is_result = is_result && index + 1 == forms.len();
            if let Some(Meaning::Keyword(_)) = self.head(form) {
                self.mention_all(&parts(form)[0]);
            }
            match (self.head(form), parts(form)) {
                (Some(Meaning::Keyword(Begin)), [_, inner @ ..]) => {
                    self.within(|this| this.statements(inner))
                }
                (Some(Meaning::Keyword(Define)), [_, header, body @ ..])
                    if header.dotted().is_some() =>
                {
                    self.inside(form, |this| {
                        let (items, rest) = header.dotted().unwrap_or_default();
                        let params = items.iter().skip(usize::from(header.head().is_some()));
                        params.chain(rest).for_each(|it| this.bind_all(it, &VARIABLE));
                        this.context.is_result = false;
                        this.body(body);
                    });
                }
                (Some(Meaning::Keyword(Define | DefineValues)), [_, _, value @ ..]) => {
                    self.expressions(value)
                }
                (Some(Meaning::Keyword(DefineSyntax)), [_, name, transformer])
                    if name.ident().is_some() =>
                {
                    self.transformer(transformer);
                }
                _ => self.expression(form),
            }
        }
        self.context.is_result = is_result;
    }

    /// A branch that the program does not take, with what those that go with it import.
    pub fn other_branch(&mut self, branch: &Branch) {
        let expander = self.expander;
        self.context.place = Place::Branch;
        let importers = expander.review.elsewhere.get(&self.env.top).map(|it| &it.importers[..]);
        self.spend(importers.map_or(0, <[_]>::len));
        for other in
            importers.unwrap_or_default().iter().filter(|it| expander.go_together(branch, it))
        {
            self.declarations(other.forms(), &mut Vec::new());
        }
        self.branch(branch);
    }

    fn branch(&mut self, branch: &Branch) {
        let expander = self.expander;
        self.is_branch = true;
        self.mention_branch(branch);
        self.context.is_foreign |= !expander.is_portable(branch, self.env);
        let features = branch.requirement().into_iter().flat_map(|it| expander.features_in(it));
        let srfis = features.filter_map(|it| it.strip_prefix("srfi-"));
        self.imports.extend(srfis.map(|it| Import::Library(vec!["srfi".into(), it.into()])));
        if !branch.is_declaration {
            return self.branch_body(branch.forms());
        }
        let mut body = Vec::new();
        let choices = self.declarations(branch.forms(), &mut body);
        for choice in &choices {
            let (defined, imports) = expander.defined_in(choice);
            defined.into_iter().for_each(|it| self.bind(it, Meaning::Opaque));
            self.context.is_open |= imports;
        }
        self.branch_body(&body);
        for inner in choices.iter().flat_map(|it| Branch::others(it, None)) {
            self.within(|this| this.branch(&Branch { is_declaration: true, ..inner }));
        }
    }

    fn branch_body(&mut self, forms: &[Syntax]) {
        let is_outermost = self.live.len() == self.context.echoes;
        forms.iter().for_each(|it| self.declare(it));
        if self.context.is_foreign && is_outermost {
            self.context.echoes = self.live.len();
        }
        self.statements(forms);
    }

    /// Takes in the imports among a library's declarations, and sorts out its `body` and its choices.
    fn declarations(&mut self, forms: &[Syntax], body: &mut Vec<Syntax>) -> Vec<Syntax> {
        let mut choices = Vec::new();
        for form in forms {
            match self.expander.tagged(form) {
                Some(("import", sets)) => {
                    self.imports.extend(sets.iter().cloned().map(Import::Set))
                }
                Some(("begin", forms)) => body.extend_from_slice(forms),
                Some(("cond-expand", _)) => choices.push(form.clone()),
                Some(("export", _)) => {}
                _ => self.context.is_open = true,
            }
        }
        choices
    }
}
