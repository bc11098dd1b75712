//! Gives the part of `check` that needs no graph to a second thread.

use std::rc::Rc;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Instant;

use clients::{Client, Earlier, Reading};
use engine::meter::{self, Costs};
use syntax::outline::Outline;
use syntax::program::Program;

use super::options::Options;

/// A program with fewer expressions is not worth a thread.
const LARGE: usize = 3_000;

#[derive(Default)]
pub struct Ahead<'p> {
    /// It may never come: there may be no thread for it, or the budget may run out.
    coming: Option<Receiver<(Reading<'p>, Costs)>>,
    /// What a session has of the last version, unless the thread has that. Afterwards, of this one.
    pub earlier: Option<Earlier>,
    /// What the thread took.
    pub costs: Costs,
}

impl<'p> Ahead<'p> {
    /// Reads the program while `work` runs.
    pub fn during<T>(
        program: &'p Program,
        options: &Options,
        earlier: Option<Earlier>,
        work: impl FnOnce(Self) -> T,
    ) -> T {
        if !options.clients.contains(&Client::Check) || program.exps.len() < LARGE {
            return work(Ahead { earlier, ..Ahead::default() });
        }
        let ((sender, receiver), allowance) = (mpsc::channel(), options.allowance(Instant::now()));
        thread::scope(|scope| {
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                let read = || Reading::of(program, Outline::of(program).into(), earlier);
                if let (reading, None, costs) = meter::metered(&allowance, read) {
                    let _ = sender.send((reading, costs));
                }
            });
            work(Ahead { coming: Some(receiver), ..Ahead::default() })
        })
    }

    /// Waits for it, or else works it out. Tells whether the budget let that finish.
    pub fn reading(&mut self, program: &'p Program, outline: &Rc<Outline>) -> (Reading<'p>, bool) {
        match self.coming.take().and_then(|it| it.recv().ok()) {
            Some((reading, costs)) => {
                self.costs = costs;
                (reading, true)
            }
            None => {
                (Reading::of(program, outline.clone(), self.earlier.take()), !meter::is_stopped())
            }
        }
    }
}
