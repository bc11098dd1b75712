//! The ways in which a primitive or a call does not return.

use std::borrow::Cow;

use super::Value;

/// Boxed, so that a primitive's result stays two words.
#[derive(Debug)]
pub struct Failure(pub(super) Box<Cause>);

pub type Fallible<T> = Result<T, Failure>;

#[derive(Debug)]
pub(super) enum Cause {
    /// An error that the program can handle.
    Error {
        kind: FailureKind,
        message: Cow<'static, str>,
        irritants: Vec<Value>,
    },
    /// An error that ends the run, whatever handlers there are.
    Abort(String),
    Exit(u8),
}

/// What `file-error?` and `read-error?` ask about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    File,
    Read,
    Other,
}

impl Failure {
    /// An error. The primitive's name is put before `message`, and the irritants are written after.
    #[cold]
    pub fn new(message: impl Into<Cow<'static, str>>, irritants: &[Value]) -> Self {
        Self::of_kind(FailureKind::Other, message, irritants)
    }

    #[cold]
    pub fn of_kind(
        kind: FailureKind,
        message: impl Into<Cow<'static, str>>,
        irritants: &[Value],
    ) -> Self {
        Self(Box::new(Cause::Error { kind, message: message.into(), irritants: irritants.into() }))
    }

    /// `found` is not what was needed, such as "a byte".
    #[cold]
    pub fn expected(what: &str, found: Value) -> Self {
        Self::new(format!("expected {what}, but got"), &[found])
    }

    #[cold]
    pub fn abort(message: String) -> Self {
        Self(Box::new(Cause::Abort(message)))
    }

    pub fn exit(code: u8) -> Self {
        Self(Box::new(Cause::Exit(code)))
    }

    /// Names the procedure that failed.
    #[cold]
    pub fn within(mut self, name: &str) -> Self {
        if let Cause::Error { message, .. } = &mut *self.0 {
            *message = format!("{name}: {message}").into();
        }
        self
    }
}
