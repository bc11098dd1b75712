//! The contents of the shared heap: what each address holds, and what it passes on.

pub mod provider;

use domain::{Addr, Home, LITERALS, Tag, Val, Vals};
use rustc_hash::FxHashMap;
use syntax::signature::{Kind, Kinds};

use super::meter;

#[derive(Clone, Default)]
struct Contents {
    all: Vals,
    /// The same, with a top or a crowd for each kind that has too many members.
    passed: Vals,
}

/// What was joined, which keeps its identity in use; the result; and what is new in it.
type Joined = ((Contents, Vals), Contents, Vals);

#[derive(Default)]
pub struct Heap {
    /// By slot.
    shared: Vec<Contents>,
    /// What [`Addr::ESCAPED`] holds. It never makes a crowd, and so escapes nothing by merging.
    escaped: Vals,
    /// The first crowd that each site has joined.
    crowds: FxHashMap<Val, Val>,
    /// Thousands of addresses can copy one. They get the same values at once, and so share their sets.
    this_round: FxHashMap<[usize; 3], Joined>,
}

impl Heap {
    /// Everything that has come to an address.
    #[inline]
    pub fn all(&self, addr: Addr) -> Option<&Vals> {
        self.contents(addr).map(|contents| &contents.all)
    }

    /// The objects and procedures that unknown code holds.
    #[inline]
    pub fn escaped(&self) -> &Vals {
        &self.escaped
    }

    /// Whether an address has these values, or has `unknown` in place of those that it lacks.
    #[inline(always)]
    fn covers(&self, addr: Addr, vals: &Vals) -> bool {
        if addr == Addr::ESCAPED {
            return vals.escaping().is_subset(&self.escaped);
        }
        self.all(addr).is_some_and(|all| {
            vals.is_subset(all)
                || (all.contains(Val::UNKNOWN) && vals.difference(&self.escaped).is_subset(all))
        })
    }

    /// What a reference to an address stands for.
    #[inline]
    pub fn passed(&self, addr: Addr) -> Option<&Vals> {
        self.contents(addr).map(|contents| &contents.passed).filter(|vals| !vals.is_empty())
    }

    #[inline]
    fn contents(&self, addr: Addr) -> Option<&Contents> {
        self.shared.get(addr.slot()).filter(|_| addr.is(Home::Shared))
    }

    pub fn iter(&self) -> impl Iterator<Item = (Addr, &Vals)> {
        let all = self.shared.iter().enumerate().map(|(slot, it)| (Addr::shared(slot), &it.all));
        all.chain([(Addr::ESCAPED, &self.escaped)]).filter(|(_, vals)| !vals.is_empty())
    }

    fn end_round(&mut self) {
        match self.this_round.capacity() > 256 + 16 * self.this_round.len() {
            true => self.this_round = FxHashMap::default(),
            false => self.this_round.clear(),
        }
    }

    /// Joins `vals` into an address, and tells `news` what it has to pass on that it did not before.
    fn add(&mut self, addr: Addr, vals: &Vals, news: &mut impl FnMut(Addr, Vals)) {
        if addr == Addr::ESCAPED {
            return self.escape(vals, news);
        }
        if self.shared.len() <= addr.slot() {
            meter::index_entry((addr.slot() + 1 - self.shared.len()) * size_of::<Contents>());
            self.shared.resize(addr.slot() + 1, Contents::default());
        }
        let before = std::mem::take(&mut self.shared[addr.slot()]);
        let key = [&before.all, &before.passed, vals].map(Vals::identity);
        let (after, new) = match self.this_round.get(&key) {
            Some((_, after, new)) => (after.clone(), new.clone()),
            None if before.all.is_empty()
                && !vals.contains(Val::UNKNOWN)
                && vals.too_wide(vals) == Kinds::NONE =>
            {
                (Contents { all: vals.clone(), passed: vals.clone() }, vals.clone())
            }
            None => {
                let (after, new) = self.join(before.clone(), vals, news);
                self.this_round.insert(key, ((before, vals.clone()), after.clone(), new.clone()));
                (after, new)
            }
        };
        meter::tuple(0);
        self.shared[addr.slot()] = after;
        if !new.is_empty() {
            news(addr, new);
        }
    }

    fn escape(&mut self, vals: &Vals, news: &mut impl FnMut(Addr, Vals)) {
        let new = vals.escaping().difference(&self.escaped);
        if !new.is_empty() {
            meter::tuple(new.bytes());
            self.escaped = self.escaped.merge(&new);
            news(Addr::ESCAPED, new);
        }
    }

    /// The contents with `vals` too, and what they pass on that is new.
    fn join(
        &mut self,
        before: Contents,
        vals: &Vals,
        news: &mut impl FnMut(Addr, Vals),
    ) -> (Contents, Vals) {
        let Contents { all: mut before, mut passed } = before;
        let mut new = vals.difference(&before);
        // Beside `unknown`, what has escaped is implicit.
        if new.contains(Val::UNKNOWN) || before.contains(Val::UNKNOWN) {
            let is_whole = passed.identity() == before.identity();
            (before, new) = (before.difference(&self.escaped), new.difference(&self.escaped));
            passed = if is_whole { before.clone() } else { passed.difference(&self.escaped) };
        }
        let all = before.merge(&new);
        meter::index_entry(all.bytes().saturating_sub(before.bytes()));
        let wide = all.too_wide(&new);
        if wide == Kinds::NONE && passed.identity() == before.identity() {
            return (Contents { passed: all.clone(), all }, new);
        }
        for kind in wide.iter() {
            let tag = Tag::Of(kind);
            let known = passed.tagged(tag).find(|val| val.is_crowd());
            let merged = match LITERALS.has(kind) {
                true => Val::top(kind),
                false => self.merge(kind, known, if known.is_some() { &new } else { &all }, news),
            };
            new = new.without(tag);
            if !passed.contains(merged) {
                new = new.merge(&Vals::one(merged));
                passed = passed.without(tag);
            }
        }
        passed = passed.merge(&new);
        (Contents { all, passed }, new)
    }

    /// Makes the sites among `vals` members of a crowd. An old crowd serves if there is one at hand:
    /// every crowd has cells of its own, where its members' contents meet again.
    fn merge(
        &mut self,
        kind: Kind,
        known: Option<Val>,
        vals: &Vals,
        news: &mut impl FnMut(Addr, Vals),
    ) -> Val {
        let sites = || vals.tagged(Tag::Of(kind));
        let crowd = known
            .or_else(|| sites().find(|val| val.is_crowd()))
            .or_else(|| sites().find_map(|site| self.crowds.get(&site).copied()))
            .or_else(|| sites().next().map(Val::crowd))
            .expect("a wide kind has members");
        let members: Vals = sites().filter(|&site| site != crowd).collect();
        for member in members.iter() {
            self.crowds.entry(member).or_insert(crowd);
        }
        if !members.is_empty() {
            news(Addr::members(crowd), members);
        }
        crowd
    }
}
