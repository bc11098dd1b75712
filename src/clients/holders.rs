//! Where a value can be on its way to a variable, and the moves of calls and primitives.

use domain::{Addr, Class, Conf, Context, Domain, Home, Place, Set, Site, Time, Val, Vals};
use smallvec::{SmallVec, smallvec};
use syntax::program::{Atom, Clause, ConstId, Exp, ExpId, Origin, RecordId, VarId, part};
use syntax::signature::{Kind, Transfer};

use super::view::{Routine, View};

/// The first four are origins. Contexts are merged, but for the call that built-in code works for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Holder {
    Literal(ConstId),
    /// These values, inside a quoted datum.
    Quoted(Set, ConstId),
    /// These values, from the user's expression.
    Made(Set, ExpId),
    /// Whatever the primitive or the failure at the user's expression gives.
    Computed(ExpId),
    /// A variable, a field, or what unknown code holds.
    Place(Addr),
    Result(Routine),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Move {
    Bind,
    Assign,
    Argument,
    /// An atom is the value of a procedure or of a `let`'s initializer.
    Return,
    /// A callee's result is the value of its call.
    Result,
    Throw,
    Store,
    Load,
    /// Between a field of the crowd and that of a member.
    Merge,
    Unknown,
}

impl Move {
    pub fn name(self) -> &'static str {
        match self {
            Move::Bind => "bind",
            Move::Assign => "assign",
            Move::Argument => "argument",
            Move::Return => "return",
            Move::Result => "result",
            Move::Throw => "throw",
            Move::Store => "store",
            Move::Load => "load",
            Move::Merge => "merge",
            Move::Unknown => "unknown",
        }
    }
}

type Moves = SmallVec<[(Holder, Holder, Move); 4]>;

/// The holder that an address belongs to.
pub fn place(m: &mut Domain<'_>, addr: Addr) -> Holder {
    let merged = match m.place(addr) {
        Place::Variable(_, Time::START) => return Holder::Place(addr.twin()),
        Place::Variable(var, time) => Place::Variable(var, m.timeless(time)),
        Place::Cell(object, field) => Place::Cell(timeless(m, object), field),
        place => place,
    };
    Holder::Place(m.address(merged, Home::Shared).twin())
}

fn timeless(m: &mut Domain<'_>, val: Val) -> Val {
    let object = m.object(val);
    let site = match object.site {
        Site::Allocated(e, time) => Site::Allocated(e, m.timeless(time)),
        Site::Read(e, time) => Site::Read(e, m.timeless(time)),
        _ => return val,
    };
    let kind = val.tag().kinds().iter().next().expect("an object has a kind");
    m.new_object(kind, site, object.part, object.record)
}

pub fn field(m: &mut Domain<'_>, object: Val, field: u32) -> Holder {
    let cell = m.cell(object, field);
    place(m, cell)
}

fn field_for_writing(m: &mut Domain<'_>, object: Val, field: u32) -> Holder {
    let cell = m.cell_for_writing(object, field);
    place(m, cell)
}

pub fn escaped(m: &mut Domain<'_>) -> Holder {
    Holder::Place(m.escaped().twin())
}

fn made(m: &mut View, c: Conf, val: Val) -> Holder {
    Holder::Made(m.one(val), m.blame(c))
}

fn allocate(m: &mut Domain<'_>, c: Conf, kind: Kind, part: u8, record: Option<RecordId>) -> Val {
    let site = Site::Allocated(m.confs[c].exp, m.confs[c].time);
    m.new_object(kind, site, part, record)
}

/// A variable that is bound at `time`.
pub fn bound(m: &mut View, var: VarId, time: Time) -> Holder {
    let addr = m.alloc(var, time);
    place(m, addr)
}

pub fn holder(m: &mut View, c: Conf, atom: Atom) -> Holder {
    match atom {
        Atom::Const(constant) => Holder::Literal(constant),
        // A built-in procedure comes from where it is named.
        Atom::Var(var)
            if m.program.vars[var].origin != Origin::Library
                || m.outline.usage[var].known.is_none() =>
        {
            let addr = m.lookup(&m.envs[m.confs[c].env], var);
            place(m, addr)
        }
        _ => Holder::Made(m.eval(c, atom), m.blame(c)),
    }
}

/// A variable that `c` binds or assigns.
pub fn variable(m: &mut View, c: Conf, var: VarId) -> Holder {
    match m.exp(c) {
        Some(Exp::Set { .. } | Exp::Fix { .. }) => holder(m, c, Atom::Var(var)),
        _ => bound(m, var, m.confs[c].time),
    }
}

/// What gets the value of the expression at `c`.
pub fn receiver(m: &mut View, c: Conf) -> Holder {
    match m.text.receiver(m.confs[c].exp) {
        Some(var) => bound(m, var, m.confs[c].time),
        None => Holder::Result(m.routine(c)),
    }
}

fn entry_time(m: &mut View, routine: Routine) -> Time {
    let context = Context { site: routine.site, ..m.times[Time::START] };
    m.times.intern(context)
}

/// The parameters of a handler that a failure binds.
pub fn parameters(m: &mut View, handler: Routine) -> Vec<Holder> {
    let (time, params) = (entry_time(m, handler), on_failure(m, handler).map(|it| &it.params));
    params.into_iter().flatten().map(|&var| bound(m, var, time)).collect()
}

fn on_failure<'p>(m: &Domain<'p>, handler: Routine) -> Option<&'p Clause> {
    m.program.lambdas[handler.lambda?].on_failure()
}

/// The moves of the call at `c`.
pub fn arguments(m: &mut View, c: Conf, callee: Routine) -> Moves {
    let mut moves = Moves::new();
    let (Some(Exp::Call { operands, .. }), Some(lambda)) = (m.exp(c), callee.lambda) else {
        return moves;
    };
    if m.on_unknown == Some(lambda) {
        return operands.atoms().map(|it| (holder(m, c, it), escaped(m), Move::Unknown)).collect();
    }
    let time = entry_time(m, callee);
    let more = operands.spread.map(|spread| spread.element);
    for clause in m.clauses(lambda, operands) {
        let atoms = operands.args.iter().copied().chain(more.into_iter().cycle());
        for (&var, atom) in clause.params.iter().zip(atoms) {
            moves.push((holder(m, c, atom), bound(m, var, time), Move::Argument));
        }
        if let Some(rest) = clause.rest {
            let items = operands.args.get(clause.params.len()..).unwrap_or_default();
            let list = list(m, c, items, more, &mut moves);
            moves.push((list, bound(m, rest, time), Move::Argument));
        }
    }
    moves
}

/// Fills a fresh list, as the machine does, and gives its origin.
fn list(m: &mut View, c: Conf, items: &[Atom], more: Option<Atom>, moves: &mut Moves) -> Holder {
    let null = m.one(Val::top(Kind::Null));
    let padded = if more.is_some() { items.len().max(usize::from(part::LAST)) + 2 } else { 0 };
    let list = (0..items.len().max(padded)).rev().fold(null, |rest, at| {
        let pair = allocate(m, c, Kind::Pair, part::along(at), None);
        if let Some(item) = items.get(at).copied().or(more) {
            moves.push((holder(m, c, item), field(m, pair, 0), Move::Store));
        }
        moves.push((Holder::Made(rest, m.blame(c)), field(m, pair, 1), Move::Store));
        let pair = m.one(pair);
        if at < items.len() { pair } else { m.union(pair, null) }
    });
    Holder::Made(list, m.blame(c))
}

/// The moves of the primitive at `c` that do not depend on what its operands are.
pub fn results(m: &mut View, c: Conf) -> Moves {
    let mut moves = Moves::new();
    let Some(p) = m.primitive(c) else { return moves };
    let (args, more) = (&*p.operands.args, p.operands.spread.map(|spread| spread.element));
    let mut fill = |m: &mut View, kind, fields: &mut dyn Iterator<Item = (u32, Atom)>| {
        let object = allocate(m, c, kind, 0, p.record);
        for (index, atom) in fields {
            moves.push((holder(m, c, atom), field(m, object, index), Move::Store));
        }
        (object, made(m, c, object))
    };
    let from = match (p.signature.transfer, args) {
        (Transfer::Make(kind), _) => fill(m, kind, &mut (0..).zip(args.iter().copied())).1,
        (Transfer::Vector, _) => fill(m, Kind::Vector, &mut p.operands.atoms().map(|a| (0, a))).1,
        (Transfer::MakeVector { blank }, _) => {
            let (vector, from) = fill(m, Kind::Vector, &mut args.iter().skip(1).map(|&a| (0, a)));
            if !blank && args.len() < 2 {
                let nothing = made(m, c, Val::top(Kind::Unspecified));
                moves.push((nothing, field(m, vector, 0), Move::Store));
            }
            from
        }
        (Transfer::List, _) => list(m, c, args, more, &mut moves),
        (Transfer::Single, &[operand, ..]) => holder(m, c, operand),
        (Transfer::Escape, &[operand]) => {
            moves.push((holder(m, c, operand), escaped(m), Move::Unknown));
            escaped(m)
        }
        _ if p.class() == Class::Load => return moves,
        _ => Holder::Computed(m.blame(c)),
    };
    if m.outline.usage[p.var].used || m.program.vars[p.var].origin == Origin::User {
        moves.push((from, variable(m, c, p.var), Move::Bind));
    }
    moves
}

/// The moves of the load or the store at `c`, given what its first operand can be.
pub fn accesses(m: &mut View, c: Conf, objects: &Vals) -> Moves {
    let mut moves = Moves::new();
    let Some(p) = m.primitive(c) else { return moves };
    let is_unknown = objects.contains(Val::UNKNOWN);
    match (p.signature.transfer, p.operands.args.last()) {
        (Transfer::Get(kind, index), _) => {
            let to = variable(m, c, p.var);
            for object in m.targets(&p, kind, objects) {
                moves.extend(contents(m, object, index).into_iter().map(|it| (it, to, Move::Load)));
            }
            moves.extend(is_unknown.then(|| (made(m, c, Val::UNKNOWN), to, Move::Load)));
        }
        (Transfer::Put(kind, index), Some(&value)) => {
            let from = holder(m, c, value);
            for object in m.targets(&p, kind, objects) {
                moves.push((from, field_for_writing(m, object, index), Move::Store));
            }
            moves.extend(is_unknown.then(|| (from, escaped(m), Move::Unknown)));
        }
        _ => {}
    }
    moves
}

/// The moves between a member of the crowd and the crowd.
pub fn merges(m: &mut View, member: Val, crowd: Val) -> Vec<(Holder, Holder)> {
    let mut moves = Vec::new();
    for index in m.fields(member) {
        let crowds = field(m, crowd, index);
        moves.extend(contents(m, member, index).into_iter().map(|from| (from, crowds)));
        moves.push((field_for_writing(m, crowd, index), field(m, member, index)));
    }
    moves
}

/// The moves of the operands of a call or a primitive that fails at `c`.
pub fn irritants(m: &mut View, c: Conf, handler: Routine) -> Vec<(Holder, Holder)> {
    let clause = on_failure(m, handler).filter(|_| m.shows_irritants);
    let (Some(clause), Some(exp)) = (clause, m.exp(c)) else { return Vec::new() };
    let time = entry_time(m, handler);
    let list = m.irritants(clause.body, time);
    let to = field(m, list, 0);
    exp.atoms().into_iter().map(|atom| (holder(m, c, atom), to)).collect()
}

/// The moves between an object and the unknown code that holds it.
pub fn exposures(m: &mut View, object: Val) -> Vec<(Holder, Holder)> {
    let (held, mut moves) = (escaped(m), Vec::new());
    for index in m.fields(object) {
        moves.extend(contents(m, object, index).into_iter().map(|from| (from, held)));
        let unknown = Holder::Made(m.one(Val::UNKNOWN), m.program.root);
        moves.push((unknown, field_for_writing(m, object, index)));
    }
    moves
}

/// The variables that `c` gives the value of an atom.
pub fn bindings(m: &Domain<'_>, c: Conf) -> SmallVec<[(VarId, Atom, Move); 1]> {
    match m.exp(c) {
        Some(&Exp::Bind { var, value, .. }) => smallvec![(var, value, Move::Bind)],
        Some(&Exp::Set { var, value, .. }) => smallvec![(var, value, Move::Assign)],
        Some(Exp::Fix { procedures, .. }) => (procedures.iter())
            .filter(|&&(var, _)| m.program.vars[var].origin != Origin::Library)
            .map(|&(var, lambda)| (var, Atom::Lambda(lambda), Move::Bind))
            .collect(),
        _ => SmallVec::new(),
    }
}

/// A field, and the origin of what a quoted or read datum has there from the start.
fn contents(m: &mut Domain<'_>, object: Val, index: u32) -> SmallVec<[Holder; 2]> {
    let initial = m.field(object, index, |_, _| Set::EMPTY);
    let cell = field(m, object, index);
    match m.object(object).site {
        Site::Constant(constant) => smallvec![cell, Holder::Quoted(initial, constant)],
        Site::Read(e, time) => smallvec![cell, Holder::Made(initial, m.on_behalf_of(e, time))],
        Site::Allocated(..) | Site::Crowd => smallvec![cell],
    }
}
