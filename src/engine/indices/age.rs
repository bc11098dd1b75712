//! Lets Ascent's indices outlive a run, so that the next one goes on where it ended.
//!
//! A stratum starts with all that its relations have as their delta. One that is resumed starts with
//! only what earlier strata have added since.

use std::any::Any;
use std::cell::{Cell, RefCell};

thread_local! {
    /// How many runs this thread has resumed.
    static NOW: Cell<u32> = const { Cell::new(0) };
    static HANDED: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

/// Gives the state of an earlier run to the program that is about to start.
pub fn hand_over(state: Box<dyn Any>) {
    NOW.set(NOW.get() + 1);
    HANDED.set(Some(state));
}

pub fn take_over<T: 'static>() -> Option<T> {
    Some(*HANDED.take()?.downcast().expect("a run is resumed by the same rules"))
}

#[derive(Clone, Copy, Default)]
pub struct Age {
    /// When a stratum last started on the index.
    run: u32,
    /// Its total is of an earlier run, and lists in order the rows that this one adds.
    pub is_resumed: bool,
}

impl Age {
    /// That of an index on which a stratum starts, and whether its total's list is of this run.
    pub fn start(self, is_settled: bool) -> (Age, bool) {
        let run = NOW.get();
        (
            Age { run, is_resumed: is_settled && (self.is_resumed || self.run != run) },
            self.run == run,
        )
    }
}
