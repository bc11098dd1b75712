//! What the refinements find in a program's text, before any configuration is explored.
//!
//! The rules in `rules/graph/refinements/` fill these tables. Those of a refinement that is off stay
//! empty.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ids::{Id, IdVec, ids};
use syntax::outline::Outline;
use syntax::program::{ExpId, LambdaId, Origin, Program, VarId};

use super::intern::Interner;
use super::literals::Literals;
use super::primitive::Primitive;
use super::shape::Shape;

ids! {
    /// An interned [`Shape`], with at most one field.
    Filter;
}

/// Which assignments of a variable a read can see: that of one `set!`, or that of any.
pub type Version = Option<ExpId>;

pub struct Survey {
    pub outline: Rc<Outline>,
    /// The literals that shapes list.
    pub literals: Literals,

    /// `narrow`: what a variable is known to be, where an expression uses or binds it.
    pub narrowed: AtUses<Filter>,
    pub filters: Interner<Filter, Shape>,
    /// `narrow`: the arms of an `if` that contradict what is known.
    pub impossible: FxHashSet<ExpId>,

    /// `fields`: the length of each vector that an expression allocates.
    pub lengths: FxHashMap<ExpId, u32>,

    /// `count`: the reads that cannot see the value that their variable was bound to.
    pub overwritten: AtUses<Version>,
    pub versions: FxHashSet<(VarId, Version)>,
    /// `count`: an allocation, and a field of it that is written before anything can read it.
    pub placeholders: FxHashSet<(ExpId, u32)>,
    pub has_placeholder: FxHashSet<ExpId>,

    /// `context`: the procedure with a context that a λ-term is, or is inside.
    pub chosen: IdVec<LambdaId, Option<LambdaId>>,
    /// The `letrec` of each known procedure. Those that share one call each other.
    pub component: FxHashMap<LambdaId, ExpId>,
    /// How many expressions each λ-term has, those of the λ-terms in it included.
    pub sizes: IdVec<LambdaId, usize>,

    /// The variables that frames bind. Those of parameters are here only with `dynamic`.
    pub fluids: FxHashSet<VarId>,
    /// `dynamic`: the calls that run at most once.
    pub once: FxHashSet<ExpId>,
}

impl Survey {
    pub fn empty(program: &Program) -> Self {
        let outline = Outline::of(program);
        let mut sizes: IdVec<LambdaId, usize> = program.lambdas.iter().map(|_| 0).collect();
        for &e in outline.preorder.iter().rev() {
            let inner = program.exps[e].exp.lambdas().into_iter().map(|lambda| sizes[lambda]);
            let size = 1 + inner.sum::<usize>();
            outline.owner[e].into_iter().for_each(|owner| sizes[owner] += size);
        }
        let is_librarys = |&var: &VarId| program.vars[var].origin == Origin::Library;
        let all = program.exps.iter().filter(|&(e, _)| !program.is_in_reserve(e));
        let bound = all.filter_map(|(_, node)| Some(Primitive::of(&node.exp)?.unbinds()?.0));
        Survey {
            outline: Rc::new(outline),
            literals: Literals::default(),
            narrowed: AtUses::default(),
            filters: Interner::default(),
            impossible: FxHashSet::default(),
            lengths: FxHashMap::default(),
            overwritten: AtUses::default(),
            versions: FxHashSet::default(),
            has_placeholder: FxHashSet::default(),
            placeholders: FxHashSet::default(),
            chosen: program.lambdas.iter().map(|_| None).collect(),
            component: FxHashMap::default(),
            sizes,
            fluids: bound.filter(is_librarys).collect(),
            once: FxHashSet::default(),
        }
    }
}

/// Something for a few of the variables of a few expressions. Every evaluation looks here.
pub struct AtUses<T> {
    /// The entries of expression `e` are `entries[bounds[e]..bounds[e + 1]]`.
    bounds: Vec<u32>,
    entries: Vec<(VarId, T)>,
}

impl<T> Default for AtUses<T> {
    fn default() -> Self {
        AtUses { bounds: Vec::new(), entries: Vec::new() }
    }
}

impl<T: Copy> AtUses<T> {
    pub fn new(mut all: Vec<(ExpId, VarId, T)>) -> Self {
        all.sort_by_key(|&(e, ..)| e);
        let mut table = AtUses::default();
        for (e, var, item) in all {
            table.bounds.resize(e.index() + 1, table.entries.len() as u32);
            table.entries.push((var, item));
        }
        table.bounds.push(table.entries.len() as u32);
        table
    }

    #[inline]
    pub fn at(&self, e: ExpId) -> &[(VarId, T)] {
        match self.bounds.get(e.index()..e.index() + 2) {
            Some(&[start, end]) => &self.entries[start as usize..end as usize],
            _ => &[],
        }
    }

    #[inline]
    pub fn get(&self, e: ExpId, var: VarId) -> Option<T> {
        self.at(e).iter().find(|&&(other, _)| other == var).map(|&(_, item)| item)
    }
}
