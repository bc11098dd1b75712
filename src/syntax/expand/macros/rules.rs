//! `syntax-rules`. A fault in a rule counts only when a use needs that rule.

use rustc_hash::FxHashSet;

use super::compiler::Compiler;
use super::pattern::Pattern;
use super::template::Template;
use crate::error::Problem;
use crate::expand::keyword::Keyword;
use crate::expand::meaning::{Env, Ident};
use crate::expand::object::Syntax;
use crate::expand::special::Special;
use crate::expand::{Expander, Result};
use crate::index::Kind;

#[derive(Default)]
pub struct Rules {
    pub rules: Vec<Rule>,
    /// The first fault that left a rule out.
    fault: Option<Problem>,
}

pub struct Rule {
    pattern: Pattern,
    pub template: Result<Template>,
    /// The number of pattern variables, and of the cursors that ellipses move over them.
    slots: usize,
    /// The identifiers that the template inserts.
    pub inserted: Vec<Ident>,
}

impl Compiler<'_> {
    fn rule(mut self, it: Special, spec: &Syntax) -> Result<Rule> {
        let [pattern, template] = it.list(spec)? else { return Err(it.malformed_at(spec)) };
        let Some(([keyword, operands @ ..], tail)) = pattern.dotted() else {
            return Err(Problem::new(pattern.span, "a rule's pattern must be a non-empty list"));
        };
        self.expander.note_data(keyword);
        let mut pattern = self.sequence_pattern(operands, tail, 0)?;
        for name in self.binders.values() {
            self.expander.mention_placed(name, name.span, Kind::PatternVariable);
            self.expander.confine(name, spec.span);
        }
        pattern.before.insert(0, Pattern::Anything);
        let template = match self.template(template, &mut Vec::new(), false) {
            Err(problem) if self.expander.budget.is_fatal => return Err(problem),
            template => template,
        };
        let mut inserted: Vec<_> = self.inserted.into_iter().collect();
        inserted.sort_unstable_by_key(|&(_, index)| index);
        let inserted = inserted.into_iter().map(|(ident, _)| ident).collect();
        Ok(Rule {
            pattern: Pattern::List(Box::new(pattern)),
            template,
            slots: self.slots,
            inserted,
        })
    }
}

impl Expander {
    pub(super) fn literals(&mut self, it: Special, list: &Syntax) -> Result<FxHashSet<Ident>> {
        let literals = it.list(list)?;
        self.charge(literals.len(), it.span)?;
        literals.iter().map(|literal| self.identifier(literal)).collect()
    }

    pub(super) fn syntax_rules(&mut self, form: &Syntax) -> Result<Rules> {
        let mut rules = Rules::default();
        let outcome = self.compile_rules(form, &mut rules);
        match outcome {
            Err(problem) if self.budget.is_fatal => return Err(problem),
            outcome => rules.fault = rules.fault.or(outcome.err()),
        }
        Ok(rules)
    }

    fn compile_rules(&mut self, form: &Syntax, rules: &mut Rules) -> Result<()> {
        let it = Special::new(Keyword::SyntaxRules, form)?;
        let ellipsis = it.args.first().and_then(Syntax::ident);
        let [literals, specs @ ..] = &it.args[usize::from(ellipsis.is_some())..] else {
            return Err(it.malformed());
        };
        let literals = self.literals(it, literals)?;
        for spec in specs {
            match Compiler::new(self, ellipsis, &literals).rule(it, spec) {
                Ok(rule) => rules.rules.push(rule),
                Err(problem) if self.budget.is_fatal => return Err(problem),
                Err(problem) => _ = rules.fault.get_or_insert(problem),
            }
        }
        Ok(())
    }

    /// Rewrites `form` by the first rule that matches it.
    pub(super) fn apply_rules(&mut self, rules: &Rules, env: Env, form: &Syntax) -> Result<Syntax> {
        let mut matches = Vec::new();
        for rule in &rules.rules {
            matches.clear();
            if self.matches(&rule.pattern, form, env, &mut matches)? {
                let template = rule.template.as_ref().map_err(Problem::clone)?;
                return self.instantiate(
                    (template, &rule.inserted, rule.slots),
                    &matches,
                    env,
                    form,
                );
            }
        }
        let name = form.head().map_or("", |head| self.text(head.name));
        let message = format!("no rule of the macro `{name}` matches this use");
        Err(rules.fault.clone().unwrap_or_else(|| Problem::new(form.span, message)))
    }
}
