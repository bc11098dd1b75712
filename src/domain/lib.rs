//! The abstract state space, interned: every column of every relation is a `u32` into these tables.

mod address;
mod conf;
mod constant;
mod eval;
mod failure;
mod intern;
mod label;
mod literals;
mod mark;
mod narrowing;
mod object;
mod policy;
mod primitive;
mod refinement;
mod seen;
mod shape;
mod survey;
mod tables;
mod time;
mod touch;
mod value;
mod values;

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use address::{Addr, Home, Place};
pub use conf::{Binding, Closure, Conf, Configuration, Continuation, Entry, Env, Frame, FrameData};
use conf::{ClosureId, ContinuationId};
pub use conf::{Stack, Store, Summary, Writes};
pub use eval::{Arguments, fetch};
pub use intern::{Interner, SliceInterner};
pub use label::{Values, callee_name};
pub use literals::Literals;
pub use mark::{Invoked, Mark, MarkId, REACHABLE_ADDRESSES, Text};
pub use object::{Object, Site, cell};
pub use policy::{Policy, Stores};
pub use primitive::{Class, Primitive};
pub use refinement::{Refinement, Refinements};
pub use seen::Seen;
pub use shape::{Field, Shape, class};
pub use survey::{AtUses, Filter, Survey, Version};
use tables::Room;
pub use tables::Tables;
pub use time::{Calls, Context, Time};
pub use touch::Addrs;
pub use value::{ESCAPING, LITERALS, OBJECTS, SITES, Tag, Val};
pub use values::{Vals, order};

use syntax::free::{Free, Limits};
use syntax::ids::{IdVec, ids};
use syntax::outline::Outline;
use syntax::program::{Atom, ExpId, LambdaId, Landmarks, Node, Origin, Program, VarId};
use syntax::signature::{Kind, Kinds, Transfer};

ids! {
    /// Interned [`Vals`].
    Set;
}

impl Set {
    pub const EMPTY: Set = Set(0);
}

/// With a heap, variables that are live together in greater numbers than this go there.
const WIDEST_ENVIRONMENT: usize = 64;

pub struct Domain<'p> {
    pub program: &'p Program,
    pub policy: Policy,
    pub survey: Rc<Survey>,
    pub outline: Rc<Outline>,
    pub free: Free,
    /// The λ-terms of `Program::on_unknown` and `Landmarks::unknown_code`.
    pub on_unknown: Option<LambdaId>,
    pub unknown_code: Option<LambdaId>,
    /// Whether anything can look at the irritants of a failure.
    pub shows_irritants: bool,
    /// The names of what each of the user's calls can invoke, if a summary needs them.
    pub invoked: Option<Rc<Invoked>>,
    classes: IdVec<ExpId, Option<Class>>,
    /// The fields that something in the program can write.
    pub mutable: BTreeSet<(Kind, u32)>,

    room: Room,
    pub confs: Interner<Conf, Configuration>,
    pub envs: SliceInterner<Env, Binding>,
    pub stores: SliceInterner<Store, Entry>,
    pub writes: SliceInterner<Writes, Entry>,
    pub frames: Interner<Frame, FrameData>,
    pub summaries: SliceInterner<Summary, MarkId>,
    pub marks: Interner<MarkId, (&'static str, Mark)>,
    pub times: Interner<Time, Context>,
    pub calls: SliceInterner<Calls, ExpId>,
    pub addrs: SliceInterner<Addrs, Addr>,
    pub sets: Interner<Set, Vals>,
    pub literals: Literals,
    constants: constant::Constants,
    filters: Interner<Filter, Shape>,
    places: Interner<address::PlaceId, Place>,
    objects: Interner<object::ObjectId, Object>,
    closures: Interner<ClosureId, Closure>,
    continuations: Interner<ContinuationId, Continuation>,

    set_bytes: usize,
    /// The set of one reference to each shared address, by slot, and those of other values.
    references: Vec<Set>,
    singletons: FxHashMap<Val, Set>,
    unions: FxHashMap<(Set, Set), Set>,
    tops: FxHashMap<Kinds, Set>,
    narrowings: FxHashMap<(Set, Filter), Set>,
    touched: Vec<Option<Addrs>>,
    touched_by: FxHashMap<Stack, Addrs>,
}

impl<'p> Domain<'p> {
    /// Empty tables for `program`, and whether its free variables fit in `bytes`. If they do not,
    /// no configuration may be explored.
    pub fn new(
        program: &'p Program,
        policy: Policy,
        survey: Rc<Survey>,
        bytes: usize,
    ) -> (Domain<'p>, bool) {
        let outline = survey.outline.clone();
        let width = if policy.has_heap() { WIDEST_ENVIRONMENT } else { usize::MAX };
        let limits = Limits { width, bytes };
        let tracked = || tracked(program, &survey, policy);
        let free = Free::of(program, &outline, tracked(), limits);
        let fits = free.is_some();
        let known = |var: Option<VarId>| outline.usage[var?].known;
        let on_unknown =
            known(program.on_unknown.or(program.landmarks.reserve.filter(|_| policy.spills)));
        let domain = Domain {
            program,
            policy,
            free: free.unwrap_or_else(|| Free::empty(program, tracked(), limits)),
            on_unknown,
            unknown_code: on_unknown.and(known(program.landmarks.unknown_code)),
            classes: program
                .exps
                .iter()
                .map(|(_, node)| Some(Primitive::of(&node.exp)?.class()))
                .collect(),
            mutable: mutable_fields(program, on_unknown.is_some()),
            invoked: None,
            shows_irritants: on_unknown.is_some() || shows_irritants(program, &outline),
            outline,
            literals: survey.literals.clone(),
            filters: survey.filters.clone(),
            survey: survey.clone(),
            room: Room::new(program, policy.has_heap()),
            confs: Interner::default(),
            envs: SliceInterner::default(),
            stores: SliceInterner::default(),
            writes: SliceInterner::default(),
            frames: Interner::default(),
            summaries: SliceInterner::default(),
            marks: Interner::default(),
            times: Interner::starting_with(Context::START),
            calls: SliceInterner::default(),
            addrs: SliceInterner::default(),
            sets: Interner::starting_with(Vals::default()),
            constants: constant::Constants::new(program),
            places: Interner::default(),
            objects: Interner::starting_with(Object::CROWD),
            closures: Interner::default(),
            continuations: Interner::default(),
            set_bytes: 0,
            references: Vec::new(),
            singletons: FxHashMap::default(),
            unions: FxHashMap::default(),
            tops: FxHashMap::default(),
            narrowings: FxHashMap::default(),
            touched: Vec::new(),
            touched_by: FxHashMap::default(),
        };
        (domain, fits)
    }

    pub fn set(&mut self, vals: Vals) -> Set {
        let (known, bytes) = (self.sets.len(), vals.bytes());
        let set = self.sets.intern(vals);
        self.set_bytes += (self.sets.len() - known) * bytes;
        set
    }

    #[inline]
    pub fn one(&mut self, val: Val) -> Set {
        let is_reference = val.tag() == Tag::Reference;
        match self.references.get(val.referent().slot()) {
            Some(&set) if is_reference && set != Set::EMPTY => set,
            _ => self.singleton(val),
        }
    }

    fn singleton(&mut self, val: Val) -> Set {
        if val.tag() == Tag::Reference {
            let (slot, set) = (val.referent().slot(), self.set(Vals::one(val)));
            self.references.resize(self.references.len().max(slot + 1), Set::EMPTY);
            self.references[slot] = set;
            return set;
        }
        if let Some(&set) = self.singletons.get(&val) {
            return set;
        }
        let set = self.set(Vals::one(val));
        self.singletons.insert(val, set);
        set
    }

    /// The top of each of these kinds.
    pub fn tops(&mut self, kinds: Kinds) -> Set {
        if let Some(&set) = self.tops.get(&kinds) {
            return set;
        }
        let set = self.set(kinds.iter().map(Val::top).collect());
        *self.tops.entry(kinds).or_insert(set)
    }

    pub fn union(&mut self, a: Set, b: Set) -> Set {
        let key = (a.min(b), a.max(b));
        if a == b || key.0 == Set::EMPTY {
            return key.1;
        }
        if let Some(&union) = self.unions.get(&key) {
            return union;
        }
        let union = self.set(self.sets[a].union(&self.sets[b]));
        self.unions.insert(key, union);
        union
    }

    /// The union of many sets, without interning each step on the way.
    pub fn union_all(&mut self, sets: &[Set]) -> Set {
        match *sets {
            [] => Set::EMPTY,
            [only] => only,
            _ => self.set(Vals::union_all(sets.iter().map(|&set| &self.sets[set]))),
        }
    }

    /// The members of [`eval`](Self::eval).
    #[inline]
    pub fn values(&mut self, c: Conf, atom: Atom) -> Vals {
        let set = self.eval(c, atom);
        self.sets[set].clone()
    }

    /// Whether a binding would show anywhere. That of an unused temporary would only split states.
    #[inline]
    pub fn matters(&self, var: VarId) -> bool {
        self.outline.usage[var].used || self.program.vars[var].origin == Origin::User
    }

    /// The memory that the tables take, or `usize::MAX` if one is about to run out of ids.
    pub fn bytes(&self) -> usize {
        let closures = self.room.lambdas + self.closures.len();
        let indexed = [self.slots() * Addr::HOMES, self.objects.len(), closures];
        let most = indexed.into_iter().chain([self.frames.len(), self.continuations.len()]).max();
        if most >= Some(Val::INDICES / 2) {
            return usize::MAX;
        }
        let memos = self.singletons.capacity()
            + self.unions.capacity()
            + self.narrowings.capacity()
            + self.touched.len()
            + self.touched_by.capacity();
        [self.confs.bytes(), self.envs.bytes(), self.stores.bytes(), self.writes.bytes()]
            .into_iter()
            .chain([self.frames.bytes(), self.summaries.bytes(), self.marks.bytes()])
            .chain([self.times.bytes(), self.calls.bytes(), self.addrs.bytes(), self.sets.bytes()])
            .chain([self.places.bytes(), self.objects.bytes(), self.closures.bytes()])
            .chain([self.free.bytes(), self.set_bytes, memos * size_of::<(Set, Set, Set)>()])
            .sum()
    }
}

/// The variables that environments must hold, because they can have several addresses or can die.
fn tracked(program: &Program, survey: &Survey, policy: Policy) -> IdVec<VarId, bool> {
    let outline = &survey.outline;
    let tracks = |var: VarId| {
        let (variable, usage) = (&program.vars[var], outline.usage[var]);
        let in_user_code =
            usage.owner.is_none_or(|owner| program.lambdas[owner].kind.is_user_code());
        let always_shared = policy.is_global() || variable.assigned;
        // A global variable would otherwise be in the local store of every procedure that uses it.
        let is_global = usage.owner.is_none() && usage.captured;
        let has_context = policy.k > 0 || usage.owner.is_some_and(|it| survey.chosen[it].is_some());
        let has_one_address = is_global || (always_shared && in_user_code && !has_context);
        variable.origin != Origin::Library && !(policy.has_heap() && has_one_address)
    };
    program.vars.iter().map(|(var, _)| tracks(var)).collect()
}

fn mutable_fields(program: &Program, is_open: bool) -> BTreeSet<(Kind, u32)> {
    let mut fields = BTreeSet::new();
    for p in program.exps.iter().filter_map(|(_, node)| Primitive::of(&node.exp)) {
        match p.signature.transfer {
            Transfer::Put(kind, field) => fields.extend([(kind, field)]),
            Transfer::Escape if is_open => {
                fields.extend([(Kind::Pair, 0), (Kind::Pair, 1), (Kind::Vector, 0)])
            }
            _ => {}
        }
    }
    fields
}

/// Whether the program can take the irritants out of an error object.
fn shows_irritants(program: &Program, outline: &Outline) -> bool {
    let Landmarks { irritants, printer, .. } = program.landmarks;
    let printer = printer.and_then(|var| outline.usage[var].known);
    let shows = |(e, node): (ExpId, &Node)| {
        irritants.is_some_and(|var| node.exp.atoms().contains(&Atom::Var(var)))
            && (printer.is_none() || outline.owner[e] != printer)
    };
    program.exps.iter().any(shows)
}
