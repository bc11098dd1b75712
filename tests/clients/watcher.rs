//! An observer that records what a concrete run does, in the terms of the clients.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use rustc_hash::{FxHashMap, FxHashSet};

use concrete::{Event, Object, Observer, Ref, Site, Stamp, State, Value};
use domain::Primitive;
use syntax::program::{Exp, ExpId, LambdaId, LambdaKind, Op, Origin, Program};
use syntax::signature::{Effect, Transfer};
use syntax::source::Span;

/// A call of the user's code. Its `caller` stays on the stack, after a tail call too.
struct Activation {
    lambda: LambdaId,
    caller: Option<usize>,
    /// Each procedure on the stack, and when its latest call began.
    live: Vec<(LambdaId, u32)>,
    /// The user's call that began it, and the failures until then.
    call: Option<(Span, usize)>,
}

/// What a stamp stands for. Stamps only grow.
#[derive(Clone, Copy, Default)]
struct Moment {
    activation: Option<usize>,
    /// In built-in code: the user's call, and when it began.
    site: Option<(ExpId, u32)>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access {
    pub procedure: Span,
    pub location: String,
    pub is_write: bool,
    /// The location was there before the call.
    pub is_old: bool,
}

pub struct Watcher<'p> {
    program: &'p Program,
    moments: Vec<Moment>,
    activations: Vec<Activation>,
    ends: FxHashMap<LambdaId, u32>,
    look_for_survivors: bool,
    result: Option<Value>,
    previous: Option<ExpId>,
    defining: bool,
    /// The procedures and the branches that have run.
    pub entered: BTreeSet<Span>,
    /// For each of the user's calls, how often it began less how often it failed.
    pub unfailed: FxHashMap<Span, i64>,
    pub failures: usize,
    /// The calls of the user's procedures that were over before anything failed.
    pub survived: BTreeSet<Span>,
    pub accesses: BTreeSet<Access>,
    /// What was still within reach after the call that made it.
    pub survivors: BTreeSet<String>,
}

impl<'p> Watcher<'p> {
    pub fn new(program: &'p Program) -> Self {
        Watcher {
            program,
            moments: vec![Moment::default()],
            activations: Vec::new(),
            ends: FxHashMap::default(),
            look_for_survivors: false,
            result: None,
            previous: None,
            defining: false,
            entered: BTreeSet::new(),
            unfailed: FxHashMap::default(),
            failures: 0,
            survived: BTreeSet::new(),
            accesses: BTreeSet::new(),
            survivors: BTreeSet::new(),
        }
    }

    fn stamp(&mut self, moment: Moment) -> Stamp {
        self.moments.push(moment);
        Stamp(self.moments.len() as u32 - 1)
    }

    fn moment(&self, stamp: Stamp) -> Moment {
        self.moments[stamp.0 as usize]
    }

    fn stack(&self, top: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(top, |&activation| self.activations[activation].caller)
    }

    fn blame(&self, exp: ExpId, time: Stamp) -> Span {
        self.program.exps[self.moment(time).site.map_or(exp, |(site, _)| site)].span
    }

    /// The name that results give an object.
    fn name(&self, state: &State, object: Ref) -> Option<String> {
        let (program, birth) = (self.program, state.heap().birth(object));
        let span = match birth.site {
            Site::Exp(exp) => self.blame(exp, birth.time),
            Site::Const(constant) => program.constants[constant].span,
            Site::Var(var) => program.vars[var].span,
            Site::Failure(_) => return None,
        };
        let text = |name| program.names.resolve(name);
        let (kind, span) = match (&state.heap()[object], birth.site) {
            (Object::String { .. }, _) => return Some("string".into()),
            (Object::Bytevector(_), _) => return Some("bytevector".into()),
            (Object::Pair(_), _) => ("pair", span),
            (Object::Vector(_), _) => ("vector", span),
            (&Object::Record(id, _), _) if program.records[id].builtin => {
                (text(&program.records[id].name).trim_start_matches('%'), span)
            }
            (Object::Record(..), _) => ("record", span),
            (&Object::Closure(id, _), _) => match &program.lambdas[id] {
                lambda if lambda.kind == LambdaKind::Labelled => {
                    (text(lambda.name.as_ref()?), span)
                }
                lambda => ("lambda", Some(lambda.span).filter(|_| lambda.kind.is_user_code())?),
            },
            (_, Site::Var(var)) if program.vars[var].origin == Origin::Library => return None,
            (_, Site::Var(var)) => match self.moment(birth.time).site {
                Some((site, _)) => ("parameter", program.exps[site].span),
                None => (text(&program.vars[var].name), span),
            },
            _ => return None,
        };
        let at = (!program.sources.is_builtin(span)).then(|| program.sources.position(span));
        Some(format!("{kind}@{}", at.map_or("builtin".into(), |at| at.to_string())))
    }

    fn find_survivors(&mut self, state: &State) {
        let running: FxHashSet<usize> = self.stack(self.moment(state.time()).activation).collect();
        let bindings = state.environment().chain(state.stack().flat_map(|(_, kept)| kept));
        let mut pending: Vec<Value> =
            bindings.map(|it| it.value).chain(self.result.take()).collect();
        let mut seen = FxHashSet::default();
        while let Some(value) = pending.pop() {
            let Some(object) = value.reference().filter(|&it| seen.insert(it)) else { continue };
            pending.extend(state.heap()[object].fields());
            if let Object::Continuation(_, top) = state.heap()[object] {
                pending
                    .extend(state.saved_stack(top).flat_map(|(_, kept)| kept).map(|it| it.value));
            }
            let maker = self.moment(state.heap().birth(object).time).activation;
            if maker.is_some_and(|maker| !running.contains(&maker)) {
                self.survivors.extend(self.name(state, object));
            }
        }
    }

    fn access(&mut self, state: &State, object: Ref, is_write: bool) {
        let (program, born) = (self.program, state.heap().birth(object).time);
        let (call, heap) = (self.moment(state.time()).site, state.heap());
        let is_vector = matches!(heap[object], Object::Vector(_));
        let fills = is_vector && call.is_some() && self.moment(born).site == call;
        let Some(name) =
            self.name(state, object).filter(|_| !(is_write && (fills || self.defining)))
        else {
            return;
        };
        let transfer = Primitive::of(&program.exps[state.exp()].exp).map(|p| p.signature.transfer);
        let index = match transfer {
            Some(Transfer::Get(_, index) | Transfer::Put(_, index)) => index as usize,
            _ => 1,
        };
        let location = match heap[object] {
            Object::Pair(_) => format!("{name}.{}", ["car", "cdr"][index]),
            Object::Vector(_) => format!("{name}.element"),
            Object::Record(id, _) => match program.records[id].fields.get(index) {
                Some(field) => format!("{name}.{}", program.names.resolve(field)),
                None => return,
            },
            Object::Closure(..) => return,
            _ => name,
        };
        self.record(state, location, is_write, Some(born.0));
    }

    fn record(&mut self, state: &State, location: String, is_write: bool, born: Option<u32>) {
        let Some(top) = self.moment(state.time()).activation else { return };
        for &(lambda, began) in &self.activations[top].live {
            let (procedure, location) = (self.program.lambdas[lambda].span, location.clone());
            self.accesses.insert(Access {
                procedure,
                location,
                is_write,
                is_old: born < Some(began),
            });
        }
    }
}

impl Observer for Watcher<'_> {
    fn tick(&mut self, now: Stamp, call: ExpId, lambda: LambdaId) -> Stamp {
        let (moment, next) = (self.moment(now), self.moments.len() as u32);
        let (kind, span) = (self.program.lambdas[lambda].kind, self.program.lambdas[lambda].span);
        if !kind.is_user_code() {
            // What follows a failure is on behalf of no call of the user's.
            let body = self.program.lambdas[lambda].clauses[0].body;
            let site = if kind == LambdaKind::Hook { Some((body, next)) } else { moment.site };
            return self.stamp(Moment { site: site.or(Some((call, next))), ..moment });
        }
        let caller = moment.activation;
        let mut live = caller.map_or_else(Vec::new, |it| self.activations[it].live.clone());
        live.retain(|&(other, _)| other != lambda);
        live.extend((kind == LambdaKind::User).then_some((lambda, next)));
        self.entered.insert(span);
        let call = moment.site.is_none().then(|| (self.program.exps[call].span, self.failures));
        self.activations.push(Activation { lambda, caller, live, call });
        self.stamp(Moment { activation: Some(self.activations.len() - 1), site: None })
    }

    fn resume(&mut self, now: Stamp, then: Stamp) -> Stamp {
        let moment = self.moment(then);
        let left =
            self.stack(self.moment(now).activation).take_while(|&it| Some(it) != moment.activation);
        // Each look is a walk over the heap, so they thin out.
        for activation in left.collect::<Vec<_>>() {
            let call = self.activations[activation].call.filter(|it| it.1 == self.failures);
            self.survived.extend(call.map(|(span, _)| span));
            let ends = self.ends.entry(self.activations[activation].lambda).or_default();
            *ends += 1;
            self.look_for_survivors |= *ends < 4 || ends.is_power_of_two();
        }
        self.stamp(moment)
    }

    fn step(&mut self, state: &State) -> ControlFlow<()> {
        if std::mem::take(&mut self.look_for_survivors) {
            self.find_survivors(state);
        }
        let node = &self.program.exps[state.exp()];
        if let Some(&Exp::If { then, otherwise, arms, .. }) =
            self.previous.map(|it| &self.program.exps[it].exp)
        {
            let taken = [then, otherwise].into_iter().zip(arms).find(|it| it.0 == state.exp());
            self.entered.extend(taken.and_then(|it| it.1));
        }
        // The primitives of one `cadr` are one call.
        let goes_on = self.previous.replace(state.exp()).is_some_and(|previous| {
            let previous = &self.program.exps[previous];
            previous.span == node.span && matches!(previous.exp, Exp::Prim { .. })
        });
        if node.written.is_some() && !goes_on {
            *self.unfailed.entry(node.span).or_default() += 1;
        }
        self.result = None;
        self.defining = matches!(node.exp, Exp::Set { var, .. }
            if state.environment().any(|it| it.var == var && it.value == Value::Undefined));
        if let Exp::Prim { op: Op::Primitive(id), .. } = node.exp
            && id.signature().effect == Effect::World
            && id.name() != "%abort"
        {
            self.record(state, "world".into(), true, None);
        }
        ControlFlow::Continue(())
    }

    fn event(&mut self, state: &State, event: Event) {
        match event {
            Event::Pop(value) => self.result = Some(value),
            Event::Read(object) => self.access(state, object, false),
            Event::Write(object) => self.access(state, object, true),
            Event::Fail => {
                self.failures += 1;
                *self.unfailed.entry(self.blame(state.exp(), state.time())).or_default() -= 1
            }
            _ => {}
        }
    }
}
