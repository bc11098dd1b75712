//! What the clients' rules call `m!()`: the machine's tables, and questions about a configuration.

use std::ops::{Deref, DerefMut};

use domain::{Conf, Domain, Set, Val, Vals};
use engine::graph::Graph;
use rustc_hash::FxHashMap;
use syntax::ids::IdVec;
use syntax::program::{Atom, Exp, ExpId, LambdaId, LambdaKind, Program, VarId};
use syntax::signature::{Kinds, Transfer};

use crate::text::Text;

/// A procedure, or the top level. A built-in one is another routine for each of the user's calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Routine {
    pub lambda: Option<LambdaId>,
    pub site: Option<ExpId>,
}

impl Routine {
    pub fn is_users(self) -> bool {
        self.site.is_none()
    }

    /// Whether it is unknown code or a hook, which work for no call of them.
    pub fn is_detached(self, m: &Domain<'_>) -> bool {
        self.lambda.is_some_and(|it| {
            Some(it) == m.on_unknown || m.program.lambdas[it].kind == LambdaKind::Hook
        })
    }

    /// Whether it is a built-in procedure such as `vector-fill!`.
    pub fn is_mutator(self, program: &Program) -> bool {
        let lambda = self.lambda.map(|lambda| &program.lambdas[lambda]);
        let name = lambda.filter(|it| it.kind == LambdaKind::Builtin).and_then(|it| it.name);
        let name = name.map_or("", |name| program.names.resolve(&name));
        name.ends_with('!') && !name.starts_with('%')
    }
}

pub struct View<'a, 'p> {
    domain: &'a mut Domain<'p>,
    graph: &'a Graph,
    points: IdVec<Conf, Conf>,
    /// Whether an expression has a configuration.
    pub reached: IdVec<ExpId, bool>,
    pub text: Text<'p>,
    /// Memos for `sites.rs`.
    pub node_of: FxHashMap<Val, Option<Val>>,
    pub nodes_of: FxHashMap<Set, Vals>,
}

impl<'a, 'p> View<'a, 'p> {
    pub fn new(domain: &'a mut Domain<'p>, graph: &'a Graph) -> Self {
        let program = domain.program;
        let text = Text::new(program, domain.outline.clone());
        let (points, node_of, nodes_of) = (points(domain), Default::default(), Default::default());
        let mut reached: IdVec<ExpId, bool> = program.exps.iter().map(|_| false).collect();
        domain.confs.ids().for_each(|c| reached[domain.confs[c].exp] = true);
        View { domain, graph, points, reached, text, node_of, nodes_of }
    }

    /// The values of an atom at `c`, with what the finished heap has behind its references.
    pub fn resolved(&mut self, c: Conf, atom: Atom) -> Vals {
        self.graph.resolve(&self.domain.values(c, atom))
    }

    /// The configuration that stands for all those at `c`'s expression in its routine.
    pub fn point(&self, c: Conf) -> Conf {
        self.points[c]
    }

    /// The routine that `c` is in.
    pub fn routine(&self, c: Conf) -> Routine {
        let conf = &self.confs[c];
        Routine { lambda: self.outline.owner[conf.exp], site: self.times[conf.time].site }
    }

    /// The user's expression that `c` is at, or works for.
    pub fn blame(&self, c: Conf) -> ExpId {
        self.on_behalf_of(self.confs[c].exp, self.confs[c].time)
    }

    pub fn is_users(&self, c: Conf) -> bool {
        self.routine(c).is_users()
    }

    /// Whether an ε edge to `c` enters a procedure.
    pub fn is_entry(&self, c: Conf) -> bool {
        self.outline.is_body[self.confs[c].exp]
    }

    /// Whether `c` enters a handler as a failure does.
    pub fn handles_failure(&self, c: Conf) -> bool {
        let exp = self.confs[c].exp;
        let clause = self.outline.owner[exp].and_then(|it| self.program.lambdas[it].on_failure());
        clause.is_some_and(|clause| clause.body == exp)
    }

    pub fn is_tail(&self, c: Conf) -> bool {
        self.text.waiting[self.confs[c].exp].is_none()
    }

    /// Whether `c` applies a procedure or a primitive.
    pub fn is_call(&self, c: Conf) -> bool {
        matches!(self.exp(c), Some(Exp::Call { .. } | Exp::Prim { .. }))
    }

    /// What runs after the `let` or the primitive at `c`, in the user's code.
    pub fn sequel(&self, c: Conf) -> Option<ExpId> {
        let (&Exp::Let { body, .. } | &Exp::Prim { body, .. }) = self.exp(c)? else { return None };
        self.is_users(c).then_some(body)
    }

    /// The subexpressions of `e`, and the bodies of the procedures that it names.
    pub fn leads_to(&self, e: ExpId) -> impl Iterator<Item = ExpId> {
        let exp = &self.program.exps[e].exp;
        let named = exp.atoms().into_iter().filter_map(|atom| match atom {
            Atom::Lambda(lambda) => Some(lambda),
            Atom::Var(var) => self.outline.usage[var].known,
            Atom::Const(_) => None,
        });
        let clauses = named.flat_map(|lambda| &self.program.lambdas[lambda].clauses);
        clauses.map(|clause| clause.body).chain(exp.children())
    }

    pub fn is_written(&self, e: ExpId) -> bool {
        self.text.is_written(e)
    }

    fn transfer(&self, c: Conf) -> Option<Transfer> {
        self.primitive(c).map(|p| p.signature.transfer)
    }

    /// Whether `c` is an `exit`, or an error that nothing catches.
    pub fn ends_run(&self, c: Conf) -> bool {
        matches!(self.transfer(c), Some(Transfer::Scalar(Kinds::NONE)))
    }

    pub fn reads_field(&self, c: Conf) -> bool {
        matches!(self.transfer(c), Some(Transfer::Get(..)))
    }

    /// Whether `c` gives something to unknown code.
    pub fn hands_over(&self, c: Conf) -> bool {
        matches!(self.transfer(c), Some(Transfer::Escape))
    }

    /// Whether `c` may be a built-in procedure that fills the vector which it is making. The library
    /// changes its own objects, such as promises and tables, with `%slot-set!`.
    pub fn may_fill(&self, c: Conf) -> bool {
        self.primitive(c).is_some_and(|p| p.is("vector-set!")) && !self.is_users(c)
    }

    /// Whether the expression `e` is the definition that gives `var` its first value.
    pub fn defines(&self, e: ExpId, var: VarId) -> bool {
        self.program.exps[e].span == self.program.vars[var].span
            && self.outline.owner[e] == self.outline.usage[var].owner
            && self.text.declared.contains(&var)
    }

    /// The variable that `c` assigns, unless that is its definition.
    pub fn assignment(&self, c: Conf) -> Option<VarId> {
        let &Exp::Set { var, .. } = self.exp(c)? else { return None };
        (!self.defines(self.confs[c].exp, var)).then_some(var)
    }
}

fn points(m: &Domain<'_>) -> IdVec<Conf, Conf> {
    let mut users: IdVec<ExpId, Option<Conf>> = m.program.exps.iter().map(|_| None).collect();
    let mut builtins = FxHashMap::default();
    let point = |c: Conf| match (m.confs[c], m.times[m.confs[c].time].site) {
        (conf, _) if conf.merged.is_some() => c,
        (conf, None) => *users[conf.exp].get_or_insert(c),
        // The environment says at which call a built-in closure was made.
        (conf, Some(site)) => *builtins.entry((conf.exp, site, conf.env)).or_insert(c),
    };
    m.confs.ids().map(point).collect()
}

impl<'p> Deref for View<'_, 'p> {
    type Target = Domain<'p>;

    fn deref(&self) -> &Domain<'p> {
        self.domain
    }
}

impl DerefMut for View<'_, '_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.domain
    }
}
