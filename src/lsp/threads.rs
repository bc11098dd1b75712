//! Threads that nothing waits for, and that outlive a panic.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, thread};

/// As much as a main thread usually has, and more.
const STACK: usize = 16 << 20;

pub fn spawn(work: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK).spawn(work).map(drop)
}

/// What is locked is only ever replaced whole, so a panic leaves it usable.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The message of a panic, if there is one.
pub fn outliving_panics<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str);
        format!(
            "sscfa crashed: {}",
            message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given")
        )
    })
}
