//! The "where" clauses of `rules/graph/fluids.rs`: what frames and reads say of fluids.

use domain::{Addr, Calls, Conf, Env, Frame, Home, Place, Primitive, Tag, Val, Vals, Writes};
use smallvec::SmallVec;
use syntax::program::{Atom, Origin, VarId};
use syntax::signature::{Kind, Kinds};

use super::{Machine, Target};

/// The stack keeps this many bindings of a fluid apart from its others.
const MOST_BINDINGS: usize = 32;

/// What each of the library's fluids can hold. `unknown` is always a port.
pub const HANDLERS: Kinds = Kinds::of(&[Kind::Procedure]);
pub const PORTS: Kinds = Kinds::of(&[Kind::Port]);
const HANDLER_OR_NONE: Kinds = HANDLERS.or(Kinds::of(&[Kind::False]));
const WINDERS: Kinds = Kinds::LIST;

/// What can be asked of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Question {
    /// The handler, the winders and the current ports. Most of an application asks for all three.
    Library,
    /// The parameter whose value is at this address.
    Parameter(Addr),
}

impl Question {
    /// The answers on the empty stack.
    pub fn outermost(self) -> Vals {
        match self {
            Question::Library => [Kind::False, Kind::Null].map(Val::top).into_iter().collect(),
            Question::Parameter(_) => Vals::one(Val::OUTERMOST),
        }
    }
}

impl<'p> Machine<'p> {
    /// The answers that are passed on. A parameter's variable has every binding, so `UNSETTLED` covers
    /// its other answers. With a heap, a top likewise stands for very many handlers or winders.
    pub fn passes(&self, question: Question, kinds: Kinds, answers: &Vals) -> Vals {
        if question != Question::Library {
            let is_settled =
                !answers.contains(Val::UNSETTLED) && answers.iter().count() <= MOST_BINDINGS;
            return if is_settled { answers.clone() } else { Vals::one(Val::UNSETTLED) };
        }
        let answers = answers.only(kinds);
        let merges = [Kind::Procedure, Kind::Pair]
            .map(|kind| (kind, self.has_over(MOST_BINDINGS, kind, &answers)));
        merges.into_iter().filter(|it| it.1).fold(answers, |answers, (kind, _)| {
            let is_kept = |&val: &Val| val.tag() != Tag::Of(kind) || self.is_unknown_handler(val);
            answers.iter().filter(is_kept).chain([Val::top(kind)]).collect()
        })
    }

    pub(super) fn has_over(&self, most: usize, kind: Kind, answers: &Vals) -> bool {
        self.policy.has_heap() && answers.tagged(Tag::Of(kind)).nth(most).is_some()
    }

    /// The answers that are about the fluid of these kinds.
    pub fn picks(
        &mut self,
        question: Question,
        kinds: Kinds,
        answers: &Vals,
    ) -> SmallVec<[Val; 4]> {
        match question {
            Question::Parameter(_) => answers.iter().collect(),
            _ if kinds == PORTS => answers.tagged(Tag::Unknown).collect(),
            _ if kinds == HANDLERS => self.on_failure(answers),
            _ => self.passes(question, kinds, answers).without(Tag::Unknown).iter().collect(),
        }
    }

    /// What `c` asks, if it reads a fluid and the stack can tell what that holds.
    #[inline]
    pub fn fluid(&self, c: Conf) -> Option<(Question, Kinds)> {
        if self.survey.fluids.is_empty() || !self.policy.pushdown {
            return None;
        }
        let p = self.primitive(c).filter(|p| p.is("%innermost"))?;
        let &[Atom::Var(var), _] = &*p.operands.args else { return None };
        self.survey.fluids.contains(&var).then(|| self.question(var, self.confs[c].env))
    }

    fn question(&self, var: VarId, env: Env) -> (Question, Kinds) {
        let landmarks = &self.program.landmarks;
        match Some(var) {
            _ if self.program.vars[var].origin != Origin::Library => {
                (Question::Parameter(self.lookup(&self.envs[env], var).twin()), Kinds::ANY)
            }
            it if it == landmarks.winders => (Question::Library, WINDERS),
            it if it == landmarks.port => (Question::Library, PORTS),
            _ => (Question::Library, HANDLER_OR_NONE),
        }
    }

    /// A frame speaks by the primitives that it will run first. Each binds a fluid to an atom, or says
    /// that code runs here which assigns parameters in ways that the stack does not show.
    fn remarks(&self, frame: Frame) -> impl Iterator<Item = Option<(VarId, Atom)>> + use<'p> {
        let program = self.program;
        let is_remark = |p: &Primitive<'_>| p.unbinds().is_some() || p.is("%unsettled");
        let at = move |e| Primitive::of(&program.exps[e].exp).filter(is_remark);
        let all = std::iter::successors(at(self.frame_parts(frame).1), move |p| at(p.body));
        all.map(|p| p.unbinds())
    }

    /// What a frame binds, as far as it answers the question. It has no atom if that is unsettled.
    fn says(&self, frame: Frame, asked: Question) -> SmallVec<[(Kinds, Option<Atom>); 3]> {
        let said = self.remarks(frame).filter_map(|remark| match remark {
            Some((var, value)) => {
                let (question, kinds) = self.question(var, self.frames[frame].env);
                (question == asked).then_some((kinds, Some(value)))
            }
            None => (asked != Question::Library).then_some((Kinds::ANY, None)),
        });
        said.collect()
    }

    /// Whether a frame binds the handler, or a port that can be unknown code's.
    #[inline]
    pub fn watches(&self, frame: Frame) -> bool {
        let program = self.program;
        let watched = [program.on_failure, program.on_unknown.and(program.landmarks.port)];
        program.on_failure.is_some()
            && self.remarks(frame).flatten().any(|(var, _)| watched.contains(&Some(var)))
    }

    /// The kinds of answer from below `frame` that still hold above it, if any do. One fluid stands for
    /// three ports, so no frame hides that.
    pub fn shows(&self, frame: Frame, question: Question) -> Option<Kinds> {
        let hides = |&(kinds, value): &(Kinds, Option<Atom>)| match question {
            Question::Library => kinds != PORTS,
            Question::Parameter(addr) => value.is_none() || self.is_one_location(addr),
        };
        let hidden = self.says(frame, question).into_iter().filter(hides);
        Some(hidden.fold(Kinds::ANY, |shown, it| shown.without(it.0)))
            .filter(|&it| it != Kinds::NONE)
    }

    /// Whether the callers of an entry are asked. Where unknown code is nearly everywhere, so are the
    /// callers of handlers and of that code, and `auto` does not ask them of each parameter.
    #[inline]
    pub fn follows(&mut self, entry: Conf, question: Question) -> bool {
        if question == Question::Library {
            return true;
        }
        let exp = self.confs[entry].exp;
        let is_hub =
            self.outline.is_body[exp] && (self.is_in_hook(exp) || Some(exp) == self.unknown_site());
        let is_cut = self.is_wide_open();
        !is_hub || !*self.memos.cut.entry(entry).or_insert(is_cut)
    }

    /// Whether a parameter belongs to a call of `make-parameter` that may run only once.
    fn is_one_location(&self, parameter: Addr) -> bool {
        let Place::Variable(var, time) = self.place(parameter) else { return false };
        let owner = self.outline.usage[var].owner;
        let is_made_once =
            |call| self.survey.once.contains(&call) && self.known_callee(call) == owner;
        self.times[time].chain == Calls::NONE && self.times[time].site.is_some_and(is_made_once)
    }

    /// What the frame that `c` pushes answers, and what it takes for the heap to hold that.
    pub fn bindings(
        &mut self,
        c: Conf,
        frame: Frame,
        question: Question,
    ) -> Vec<(Kinds, Vals, Writes)> {
        let said = self.says(frame, question).into_iter();
        let binding = |(kinds, value): (Kinds, Option<Atom>)| {
            let Some(value) = value.map(|atom| self.eval(c, atom)) else {
                return (kinds, Vals::one(Val::UNSETTLED), Writes::NONE);
            };
            let (has_heap, mut step) = (self.policy.has_heap(), self.step(c));
            let value = if has_heap { step.share(value) } else { value };
            (kinds, self.sets[value].clone(), self.domain.writes.append(&self.draft.writes))
        };
        said.map(binding).collect()
    }

    /// What the handler and the ports have ever been at `c`, for an analysis with no stack to ask.
    pub fn assigned(&mut self, c: Conf) -> Vals {
        let vars = [self.program.on_failure, self.program.landmarks.port].into_iter().flatten();
        let sets: SmallVec<[Vals; 2]> = vars.map(|var| self.values(c, Atom::Var(var))).collect();
        Vals::union_all(sets.iter())
    }

    /// Goes on from `(%innermost variable outermost)` with one of the stack's answers.
    pub fn read_fluid(&mut self, c: Conf, question: Question, answer: Val) -> Target {
        let p = self.primitive(c)?;
        let value = match answer {
            _ if answer == Val::top(Kind::Procedure) => {
                let all = self.all_handlers()?;
                self.one(Val::reference(all))
            }
            _ if answer == Val::UNSETTLED || answer == Val::top(Kind::Pair) => {
                self.eval(c, p.operands.args[0])
            }
            Val::OUTERMOST => self.eval(c, p.operands.args[1]),
            val => self.one(val),
        };
        if question != Question::Library || !self.policy.has_heap() {
            return self.step(c).bind(p.var, value).goto(p.body);
        }
        // There can be hundreds of handlers, and no configuration gains by having just one.
        let place = Place::Variable(p.var, self.confs[c].time);
        let all = self.address(place, Home::Shared);
        let (reference, mut step) = (self.one(Val::reference(all)), self.step(c));
        step.put(all, value);
        step.bind(p.var, reference).goto(p.body)
    }
}
