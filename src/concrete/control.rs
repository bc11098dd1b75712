//! What the machine does to its stack: calls, returns, captures and throws.
//!
//! A capture moves the running frames to the heap, and a return brings them back one at a time.
//! So each frame that is pushed is moved at most once, however many continuations share it.

use super::code::{Entry, Instruction};
use super::frame::{RunningFrame, SavedFrame};
use super::heap::Object;
use super::machine::Machine;
use super::{Event, Failure, Fallible, Frame, Observer, Ref, State, Value};
use syntax::program::ExpId;

impl<O: Observer> Machine<'_, O> {
    #[inline(always)]
    pub(super) fn push(&mut self) {
        let note = self.observer.push(&self.state);
        let State { exp, time, blame, base, .. } = self.state;
        let (frame, top) = (Frame { exp, time, note, blame }, self.state.slots.len());
        self.state.frames.push(RunningFrame { frame, base, top });
    }

    /// Removes the top frame, and makes its environment the current one.
    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Frame> {
        let frame = match self.state.frames.pop() {
            Some(RunningFrame { frame, base, top }) => {
                self.truncate(top);
                self.state.base = base;
                frame
            }
            None => self.restore(self.state.saved?),
        };
        self.state.blame = frame.blame;
        self.state.time = self.observer.resume(self.state.time, frame.time);
        Some(frame)
    }

    #[inline(always)]
    fn truncate(&mut self, length: usize) {
        self.state.slots.truncate(length);
        if O::WATCHES {
            self.state.times.truncate(length);
        }
    }

    /// Applies `callee` to the slots from `first` up, and returns where control goes.
    #[inline(always)]
    pub(super) fn call(&mut self, callee: Value, first: usize) -> Fallible<ExpId> {
        match callee {
            Value::Closure(closure) => self.enter(closure, first),
            Value::Continuation(continuation) => self.throw(continuation, first),
            _ => Err(Failure::new("not a procedure:", &[callee])),
        }
    }

    #[inline(always)]
    fn enter(&mut self, closure: Ref, first: usize) -> Fallible<ExpId> {
        let Object::Closure(lambda, _) = self.state.runtime.heap[closure] else {
            unreachable!("`Value::Closure` refers to a closure")
        };
        let entries = &self.state.code.procedures[lambda].entries;
        let count = self.state.slots.len() - first;
        let Some(entry) = entries.iter().find(|entry| entry.accepts(count)) else {
            return Err(self.wrong_count(Value::Closure(closure), entries, count));
        };
        self.report(Event::Call(Value::Closure(closure)));
        if entry.rest.is_some() {
            self.gather_rest(first + entry.params.len());
        }
        self.state.time = self.observer.tick(self.state.time, self.state.exp, lambda);

        // The new window replaces whatever no frame needs: this makes a tail call proper.
        let State { runtime, slots, times, frames, base, .. } = &mut self.state;
        self.operands.clear();
        self.operands.extend(slots[first..].iter().copied());
        *base = frames.last().map_or(0, |frame| frame.top);
        slots.truncate(*base);
        slots.extend_from_slice(runtime.heap[closure].fields());
        if O::WATCHES {
            times.truncate(*base);
            times.extend_from_slice(runtime.heap.binding_times(closure));
        }
        for (index, &param) in entry.params.iter().chain(&entry.rest).enumerate() {
            self.bind(param, self.operands[index]);
        }
        Ok(entry.body)
    }

    /// Replaces the slots from `first` up by their list.
    fn gather_rest(&mut self, first: usize) {
        self.expect_births(0);
        let State { runtime, slots, .. } = &mut self.state;
        let list = runtime.heap.make_list(&slots[first..]);
        if O::WATCHES {
            runtime.heap.number_spine(list, slots.len() - first);
        }
        slots.truncate(first);
        slots.push(list);
    }

    #[cold]
    fn wrong_count(&self, callee: Value, entries: &[Entry], given: usize) -> Failure {
        let counts = entries.iter().map(|entry| match entry.rest {
            Some(_) => format!("at least {}", entry.params.len()),
            None => entry.params.len().to_string(),
        });
        let expected = match entries {
            [] => "no call at all".into(),
            _ => counts.collect::<Vec<_>>().join(" or "),
        };
        let callee = self.state.show(callee);
        let message =
            format!("wrong number of arguments to {callee}: expected {expected}, but got {given}");
        Failure::new(message, &[])
    }

    pub(super) fn capture(&mut self) -> Value {
        self.expect_births(0);
        let State { code, runtime, slots, times, base, frames, saved, exp, .. } = &mut self.state;
        for RunningFrame { frame, base, .. } in frames.drain(..) {
            let indices = code.kept(frame.exp).iter().map(|slot| base + slot.index as usize);
            let values = indices.clone().map(|index| slots[index]).collect();
            let frame = Box::new(SavedFrame { frame, values, below: *saved });
            let place = runtime.heap.allocate(Object::Frame(frame));
            if O::WATCHES {
                runtime.heap.set_binding_times(place, indices.map(|index| times[index]).collect());
            }
            *saved = Some(place);
        }
        slots.drain(..*base);
        if O::WATCHES {
            times.drain(..*base);
        }
        *base = 0;
        Value::Continuation(runtime.heap.allocate(Object::Continuation(*exp, *saved)))
    }

    /// Pops a saved frame. It is copied, so each return to it makes fresh bindings.
    #[inline(never)]
    fn restore(&mut self, place: Ref) -> Frame {
        let &SavedFrame { frame, below, .. } = self.state.saved_frame(place);
        let State { code, runtime, slots, times, base, saved, .. } = &mut self.state;
        (*base, *saved) = (0, below);
        let (depth, kept) = (code.points[frame.exp].depth as usize, code.kept(frame.exp));
        slots.resize(depth, Value::Undefined);
        for (slot, &value) in kept.iter().zip(runtime.heap[place].fields()) {
            slots[slot.index as usize] = value;
        }
        if O::WATCHES {
            times.resize(depth, frame.time);
            for (slot, &time) in kept.iter().zip(runtime.heap.binding_times(place)) {
                times[slot.index as usize] = time;
            }
        }
        frame
    }

    fn throw(&mut self, continuation: Ref, first: usize) -> Fallible<ExpId> {
        let Object::Continuation(capture, top) = self.state.runtime.heap[continuation] else {
            unreachable!("`Value::Continuation` refers to a continuation")
        };
        let Instruction::Capture { result, resume, .. } =
            self.state.code.points[capture].instruction
        else {
            unreachable!("only a `Capture` makes a continuation")
        };
        let [value] = self.state.slots[first..] else {
            return Err(Failure::new("a bare continuation takes one value", &[]));
        };
        self.report(Event::Call(Value::Continuation(continuation)));
        self.state.frames.clear();
        self.truncate(0);
        (self.state.base, self.state.saved) = (0, top);
        if O::WATCHES {
            let then = self.state.heap().birth(continuation).time;
            self.state.time = self.observer.resume(self.state.time, then);
        }
        self.report(Event::Throw);
        self.bind(result, value);
        Ok(resume)
    }
}
