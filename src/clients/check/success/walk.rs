//! The program's syntax, as the relations that `rules/clients/success.rs` is given.

use std::collections::BTreeMap;

use domain::Primitive;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;
use syntax::limits::deeper;
use syntax::outline::Unit;
use syntax::program::{Atom, Clause, Exp, ExpId, LambdaId, Op, Operands, VarId};
use syntax::signature::{Kind, Kinds, Transfer};

use super::endings::Endings;
use super::slots::{Exit, Given, Slot};
use super::versions::{Ending, Tests, Versions};
use crate::check::fault::Fault;
use crate::check::shape::{Shape, primitive_name};
use crate::check::sorts::Sorts;
use crate::text::Text;

/// How many operands of a rest list are told apart.
const OPTIONALS: u8 = 4;

/// A rest list, less this many operands.
type Tail = (VarId, u8);

/// Where the value of an expression goes.
enum Sink<'p> {
    Body(Option<&'p Clause>),
    Let { var: VarId, mark: usize, endings: Vec<Ending>, tails: Vec<Option<Tail>> },
}

struct Walk<'a, 'p> {
    m: &'a Text<'p>,
    shape: &'a Shape<'p>,
    is_opaque: &'a dyn Fn(ExpId) -> bool,
    /// The procedures that are not walked. Nothing is known of them but their arity.
    skipped: &'a FxHashSet<LambdaId>,
    slots: Versions,
    /// Those that have been walked.
    units: BTreeMap<Unit, Given>,
    endings: Endings,
    /// The clause being walked, unless it is the top level.
    clause: Option<&'p Clause>,
    tests: FxHashMap<VarId, Tests>,
    tails: FxHashMap<VarId, Tail>,
    /// The procedures that are called by name, and those that can be called in any other way.
    called: FxHashSet<LambdaId>,
    escaped: FxHashSet<LambdaId>,
    /// Whether a call can be left by anything but a return or an error that ends the run.
    can_jump: bool,
}

/// Of an expression that `is_opaque`, nothing is known: unseen code may give it another meaning.
pub fn given<'p>(
    m: &Text<'p>,
    shape: &Shape<'p>,
    is_opaque: &dyn Fn(ExpId) -> bool,
    skipped: &FxHashSet<LambdaId>,
) -> BTreeMap<Unit, Given> {
    let program = m.program;
    let can_jump = program.exps.iter().any(|(e, node)| {
        matches!(node.exp, Exp::Capture { .. }) || primitive_name(program, e) == Some("%exit")
    });
    let (units, endings, tests, tails, called, escaped) = Default::default();
    let mut walk = Walk {
        m,
        shape,
        is_opaque,
        skipped,
        slots: Versions::at(program.root),
        units,
        endings,
        clause: None,
        tests,
        tails,
        called,
        escaped,
        can_jump,
    };
    walk.expression(program.root, &mut Sink::Body(None));

    let Walk { slots, mut units, endings, called, escaped, .. } = walk;
    units.insert(None, slots.given);
    endings.conclude(&m.outline, &mut units);
    for (id, lambda) in program.lambdas.iter() {
        let Some(given) = units.get_mut(&m.outline.unit_around(Some(id))) else { continue };
        let params = lambda.clauses.iter().flat_map(|it| &it.params).map(|&x| Slot::Var(x));
        match called.contains(&id) && !escaped.contains(&id) && skipped.is_empty() {
            true => given.parameter.extend(params.map(|x| (x,))),
            false => given.starts.extend(params.map(|x| (x, Sorts::ANY))),
        }
    }
    // A test that means nothing here may keep any of a variable's values from its uses.
    let is_open = |&var: &VarId| shape.changes(var) || shape.is_vetted(var);
    for slot in program.vars.iter().map(|(var, _)| var).filter(is_open).map(Slot::Var) {
        let given = slot.home(&m.outline).and_then(|it| units.get_mut(&it));
        given.into_iter().for_each(|it| it.starts.push((slot, Sorts::ANY)));
    }
    units
}

impl<'p> Walk<'_, 'p> {
    /// The variable that tests and uses of `atom` narrow.
    fn variable(&self, atom: Atom) -> Option<VarId> {
        let ((Atom::Var(var), _) | (_, Atom::Var(var))) = (self.shape.original(atom), atom) else {
            return None;
        };
        (!self.shape.changes(var) && self.m.outline.usage[var].known.is_none()).then_some(var)
    }

    fn slot(&mut self, atom: Atom) -> Slot {
        match atom {
            Atom::Var(var) => self.variable(atom).map_or(Slot::Var(var), |it| self.slots.of(it)),
            Atom::Lambda(id) => self.slots.constant(Sorts::of_lambda(&self.m.program.lambdas[id])),
            Atom::Const(_) if self.shape.is_tested(atom) => self.slots.constant(Sorts::ANY),
            Atom::Const(id) => {
                self.slots.constant(Sorts::of_literal(&self.m.program.constants[id].form))
            }
        }
    }

    /// The slot of a value that goes somewhere else.
    fn moved(&mut self, atom: Atom) -> Slot {
        self.escaped.extend(self.shape.procedure(atom));
        self.lose(self.tail(atom));
        self.slot(atom)
    }

    /// The slot of a value that goes where it cannot be followed, and where anything may suit.
    fn given_away(&mut self, atom: Atom) -> Slot {
        let slot = self.moved(atom);
        self.slots.given.suits.push((slot, Sorts::ANY));
        slot
    }

    fn tail(&self, atom: Atom) -> Option<Tail> {
        self.tails.get(&self.variable(atom)?).copied()
    }

    fn lose(&mut self, tail: Option<Tail>) {
        let all = tail.into_iter().flat_map(|(rest, at)| (at..OPTIONALS).map(move |at| (rest, at)));
        self.slots.given.suits.extend(all.map(|(rest, at)| (Slot::Optional(rest, at), Sorts::ANY)));
    }

    fn start(&mut self, var: VarId, sorts: Sorts) {
        self.slots.given.starts.push((Slot::Var(var), sorts));
    }

    /// What it means for `atom` to be true or false.
    fn tests_of(&mut self, atom: Atom) -> Tests {
        let Some(var) = self.variable(atom) else { return Tests::new() };
        let mut tests = self.tests.get(&var).cloned().unwrap_or_default();
        tests.push((var, [Sorts::TRUTHY, Sorts::FALSE].map(|it| self.slots.constant(it))));
        tests
    }

    fn expression(&mut self, mut e: ExpId, sink: &mut Sink<'p>) {
        loop {
            let exp = &self.m.program.exps[e].exp;
            exp.lambdas().into_iter().for_each(|id| self.lambda(id));
            self.slots.at = (e, 0);
            e = match *exp {
                Exp::Call { f, ref operands } => return self.call(e, f, operands, sink),
                Exp::Return(atom) => return self.give(e, atom, sink),
                Exp::If { test, then, otherwise, .. } => {
                    let tests = self.tests_of(test);
                    for (side, branch) in [then, otherwise].into_iter().enumerate() {
                        let mark = self.slots.mark();
                        tests.iter().for_each(|&(var, by)| self.slots.narrow(var, by[side]));
                        deeper(|| self.expression(branch, sink));
                        self.slots.undo(mark);
                    }
                    return;
                }
                Exp::Let { var, call, body, .. } => {
                    self.wait(var, call);
                    body
                }
                Exp::Prim { var, ref operands, body, .. } => {
                    match Primitive::of(exp).filter(|_| !(self.is_opaque)(e)) {
                        Some(p) if !self.primitive(e, &p) => return self.skip(body),
                        Some(_) => {}
                        None => {
                            operands.atoms().for_each(|it| _ = self.given_away(it));
                            self.start(var, Sorts::ANY);
                        }
                    }
                    body
                }
                Exp::Bind { var, value, body } => {
                    let from = if self.shape.changes(var) {
                        self.given_away(value)
                    } else {
                        self.slot(value)
                    };
                    self.slots.given.flows.push((from, Slot::Var(var), Sorts::ANY));
                    body
                }
                Exp::Fix { ref procedures, body } => {
                    for &(var, id) in procedures {
                        self.escaped.extend(self.shape.changes(var).then_some(id));
                        self.start(var, Sorts::of_lambda(&self.m.program.lambdas[id]));
                    }
                    body
                }
                Exp::Set { value, body, .. } => {
                    self.given_away(value);
                    body
                }
                Exp::Declare { body, .. } => {
                    exp.binds().into_iter().for_each(|var| self.start(var, Sorts::ANY));
                    body
                }
                Exp::Capture { resume, body, .. } => {
                    exp.binds().into_iter().for_each(|var| self.start(var, Sorts::ANY));
                    deeper(|| self.expression(resume, sink));
                    body
                }
            };
        }
    }

    /// Code after the end of the run can still have faults, but gives no value.
    fn skip(&mut self, e: ExpId) {
        let clause = self.clause.take();
        deeper(|| self.expression(e, &mut Sink::Body(None)));
        self.clause = clause;
    }

    /// What is known of its free variables where it is made holds whenever it runs.
    fn lambda(&mut self, id: LambdaId) {
        if self.skipped.contains(&id) {
            return;
        }
        let (outer, mark) = (self.clause, self.slots.mark());
        let top_level = self.m.outline.parent[id].is_none().then(|| self.slots.put_aside());
        for clause in &self.m.program.lambdas[id].clauses {
            self.clause = Some(clause);
            if let Some(rest) = clause.rest {
                self.start(rest, Sorts::of(Kinds::LIST));
                self.tails.insert(rest, (rest, 0));
                self.lose(self.shape.changes(rest).then_some((rest, 0)));
            }
            for &x in &clause.params {
                self.slots.given.flows.push((
                    Slot::At(x, Exit::Return),
                    Slot::At(x, Exit::Any),
                    Sorts::ANY,
                ));
            }
            deeper(|| self.expression(clause.body, &mut Sink::Body(Some(clause))));
            self.slots.undo(mark);
        }
        self.clause = outer;
        self.units.extend(top_level.map(|it| (Some(id), self.slots.take_up(it))));
    }

    /// `(let ((var call)) …)`.
    fn wait(&mut self, var: VarId, call: ExpId) {
        let mark = self.slots.mark();
        let mut sink = Sink::Let { var, mark, endings: Vec::new(), tails: Vec::new() };
        deeper(|| self.expression(call, &mut sink));
        let Sink::Let { mut endings, tails, .. } = sink else { return };
        let tests = match self.m.program.exps[call].exp {
            Exp::Call { .. } => endings.pop().map(|it| it.tests).unwrap_or_default(),
            _ => {
                self.slots.undo(mark);
                self.slots.join(&endings, self.shape.is_tested(Atom::Var(var)))
            }
        };
        self.tests.extend((!tests.is_empty()).then_some((var, tests)));
        match tails[..] {
            [Some(tail), ref others @ ..]
                if !self.shape.changes(var) && others.iter().all(|it| *it == Some(tail)) =>
            {
                self.tails.insert(var, tail);
            }
            _ => tails.into_iter().for_each(|it| self.lose(it)),
        }
        self.slots
            .given
            .suits
            .extend(self.shape.changes(var).then_some((Slot::Var(var), Sorts::ANY)));
    }

    fn give(&mut self, e: ExpId, atom: Atom, sink: &mut Sink<'p>) {
        let value = match sink {
            Sink::Body(clause) => {
                self.endings.ends.extend(clause.map(|it| (it.body,)));
                self.given_away(atom)
            }
            Sink::Let { tails, .. } => {
                // `(if (pair? rest) (cdr rest) '())` is a tail still.
                let is_empty = |id| {
                    Sorts::of_literal(&self.m.program.constants[id].form) == Sorts::one(Kind::Null)
                };
                tails.extend(
                    (!self.shape.literal(atom).is_some_and(is_empty)).then(|| self.tail(atom)),
                );
                self.escaped.extend(self.shape.procedure(atom));
                self.slot(atom)
            }
        };
        let tests = self.tests_of(atom);
        self.end(e, value, tests, sink);
    }

    fn end(&mut self, e: ExpId, value: Slot, mut tests: Tests, sink: &mut Sink<'p>) {
        match sink {
            Sink::Body(None) => {}
            Sink::Body(Some(clause)) => {
                self.slots.given.flows.push((value, Slot::Result(clause.body), Sorts::ANY));
                for &x in &clause.params {
                    let from = self.slots.of(x);
                    self.slots.open(value, Sorts::ANY, from, Slot::At(x, Exit::Return));
                    self.slots.split(
                        x,
                        from,
                        value,
                        &tests,
                        [Exit::True, Exit::False].map(|it| Slot::At(x, it)),
                    );
                }
            }
            Sink::Let { var, mark, endings, .. } => {
                self.slots.given.flows.push((value, Slot::Var(*var), Sorts::ANY));
                let is_branch = self.m.waiting[e]
                    .is_some_and(|it| self.m.program.exps[it].exp.children()[0] != e);
                self.slots.given.joins.extend((is_branch && self.m.is_written(e)).then_some((
                    value,
                    Slot::Var(*var),
                    e,
                )));
                let is_outer = |it: VarId| self.shape.is_bound_before(it, *var);
                tests.retain(|it| is_outer(it.0));
                endings.push(self.slots.ending(value, tests, *mark, is_outer));
            }
        }
    }

    /// The procedure may be left here, if the `gate` has a value. What it has accepted so far stands.
    fn leave(&mut self, e: ExpId, gate: Slot) {
        let Some(clause) = self.clause else { return };
        for &x in &clause.params {
            self.slots.open(gate, Sorts::ANY, self.slots.of(x), Slot::At(x, Exit::Any));
        }
        if self.can_jump || !self.m.is_written(e) {
            self.slots.given.flows.push((gate, Slot::Leaves(clause.body), Sorts::ANY));
        }
    }

    /// `e` fails unless `atom` has one of the `sorts`.
    fn demand(&mut self, e: ExpId, fault: Fault, atom: Atom, sorts: Sorts) {
        let slot = self.slot(atom);
        self.slots.given.demands.push((slot, sorts, e, fault));
        // Where a pair is needed, a count may be keeping the end of the list away.
        let is_list = sorts == Sorts::one(Kind::Pair);
        self.slots.given.suits.push((slot, if is_list { Sorts::of(Kinds::LIST) } else { sorts }));
        // The top level's later faults are to be found too.
        if let (Some(var), Some(_)) = (self.variable(atom), self.clause) {
            self.slots.limit(var, sorts);
        }
    }

    /// Gives whether it can return.
    fn primitive(&mut self, e: ExpId, p: &Primitive<'_>) -> bool {
        let (args, signature) = (&p.operands.args, &p.signature);
        if p.operands.spread.is_none() && !signature.accepts_count(p.count()) {
            self.slots.given.miscounts.push((e, Fault::Count(e)));
            args.iter().for_each(|&it| _ = self.given_away(it));
            self.start(p.var, Sorts::ANY);
            return true;
        }
        if let (Some(sides), &[atom]) = (Sorts::tested_by(p), &**args) {
            self.test(p.var, atom, sides);
            return true;
        }
        let field = self.field(p);
        for (index, &atom) in args.iter().enumerate() {
            let sorts = Sorts::for_primitive(p, signature.operand(index));
            match (p.op, self.tail(atom), signature.transfer) {
                (_, Some((rest, at)), Transfer::Get(Kind::Pair, 0)) => {
                    self.slots.given.flows.push((
                        Slot::Optional(rest, at),
                        Slot::Var(p.var),
                        Sorts::ANY,
                    ));
                }
                (_, Some((rest, at)), Transfer::Get(Kind::Pair, _))
                    if !self.shape.changes(p.var) =>
                {
                    self.tails.insert(p.var, (rest, (at + 1).min(OPTIONALS)));
                }
                // Neither keeps its operand. A signature's model has the uses of native code.
                _ if p.is("length") || p.is("%native") => {}
                _ if sorts == Sorts::ANY => _ = self.given_away(atom),
                _ => _ = self.moved(atom),
            }
            if matches!((p.op, index), (Op::MakeRecord(_), _) | (Op::SetField(..), 1)) {
                let slot = self.slot(atom);
                self.slots.given.stores.extend(field(index).map(|it| (slot, it)));
            }
            if sorts != Sorts::ANY {
                self.demand(e, Fault::Type(e, index), atom, sorts);
            }
        }
        p.operands.spread.into_iter().for_each(|it| _ = self.given_away(it.element));
        self.slots
            .given
            .suits
            .extend(self.shape.changes(p.var).then_some((Slot::Var(p.var), Sorts::ANY)));
        match (p.op, field(0)) {
            (Op::GetField(..), Some(field)) => {
                self.slots.given.flows.push((field, Slot::Var(p.var), Sorts::ANY))
            }
            _ if matches!(signature.transfer, Transfer::Scalar(Kinds::NONE)) => {
                let always = self.slots.constant(Sorts::ANY);
                self.leave(e, always);
                return false;
            }
            _ => self.start(p.var, Sorts::result_of(p)),
        }
        true
    }

    /// The field of the user's record that each operand of `p` goes to, or that it reads.
    fn field(&self, p: &Primitive<'_>) -> impl Fn(usize) -> Option<Slot> + use<> {
        let is_followed = |&it: &_| self.skipped.is_empty() && !self.m.program.records[it].builtin;
        let (op, record) = (p.op, p.record.filter(is_followed));
        move |index| match op {
            Op::GetField(_, field) | Op::SetField(_, field) => Some(Slot::Field(record?, field)),
            _ => Some(Slot::Field(record?, index as u32)),
        }
    }

    /// `var` is whether `atom` has some sorts, and these are those for which it can be true and false.
    fn test(&mut self, var: VarId, atom: Atom, (yes, no): (Sorts, Sorts)) {
        self.start(var, Sorts::of(Kinds::BOOLEAN));
        let tests = if yes == Sorts::FALSE {
            self.tests_of(atom).into_iter().map(|(var, [yes, no])| (var, [no, yes])).collect()
        } else {
            // To ask for a type is to expect it. But any procedure is one, whatever it takes.
            let slot = self.slot(atom);
            self.slots
                .given
                .suits
                .extend(yes.outside(Sorts::one(Kind::Procedure)).map(|it| (slot, it)));
            let sides = [yes, no].map(|it| self.slots.constant(it));
            self.variable(atom).map_or_else(Tests::new, |it| smallvec![(it, sides)])
        };
        self.tests.insert(var, tests);
    }

    fn call(&mut self, e: ExpId, f: Atom, operands: &Operands, sink: &mut Sink<'p>) {
        if let Sink::Let { tails, .. } = sink {
            tails.push(None);
        }
        let is_plain = !(self.is_opaque)(e);
        let lambda = self.shape.procedure(f).filter(|_| is_plain && operands.spread.is_none());
        let body = if let Sink::Body(Some(clause)) = sink { Some(clause.body) } else { None };
        let clause = lambda.and_then(|it| self.m.program.lambdas[it].taken_by(operands).next());
        let Some(clause) = clause.filter(|_| lambda.is_some_and(|it| !self.skipped.contains(&it)))
        else {
            let miscounted = lambda.filter(|_| clause.is_none());
            self.slots.given.miscounts.extend(miscounted.map(|it| (e, Fault::Arity(e, it))));
            self.escaped.extend(self.shape.procedure(f));
            operands.atoms().for_each(|it| _ = self.given_away(it));
            if is_plain && lambda.is_none() {
                let count = operands.spread.is_none().then_some(operands.args.len());
                self.demand(e, Fault::NotAProcedure(e), f, Sorts::taking(count));
            }
            let anything = self.slots.constant(Sorts::ANY);
            if self.can_jump {
                self.leave(e, anything);
            }
            self.endings.ends.extend(body.map(|it| (it,)));
            return self.end(e, anything, Tests::new(), sink);
        };
        self.called.extend(lambda);
        self.endings.entered.push((clause.body,));
        self.endings.ends_in.extend(body.map(|it| (clause.body, it)));
        let slots: Vec<Slot> = operands.args.iter().map(|&it| self.moved(it)).collect();
        for (index, slot) in slots.into_iter().enumerate() {
            let optional =
                index.checked_sub(clause.params.len()).and_then(|it| u8::try_from(it).ok());
            let to = match clause.params.get(index) {
                Some(&x) => Some(Slot::Var(x)).filter(|_| !self.shape.changes(x)),
                None => clause
                    .rest
                    .zip(optional.filter(|&it| it < OPTIONALS))
                    .map(|(rest, at)| Slot::Optional(rest, at)),
            };
            match to {
                Some(to) => {
                    self.slots.given.passes.push((slot, to, e));
                    self.endings.loans.push((e, clause.body, to, slot));
                }
                None => self.slots.given.suits.push((slot, Sorts::ANY)),
            }
        }
        let pairs = operands.args.iter().zip(&clause.params);
        let pairs: Vec<_> =
            pairs.filter_map(|(&atom, &x)| Some((self.variable(atom)?, x))).collect();
        // What is handed on gets past the call by the callee's leave alone.
        let mark = self.slots.mark();
        pairs.iter().for_each(|&(var, x)| self.slots.narrow(var, Slot::At(x, Exit::Any)));
        self.leave(e, Slot::Leaves(clause.body));
        self.slots.undo(mark);
        if self.clause.is_some() {
            pairs.iter().for_each(|&(var, x)| self.slots.narrow(var, Slot::At(x, Exit::Return)));
        }
        let sides = |x| [Exit::True, Exit::False].map(|it| Slot::At(x, it));
        self.end(
            e,
            Slot::Result(clause.body),
            pairs.iter().map(|&(var, x)| (var, sides(x))).collect(),
            sink,
        );
    }
}
