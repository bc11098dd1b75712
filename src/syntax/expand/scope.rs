//! What identifiers mean. Hygiene is by renaming: each macro step marks the identifiers that it
//! inserts, and a marked one that nothing has bound means what it did where the macro was defined.
//!
//! Expansion is depth first, so local scopes form one stack and an environment is a depth in it.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::lacks::Absent;
use super::meaning::{Binding, Env, Ident, MarkId, ScopeId, SpliceId, TopId};
use crate::ids::IdVec;
use crate::index::Route;
use crate::program::{Name, VarId};
use crate::source::FileId;

#[derive(Default)]
pub struct Top {
    /// The prelude, or a built-in library.
    pub is_builtin: bool,
    /// Whether the built-in names that start with `%` are visible.
    pub sees_internals: bool,
    pub has_imports: bool,
    /// It is written as R6RS's `library`.
    pub is_r6rs: bool,
    /// A library that the main file imports, and does not define.
    pub is_dependency: bool,
    /// It imports the whole of a missing library, or uses what may be an unknown macro.
    pub is_open: bool,
    pub imports: FxHashMap<Name, Binding>,
    /// For the index, how a `rename` or a `prefix` has changed those names.
    pub routes: FxHashMap<Name, Route>,
    /// The names of the prelude that its imports give it.
    pub granted: FxHashSet<Name>,
    /// Those that an import leaves out on purpose.
    pub excluded: FxHashSet<Name>,
    /// The missing libraries that it needs, itself or through others.
    pub lacks: FxHashSet<usize>,
    /// Those of them that it imports whole.
    pub absent: Vec<Absent>,
    /// The names that were looked for among its imports.
    pub used: FxHashSet<Name>,
    pub included: Vec<FileId>,
    /// Each meaning that an identifier has been given, with the time of its definition.
    definitions: FxHashMap<Ident, SmallVec<[(u32, Binding); 1]>>,
}

impl Top {
    /// The names that it defines, in no order.
    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.definitions.keys().filter(|it| it.is_plain()).map(|it| it.name)
    }

    /// The variables that it defines, in no order.
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        let bindings = self.definitions.values().flatten();
        bindings.filter_map(|it| if let Binding::Var(var, _) = it.1 { Some(var) } else { None })
    }
}

/// How an identifier gets its meaning.
#[derive(Clone, Copy)]
pub enum Source {
    Bound(Binding),
    Imported(Binding, TopId),
    /// This top level leaves it to the built-in names.
    Free(TopId),
}

/// How many scopes, and how many names in them, are near enough to be searched one by one.
const NEAR: usize = 200;

#[derive(Default)]
struct Frame {
    id: Option<ScopeId>,
    bound: Vec<Ident>,
    /// The variables of this scope that were mentioned since the last `take_uses`.
    uses: Vec<VarId>,
    /// How many λ-terms are around it.
    procedures: u32,
}

struct Mark {
    /// The mark that it covers, and where the identifiers under it were written.
    under: Option<MarkId>,
    env: Env,
    /// The first mark that its step put over `under`. What one of the two binds, the other sees.
    first: MarkId,
}

struct Splice {
    outside: Env,
    /// Whether it keeps what its forms define.
    is_module: bool,
    bindings: FxHashMap<Ident, Binding>,
}

/// The scopes that were put aside to work further out.
pub struct Suspended {
    env: Env,
    time: u32,
    uses: Vec<VarId>,
    frames: Vec<Frame>,
    bindings: Vec<(Ident, (usize, Binding))>,
}

pub struct Scopes {
    /// Where the expander is.
    pub env: Env,
    /// Counts top-level forms. A form sees the macro definitions that were in force at its time.
    pub time: u32,
    /// How many marks and scopes lookups have gone through.
    pub hops: usize,
    pub tops: IdVec<TopId, Top>,
    /// The local scope around each that has an id.
    pub outer: IdVec<ScopeId, Option<ScopeId>>,
    /// Frame 0 stands for every top level.
    frames: Vec<Frame>,
    /// The live local bindings of each identifier, outermost first, with their depths.
    locals: FxHashMap<Ident, SmallVec<[(usize, Binding); 1]>>,
    marks: IdVec<MarkId, Mark>,
    splices: IdVec<SpliceId, Splice>,
}

impl Scopes {
    pub fn new() -> Self {
        let prelude = Top { is_builtin: true, sees_internals: true, ..Top::default() };
        Self {
            env: Env::at_top(TopId::PRELUDE),
            time: 0,
            hops: 0,
            tops: [prelude].into_iter().collect(),
            outer: IdVec::default(),
            frames: vec![Frame::default()],
            locals: FxHashMap::default(),
            marks: IdVec::default(),
            splices: IdVec::default(),
        }
    }

    pub fn new_top(&mut self, is_builtin: bool) -> TopId {
        self.tops.push(Top { is_builtin, ..Top::default() })
    }

    /// The top level that the expander is in.
    pub fn top(&mut self) -> &mut Top {
        &mut self.tops[self.env.top]
    }

    pub fn in_builtin(&self) -> bool {
        self.tops[self.env.top].is_builtin
    }

    /// A fresh mark, for identifiers that mean what they do with the mark `under` in `env`.
    pub fn mark(&mut self, under: Option<MarkId>, env: Env) -> MarkId {
        self.marks.push(Mark { under, env, first: MarkId(self.marks.len() as u32) })
    }

    /// The mark of the same step as `first`, for identifiers that were written in another `env`.
    pub fn twin_mark(&mut self, first: MarkId, env: Env) -> MarkId {
        self.marks.push(Mark { env, ..self.marks[first] })
    }

    /// The identifier under which a binding of `ident` is kept.
    pub fn binder(&self, ident: Ident) -> Ident {
        Ident { mark: ident.mark.map(|mark| self.marks[mark].first), ..ident }
    }

    /// A fresh identifier that means what `ident` does in `env`, until something binds it.
    pub fn alias(&mut self, ident: Ident, env: Env) -> Ident {
        Ident { name: ident.name, mark: Some(self.mark(ident.mark, env)) }
    }

    /// Opens a scope, and gives the depth to `leave` to.
    pub fn enter(&mut self) -> usize {
        self.frames
            .push(Frame { procedures: self.frames[self.env.depth].procedures, ..Frame::default() });
        self.env.depth += 1;
        self.env.depth - 1
    }

    /// Opens a scope whose code can run more than once.
    pub fn enter_procedure(&mut self) -> usize {
        let outer = self.enter();
        self.frames[self.env.depth].procedures += 1;
        outer
    }

    pub fn in_procedure(&self) -> bool {
        self.has_procedure_since(0)
    }

    pub fn has_procedure_since(&self, depth: usize) -> bool {
        let outer = self.frames.get(depth).map_or(0, |frame| frame.procedures);
        self.frames[self.env.depth].procedures > outer
    }

    pub fn leave(&mut self, depth: usize) {
        for ident in self.frames.drain(depth + 1..).flat_map(|frame| frame.bound) {
            self.locals.get_mut(&ident).and_then(SmallVec::pop);
        }
        self.env.depth = depth;
    }

    /// Moves out to `env` until `resume`, and leaves no trace of the uses made there.
    pub fn suspend(&mut self, mut env: Env) -> Suspended {
        env.depth = env.depth.min(self.env.depth);
        let frames = self.frames.split_off(env.depth + 1);
        let bound = frames.iter().flat_map(|frame| &frame.bound);
        let bindings: Vec<_> =
            bound.filter_map(|ident| Some((*ident, self.locals.get_mut(ident)?.pop()?))).collect();
        let outside = std::mem::replace(&mut self.env, env);
        Suspended { env: outside, time: self.time, uses: self.take_uses(), frames, bindings }
    }

    pub fn resume(&mut self, Suspended { env, time, uses, frames, bindings }: Suspended) {
        let depth = env.depth - frames.len();
        self.leave(depth);
        self.frames[depth].uses = uses;
        self.frames.extend(frames);
        for (ident, binding) in bindings.into_iter().rev() {
            self.locals.entry(ident).or_default().push(binding);
        }
        (self.env, self.time) = (env, time);
    }

    /// An environment for more forms of the current body, with bindings of its own.
    pub fn new_splice(&mut self, is_module: bool) -> SpliceId {
        self.splices.push(Splice { outside: self.env, is_module, bindings: FxHashMap::default() })
    }

    /// The module that a definition here belongs to.
    fn module(&self) -> Option<SpliceId> {
        std::iter::successors(self.env.splice, |&id| self.splices[id].outside.splice)
            .take_while(|&id| self.splices[id].outside.depth == self.env.depth)
            .find(|&id| self.splices[id].is_module)
    }

    /// Whether a definition here is one of the top level's own.
    pub fn is_at_top(&self) -> bool {
        self.env.depth == 0 && self.module().is_none()
    }

    pub fn bind_in_splice(&mut self, splice: SpliceId, ident: Ident, binding: Binding) {
        let ident = self.binder(ident);
        self.splices[splice].bindings.insert(ident, binding);
    }

    /// What the innermost scope itself has bound `ident` to.
    pub fn bound_here(&self, ident: Ident) -> Option<Binding> {
        let ident = self.binder(ident);
        if let Some(module) = self.module() {
            return self.splices[module].bindings.get(&ident).copied();
        }
        if self.env.depth == 0 {
            return Some(self.tops[self.env.top].definitions.get(&ident)?.last()?.1);
        }
        let &(depth, binding) = self.locals.get(&ident)?.last()?;
        (depth == self.env.depth).then_some(binding)
    }

    pub fn bind(&mut self, ident: Ident, binding: Binding) {
        let ident = self.binder(ident);
        if let Some(module) = self.module() {
            self.splices[module].bindings.insert(ident, binding);
        } else if self.env.depth == 0 {
            let time = self.time;
            self.top().definitions.entry(ident).or_default().push((time, binding));
        } else {
            self.locals.entry(ident).or_default().push((self.env.depth, binding));
            self.frames[self.env.depth].bound.push(ident);
        }
    }

    /// Gives `ident`, which this top level has yet to define, a meaning for the forms so far.
    pub fn bind_past(&mut self, ident: Ident, binding: Binding) {
        self.top().definitions.entry(ident).or_default().push((0, binding));
    }

    /// The names that this top level defines.
    pub fn defined_names(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.tops[self.env.top].names().collect();
        names.sort_unstable();
        names
    }

    /// Takes back this top level's definition of `name`.
    pub fn forget(&mut self, name: Name) {
        self.top().definitions.remove(&Ident::plain(name));
    }

    /// The binding of `ident`, or else the top level in which its name is free.
    pub fn lookup(&mut self, ident: Ident, env: Env) -> Result<Binding, TopId> {
        let (source, hops) = self.trace(ident, env);
        self.hops += hops;
        let (found, top) = match source {
            Source::Bound(binding) => return Ok(binding),
            Source::Imported(binding, top) => (Ok(binding), top),
            Source::Free(top) => (Err(top), top),
        };
        if self.tops[top].has_imports {
            self.tops[top].used.insert(ident.name);
        }
        found
    }

    /// How `ident` gets its meaning, and how many marks and scopes that goes through.
    #[inline]
    pub fn trace(&self, mut ident: Ident, mut env: Env) -> (Source, usize) {
        let mut hops = 0;
        loop {
            let binder = self.binder(ident);
            let local = self.locals.get(&binder).and_then(|live| {
                live[..live.partition_point(|&(depth, _)| depth <= env.depth)].last().copied()
            });
            let mut splice = env.splice;
            while let Some(Splice { outside, bindings, .. }) = splice.map(|id| &self.splices[id])
                && local.is_none_or(|(depth, _)| depth <= outside.depth)
            {
                if let Some(&binding) = bindings.get(&binder) {
                    return (Source::Bound(binding), hops);
                }
                splice = outside.splice;
                hops += 1;
            }
            if let Some((_, binding)) = local {
                return (Source::Bound(binding), hops);
            }
            let top = &self.tops[env.top];
            if let Some(meanings) = top.definitions.get(&binder) {
                // Before any definition, an identifier is a forward reference to the first.
                let past = meanings.partition_point(|&(time, _)| time <= self.time);
                return (Source::Bound(meanings[past.saturating_sub(1)].1), hops);
            }
            match ident.mark {
                Some(mark) => Mark { under: ident.mark, env, .. } = self.marks[mark],
                None => {
                    let import =
                        top.imports.get(&ident.name).map(|&it| Source::Imported(it, env.top));
                    return (import.unwrap_or(Source::Free(env.top)), hops);
                }
            }
            hops += 1;
        }
    }

    /// The id of the local scope at `depth`, if that is not a top level.
    pub fn scope(&mut self, depth: usize) -> Option<ScopeId> {
        let frames = self.frames.get_mut(..=depth)?;
        let known = frames.iter().rposition(|it| it.id.is_some()).unwrap_or(0);
        for index in known..depth {
            frames[index + 1].id = Some(self.outer.push(frames[index].id));
        }
        frames[depth].id
    }

    /// The nearest of the local identifiers that are bound down to `depth`, innermost first.
    pub fn locals_around(&self, depth: usize) -> impl Iterator<Item = Ident> {
        let frames = self.frames.get(..=depth).unwrap_or_default().iter().rev().take(NEAR);
        frames.flat_map(|it| it.bound.iter().rev().copied()).take(NEAR)
    }

    pub fn note_use(&mut self, var: VarId, depth: usize) {
        if let Some(frame) = self.frames.get_mut(depth) {
            frame.uses.push(var);
        }
    }

    pub fn take_uses(&mut self) -> Vec<VarId> {
        std::mem::take(&mut self.frames[self.env.depth].uses)
    }
}
