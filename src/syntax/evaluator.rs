//! What the expander needs in order to run the code of procedural macros.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::cancel::Cancel;
use crate::datum::Form;
use crate::error::Error;
use crate::limits::deeper;
use crate::program::{LambdaId, Program, RecordId};

/// Makes an evaluator whose code can touch nothing but the files that it is let read.
pub type NewEvaluator = fn() -> Box<dyn Evaluator>;

#[derive(Default)]
pub struct Folders {
    /// Where a relative path may start.
    pub searched: Vec<PathBuf>,
    /// A file can be read only if it is under one of these.
    pub readable: Vec<PathBuf>,
}

/// A machine that keeps its store from one call to the next, while its program grows.
pub trait Evaluator {
    /// Calls a λ-term whose free variables are global: each has one location, empty at first.
    ///
    /// The λ-term returns a pair of its value and a list, newest first, that gives objects their
    /// places. Each entry pairs an object with a place, or with an object whose places it shares.
    fn call(
        &mut self,
        program: &Program,
        procedure: LambdaId,
        operands: &[Object],
        allowance: &mut Allowance,
        cancel: &Cancel,
    ) -> Result<Object, Stop>;

    fn let_read(&mut self, folders: Folders);

    /// Lets go of the places of the operands so far, and gives the files that were read since.
    fn finish(&mut self) -> Vec<PathBuf>;
}

/// What is left for code to use.
#[derive(Clone, Copy)]
pub struct Allowance {
    pub steps: u64,
    /// A few primitives can take long, so steps alone do not bound a run.
    pub time: Duration,
}

pub enum Stop {
    Error(Error),
    /// The limit that was passed.
    Limit(&'static str),
}

/// A value on its way into or out of an evaluator.
pub struct Object {
    pub contents: Contents,
    /// A number of the expander's. A list keeps it, and so does an element that stays in its pair.
    pub place: Option<u32>,
}

pub enum Contents {
    Literal(Form),
    Symbol(Arc<str>, Tag),
    List(Vec<Object>, Option<Box<Object>>),
    Vector(Vec<Object>),
    Record(RecordId, Vec<Object>),
    /// A procedure, a port or the like.
    Other,
}

/// What tells symbols of one name apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Tag {
    Interned,
    /// A number of the expander's.
    Context(u32),
    /// Made by `gensym`, which gives no two the same name.
    Generated,
}

impl From<Contents> for Object {
    fn from(contents: Contents) -> Self {
        Self { contents, place: None }
    }
}

impl Drop for Object {
    fn drop(&mut self) {
        if let Contents::List(..) | Contents::Vector(_) | Contents::Record(..) = self.contents {
            deeper(|| self.contents = Contents::Other);
        }
    }
}
