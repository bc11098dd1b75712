//! A configuration of the machine: control, environment, store and stack.

use super::code::{Code, Instruction, Slot};
use super::frame::{Frame, RunningFrame, SavedFrame};
use super::heap::Object;
use super::{Binding, Heap, Ref, Runtime, Stamp, Value};
use syntax::ids::IdVec;
use syntax::program::{ConstId, ExpId, VarId};

pub struct State<'a> {
    pub(super) code: &'a Code,
    pub(super) runtime: Runtime<'a>,
    pub(super) constants: IdVec<ConstId, Value>,
    pub(super) exp: ExpId,
    pub(super) time: Stamp,
    pub(super) steps: u64,
    /// The user's latest call, which answers for an error in the library.
    pub(super) blame: ExpId,
    /// The windows of the running frames, then the current one from `base`. The collector ignores
    /// a slot that is not live, so such a slot may refer to an object that has gone.
    pub(super) slots: Vec<Value>,
    /// When each slot was bound. Empty unless the run is observed.
    pub(super) times: Vec<Stamp>,
    pub(super) base: usize,
    /// The upper part of the stack. The rest is a chain of [`SavedFrame`]s from `saved`.
    pub(super) frames: Vec<RunningFrame>,
    pub(super) saved: Option<Ref>,
    /// The binding of `Program::on_failure`.
    pub(super) on_failure: Option<Value>,
}

impl<'a> State<'a> {
    /// At `exp`, with an empty environment and stack.
    pub(super) fn new(
        code: &'a Code,
        runtime: Runtime<'a>,
        constants: IdVec<ConstId, Value>,
        exp: ExpId,
    ) -> Self {
        Self {
            code,
            runtime,
            constants,
            exp,
            time: Stamp::default(),
            steps: 0,
            blame: exp,
            slots: Vec::new(),
            times: Vec::new(),
            base: 0,
            frames: Vec::new(),
            saved: None,
            on_failure: None,
        }
    }

    pub(super) fn is_at_primitive(&self) -> bool {
        matches!(self.code.points[self.exp].instruction, Instruction::Prim { .. })
    }

    pub fn exp(&self) -> ExpId {
        self.exp
    }

    pub fn time(&self) -> Stamp {
        self.time
    }

    /// The number of the current step, from 1.
    pub fn step(&self) -> u64 {
        self.steps
    }

    /// The current expression if it is the user's, or else the user's call that led to it.
    pub fn users_exp(&self) -> ExpId {
        if self.code.points[self.exp].is_users { self.exp } else { self.blame }
    }

    pub fn heap(&self) -> &Heap {
        &self.runtime.heap
    }

    /// A value as `write` shows it, cut short to fit in a message.
    pub fn show(&self, value: Value) -> String {
        self.runtime.show(value)
    }

    /// The bindings of the current expression's free variables.
    pub fn environment(&self) -> impl Iterator<Item = Binding> {
        self.window(self.base, self.code.live(self.exp))
    }

    /// The bindings that the frame of the current `Let` keeps.
    pub fn kept(&self) -> impl Iterator<Item = Binding> {
        self.window(self.base, self.code.kept(self.exp))
    }

    /// The bindings of a closure's free variables.
    pub fn captured(&self, closure: Ref) -> impl Iterator<Item = Binding> {
        let Object::Closure(lambda, _) = self.heap()[closure] else {
            unreachable!("`Value::Closure` refers to a closure")
        };
        self.held(closure, &self.code.procedures[lambda].captures)
    }

    /// The frames from the top down, each with the bindings that it keeps.
    pub fn stack(&self) -> impl Iterator<Item = (Frame, Vec<Binding>)> {
        let running = self.frames.iter().rev().map(|&RunningFrame { frame, base, .. }| {
            (frame, self.window(base, self.code.kept(frame.exp)).collect())
        });
        running.chain(self.saved_stack(self.saved))
    }

    /// The same for the stack of a continuation.
    pub fn saved_stack(&self, top: Option<Ref>) -> impl Iterator<Item = (Frame, Vec<Binding>)> {
        std::iter::successors(top, |&place| self.saved_frame(place).below).map(|place| {
            let frame = self.saved_frame(place).frame;
            (frame, self.held(place, self.code.kept(frame.exp)).collect())
        })
    }

    /// The top frame of a continuation's stack.
    pub fn saved_top(&self, top: Option<Ref>) -> Option<Frame> {
        top.map(|place| self.saved_frame(place).frame)
    }

    pub fn top_frame(&self) -> Option<Frame> {
        let running = self.frames.last().map(|running| running.frame);
        running.or_else(|| self.saved_top(self.saved))
    }

    fn window(&self, base: usize, slots: &[Slot]) -> impl Iterator<Item = Binding> {
        slots.iter().map(move |slot| {
            let index = base + slot.index as usize;
            self.binding(slot.var, self.times[index], self.slots[index])
        })
    }

    fn held(&self, holder: Ref, slots: &[Slot]) -> impl Iterator<Item = Binding> {
        let bindings = self.heap()[holder].fields().iter().zip(self.heap().binding_times(holder));
        slots
            .iter()
            .zip(bindings)
            .map(|(slot, (&value, &time))| self.binding(slot.var, time, value))
    }

    /// The binding of a variable whose slot holds `held`.
    pub(super) fn binding(&self, var: VarId, time: Stamp, held: Value) -> Binding {
        let location = if let Value::Location(location) = held { Some(location) } else { None };
        Binding { var, time, value: self.contents(held), location }
    }

    /// A binding that was seen earlier, with the value that it has now.
    pub fn refresh(&self, old: Binding) -> Binding {
        self.binding(old.var, old.time, old.location.map_or(old.value, Value::Location))
    }

    /// The value of the variable whose slot holds `held`.
    pub(super) fn contents(&self, held: Value) -> Value {
        match held {
            Value::Location(location) => self.heap()[location].fields()[0],
            value => value,
        }
    }

    pub(super) fn saved_frame(&self, place: Ref) -> &SavedFrame {
        match &self.heap()[place] {
            Object::Frame(saved) => saved,
            _ => unreachable!("a saved stack is made of frames"),
        }
    }

    pub(super) fn stack_bytes(&self) -> usize {
        size_of_val(&*self.slots) + size_of_val(&*self.times) + size_of_val(&*self.frames)
    }

    /// The objects that the rest of the run can reach directly. Valid between steps.
    pub(super) fn roots(&self) -> Vec<Ref> {
        let frames = self.frames.iter().map(|f| (f.base, self.code.kept(f.frame.exp)));
        let variables =
            frames.chain([(self.base, self.code.live(self.exp))]).flat_map(|(base, slots)| {
                slots.iter().map(move |slot| self.slots[base + slot.index as usize])
            });
        let constants = self.constants.iter().map(|(_, &constant)| constant);
        let values = variables.chain(constants).chain(self.on_failure).chain(self.runtime.roots());
        values.filter_map(Value::reference).chain(self.saved).collect()
    }
}
