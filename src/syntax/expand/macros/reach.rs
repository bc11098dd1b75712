//! Which identifiers of a macro's templates a use can turn into the target of a `set!`.

use rustc_hash::FxHashSet;

use super::template::{Part, Template};
use super::{Macro, Transformer};
use crate::expand::exposure::Reach;
use crate::expand::keyword::Keyword;
use crate::expand::meaning::{Binding, Env, MacroId};
use crate::expand::{Expander, Result};
use crate::limits::deeper;

struct Walk<'w> {
    expander: &'w mut Expander,
    env: Env,
    assigners: &'w FxHashSet<MacroId>,
    reach: Reach,
}

impl Expander {
    /// `assigners` are the macros that are known to assign their operands.
    pub(in crate::expand) fn reach_of_rules(
        &mut self,
        definition: &Macro,
        assigners: &FxHashSet<MacroId>,
    ) -> Result<Reach> {
        let mut walk =
            Walk { expander: self, env: definition.env, assigners, reach: Reach::default() };
        if let Transformer::Rules(rules) = &definition.transformer {
            for template in rules.rules.iter().filter_map(|rule| rule.template.as_ref().ok()) {
                walk.template(template, false, 0)?;
            }
        }
        Ok(walk.reach)
    }
}

impl Walk<'_> {
    fn meaning(&mut self, template: &Template) -> Option<Binding> {
        let ident =
            template.source.ident().filter(|_| matches!(template.part, Part::Inserted(_)))?;
        Some(self.expander.peek_in(ident, self.env))
    }

    /// Its outermost `layers` of lists are clauses or bindings, and not forms with an operator.
    fn template(&mut self, template: &Template, is_exposed: bool, layers: u8) -> Result<()> {
        self.expander.charge(1, template.source.span)?;
        let (elements, tail) = match &template.part {
            Part::List(elements, tail) => (elements, tail.as_deref()),
            Part::Vector(elements) => (elements, None),
            Part::Slot(_) => {
                self.reach.assigns_operands |= is_exposed;
                return Ok(());
            }
            Part::Inserted(_) | Part::Verbatim => {
                let meaning = self.meaning(template);
                self.reach.named.extend(meaning);
                self.reach.assignable.extend(meaning.filter(|_| is_exposed));
                return Ok(());
            }
        };
        let operator = elements.first().map(|it| &it.template).filter(|_| layers == 0);
        let meaning = operator.and_then(|it| self.meaning(it));
        // The user can pass `set!` as an operator, or a macro that takes its operands apart.
        let exposes = match meaning {
            Some(Binding::Macro(id)) => self.assigners.contains(&id),
            Some(
                Binding::Missing(_) | Binding::Keyword(Keyword::SyntaxRules | Keyword::SyntaxCase),
            ) => true,
            _ => operator.is_some_and(|it| matches!(it.part, Part::Slot(_))),
        };
        let is_named =
            elements.get(1).is_some_and(|it| matches!(it.template.part, Part::Inserted(_)));
        for (index, part) in elements.iter().map(|it| &it.template).chain(tail).enumerate() {
            use Keyword::*;
            let keyword =
                if let Some(Binding::Keyword(keyword)) = meaning { Some(keyword) } else { None };
            let inner = match (keyword, index) {
                (Some(Cond | CaseLambda), _)
                | (Some(Case), 2..)
                | (Some(Lambda | Define), 1)
                | (Some(Do), 2) => 1,
                (Some(Let | LetStar | Letrec | LetrecStar | LetValues | LetStarValues | Do), 1) => {
                    2
                }
                (Some(Let), 2) if is_named => 2,
                _ => layers.saturating_sub(1),
            };
            let is_exposed =
                is_exposed || (exposes && index > 0) || (keyword, index) == (Some(Set), 1);
            deeper(|| self.template(part, is_exposed, inner))?;
        }
        Ok(())
    }
}
