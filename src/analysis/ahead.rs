//! Gives the part of `check` that needs no graph to a second thread.

use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Instant;

use clients::{Client, Reading};
use engine::meter::{self, Costs};
use syntax::program::Program;

use super::options::Options;

/// A program with fewer expressions is not worth a thread.
const LARGE: usize = 3_000;

/// It may never come: there may be no thread for it, or the budget may run out.
pub struct Ahead<'p>(Option<Receiver<(Reading<'p>, Costs)>>);

impl<'p> Ahead<'p> {
    pub const NONE: Self = Ahead(None);

    /// Reads the program while `work` runs.
    pub fn during<T>(program: &'p Program, options: &Options, work: impl FnOnce(Self) -> T) -> T {
        if !options.clients.contains(&Client::Check) || program.exps.len() < LARGE {
            return work(Ahead::NONE);
        }
        let ((sender, receiver), allowance) = (mpsc::channel(), options.allowance(Instant::now()));
        thread::scope(|scope| {
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                if let (reading, None, costs) = meter::metered(&allowance, || Reading::of(program))
                {
                    let _ = sender.send((reading, costs));
                }
            });
            work(Ahead(Some(receiver)))
        })
    }

    /// Waits for it, and adds what it took to the `costs`.
    pub fn take(&mut self, costs: &mut Costs) -> Option<Reading<'p>> {
        let (reading, more) = self.0.take()?.recv().ok()?;
        more.into_iter().for_each(|(rule, cost)| meter::charge(costs, rule, cost));
        Some(reading)
    }
}
