//! Runs `rules/clients/unseen.rs`: which claims survive `eval` and unknown macros.

use engine::datalog::ascent;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Affects, Atom, Exp, ExpId, Operator, Origin, VarId};
use syntax::source::Span;

use super::statements::{Statements, variables};
use crate::text::Text;

/// What code that the analysis cannot see may change.
#[derive(Default)]
pub struct Unseen {
    /// Nothing at all can be claimed.
    pub everything: bool,
    /// Unseen code can name any variable of the top level.
    pub top_level: bool,
    /// The outermost uses of unknown macros, sorted.
    forms: Vec<Span>,
    /// The variables that unseen code can name, and whether it is at all likely to assign each.
    named: FxHashMap<VarId, bool>,
    /// The expressions about which the graph may be wrong.
    affected: FxHashSet<ExpId>,
    /// The last statement, if the top level may go further than the graph has it.
    pub last: Option<ExpId>,
}

impl Unseen {
    pub fn of(m: &Text) -> Self {
        let (program, mut unseen) = (m.program, Unseen::default());
        for code in &program.unseen {
            match code.affects {
                Affects::Form => unseen.forms.push(code.span),
                Affects::Imports => {}
                Affects::TopLevel => unseen.top_level = true,
                Affects::Everything => unseen.everything = true,
            }
        }
        if (unseen.top_level || !unseen.forms.is_empty()) && !unseen.everything {
            unseen.forms = Span::outermost(unseen.forms);
            unseen.spread(m);
        }
        unseen
    }

    fn spread(&mut self, m: &Text) {
        let program = m.program;
        let Statements { of: statement, order } = Statements::of(program, &m.outline);
        let holders: FxHashSet<ExpId> = program
            .exps
            .iter()
            .filter(|&(e, _)| self.is_opaque(m, e))
            .map(|(e, _)| statement[e])
            .collect();

        let (mut mentions, mut named) = (Vec::new(), FxHashMap::default());
        for (e, node) in program.exps.iter() {
            // One `Declare` binds the variables of many statements, and gives them nothing.
            let bound =
                node.exp.binds().into_iter().filter(|_| !matches!(node.exp, Exp::Declare { .. }));
            for var in variables(&node.exp)
                .chain(bound)
                .filter(|&var| program.vars[var].origin != Origin::Library)
            {
                let is_top = m.outline.usage[var].owner.is_none();
                mentions.extend(is_top.then_some((statement[e], var)));
                let is_named = || program.written.unseen_names.contains(&program.vars[var].name);
                if program.vars[var].origin != Origin::User {
                    continue;
                }
                // `eval` seldom gets at a library's variable, and a macro seldom assigns a procedure.
                if is_top && self.top_level {
                    *named.entry(var).or_default() |=
                        program.written.top_level.contains(&program.vars[var].span);
                }
                if (is_top || holders.contains(&statement[e])) && is_named() {
                    *named.entry(var).or_default() |= m.outline.usage[var].known.is_none();
                }
            }
        }
        mentions.sort_unstable();
        mentions.dedup();
        let rules = ascent::ascent_run! {
            include_source!(client_rules::unseen::unseen);
            relation mentions(ExpId, VarId) = mentions;
            relation affected(ExpId) = holders.iter().map(|&e| (e,)).collect();
            relation exposed(VarId) = named.keys().map(|&var| (var,)).collect();
        };
        let affected: FxHashSet<ExpId> = rules.affected.into_iter().map(|(e,)| e).collect();
        self.affected =
            statement.iter().filter(|(_, it)| affected.contains(it)).map(|(e, _)| e).collect();
        self.last = order.last().copied();
        self.named = named;
    }

    pub fn can_name(&self, var: VarId) -> bool {
        self.named.contains_key(&var)
    }

    pub fn may_well_assign(&self, var: VarId) -> bool {
        self.named.get(&var) == Some(&true)
    }

    /// Whether it can name a variable that it is not likely to assign.
    pub fn has_long_shots(&self) -> bool {
        self.named.values().any(|&is_likely| !is_likely)
    }

    /// Whether `e` may not mean what it seems to.
    pub fn is_opaque(&self, m: &Text, e: ExpId) -> bool {
        let (program, node) = (m.program, &m.program.exps[e]);
        let builtin = match (node.written, &node.exp) {
            (Some(Operator::Builtin(name)), _) => Some(name),
            (Some(_), &Exp::Call { f: Atom::Var(f), .. }) => Some(program.vars[f].name),
            _ => None,
        };
        self.everything
            || node.span.is_within_any(&self.forms)
            || builtin.is_some_and(|name| program.written.unseen_definitions.contains(&name))
    }

    /// Whether the graph may be wrong about `e`.
    pub fn affects(&self, e: ExpId) -> bool {
        self.everything || self.affected.contains(&e)
    }
}
