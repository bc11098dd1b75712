//! Checks a run against an [`Answer`], as its reader would: by positions and by the names of values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::Abstraction;
use super::unknown::Unknown;
use super::{Check, Gap};
use analysis::{Answer, Values};
use concrete::{Binding, Object, State, Value};
use domain::{Domain, Val};
use syntax::ids::IdVec;
use syntax::program::{ExpId, LambdaId, LambdaKind, Operator, Origin, Program, VarId};
use syntax::signature::Kind;

/// What a set of values in the answer is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Subject {
    Variable(VarId),
    Call(ExpId),
    Result,
}

pub struct Claims {
    /// Whatever the user wrote has an entry, which is empty if the answer leaves it out.
    values: FxHashMap<Subject, Values>,
    /// The expressions whose next step needs no check.
    reached: IdVec<ExpId, bool>,
    /// What is amiss with stepping at any other.
    unreached: FxHashMap<ExpId, Gap>,
    entered: IdVec<LambdaId, bool>,
    checked: FxHashSet<(Subject, Val)>,
    pub unknown: Unknown,
}

impl Claims {
    /// `reached` tells which expressions the graph has configurations for.
    pub fn of(
        program: &Program,
        answer: &Answer,
        mut reached: IdVec<ExpId, bool>,
        unknown: Unknown,
    ) -> Self {
        let position = |span| program.sources.position(span);
        let mut values = FxHashMap::from_iter([(Subject::Result, answer.result.clone())]);

        let flows: FxHashMap<_, _> =
            answer.variables.iter().map(|v| ((v.at.clone(), &*v.name), &v.values)).collect();
        for (id, var) in program.vars.iter().filter(|(_, var)| var.origin == Origin::User) {
            let flow = flows.get(&(position(var.span), program.names.resolve(&var.name)));
            values.insert(Subject::Variable(id), flow.copied().cloned().unwrap_or_default());
        }

        let calls: FxHashMap<_, _> = answer.calls.iter().map(|call| (&call.at, call)).collect();
        let mut unreached = FxHashMap::default();
        for (id, node) in program.exps.iter() {
            let Some(operator) = node.written else { continue };
            let call = calls.get(&position(node.span)).filter(|call| call.reached);
            let callees = call.map(|call| call.callees.clone()).unwrap_or_default();
            reached[id] &= call.is_some();
            match operator {
                Operator::Computed => _ = values.insert(Subject::Call(id), callees),
                Operator::Builtin(name) => {
                    let name = format!("builtin:{}", program.names.resolve(&name));
                    if reached[id] && !callees.iter().any(|callee| **callee == name) {
                        reached[id] = false;
                        unreached.insert(id, Gap::new(format!("it calls {name}"), &callees));
                    }
                }
            }
        }

        let live: FxHashSet<_> =
            answer.procedures.iter().filter(|p| p.reached).map(|p| &p.at).collect();
        let entered = program.lambdas.iter().map(|(_, lambda)| {
            lambda.kind != LambdaKind::User || live.contains(&position(lambda.span))
        });
        Self {
            values,
            reached,
            unreached,
            entered: entered.collect(),
            checked: Default::default(),
            unknown,
        }
    }

    pub fn step(&mut self, exp: ExpId) -> Check {
        if self.reached[exp] {
            return Ok(());
        }
        Err(self.unreached.remove(&exp).unwrap_or_else(|| Gap {
            run: "it gets here".into(),
            analysis: "no way to get here".into(),
        }))
    }

    pub fn binding(&mut self, seen: Seen, binding: Binding) -> Check {
        match seen.domain.program.vars[binding.var].origin {
            Origin::User => self.check(seen, Subject::Variable(binding.var), binding.value),
            _ => Ok(()),
        }
    }

    pub fn call(&mut self, seen: Seen, callee: Value) -> Check {
        let state = seen.state;
        if let Value::Closure(closure) = callee
            && let Object::Closure(lambda, _) = state.heap()[closure]
            && !self.entered[lambda]
        {
            let run = format!("it enters {}", seen.domain.procedure_label(lambda, None));
            return Err(Gap { run, analysis: "no call of that procedure".into() });
        }
        match seen.domain.program.exps[state.exp()].written {
            Some(Operator::Computed) => self.check(seen, Subject::Call(state.exp()), callee),
            _ => Ok(()),
        }
    }

    pub fn result(&mut self, seen: Seen, value: Value) -> Check {
        self.check(seen, Subject::Result, value)
    }

    fn check(&mut self, seen: Seen, subject: Subject, value: Value) -> Check {
        let Seen { domain, abstraction, state } = seen;
        let val = abstraction.outline(domain, state, value);
        if !self.checked.insert((subject, val)) {
            return Ok(());
        }
        let claimed = &self.values[&subject];
        let has = |name: &str| claimed.iter().any(|claim| **claim == *name);
        let is_claimed = |val: Val| has(&domain.label(val));
        if is_claimed(val)
            || top(value.kind()).is_some_and(is_claimed)
            || self.unknown.covers(domain, val, has)
        {
            return Ok(());
        }
        let value = describe(domain, state, value, val);
        let run = match subject {
            Subject::Variable(var) => format!("{} is bound to {value}", variable(domain, var)),
            Subject::Call(_) => format!("it calls {value}"),
            Subject::Result => format!("the result is {value}"),
        };
        Err(Gap::new(run, claimed))
    }
}

/// What it takes to name the values of the current step.
pub struct Seen<'a, 'p, 's> {
    pub domain: &'a mut Domain<'p>,
    pub abstraction: &'a mut Abstraction,
    pub state: &'a State<'s>,
}

/// The abstract value that stands for every value of a kind, if there is one.
pub fn top(kind: Kind) -> Option<Val> {
    (!matches!(kind, Kind::Procedure | Kind::Record | Kind::Values)).then(|| Val::top(kind))
}

/// A concrete value, with the name of its abstraction `val` if that says more.
pub fn describe(domain: &Domain, state: &State, value: Value, val: Val) -> String {
    let (shown, name) = (state.show(value), domain.label(val));
    if name.contains('@') && name != shown { format!("{shown}, which is {name}") } else { shown }
}

/// A variable's name and place.
pub fn variable(domain: &Domain, var: VarId) -> String {
    let var = &domain.program.vars[var];
    format!("`{}` ({})", domain.program.names.resolve(&var.name), domain.at(var.span))
}
