//! Marks, of which stack summaries are sets. `rules/summaries.rs` is written in these terms.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Addr, Frame};
use syntax::ids::ids;
use syntax::program::{ExpId, LambdaId};

ids! {
    /// An interned mark, with the name of the summary that it belongs to.
    MarkId;
}

/// The summary that abstract garbage collection takes its roots from.
pub const REACHABLE_ADDRESSES: &str = "reachable-addresses";

/// By call, the names of procedures.
pub type Invoked = FxHashMap<ExpId, BTreeSet<Text>>;

/// One fact about a stack.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Mark {
    /// No mark. It is the `before` of an empty summary, and as an `after` it adds nothing.
    Empty,
    Frame(Frame),
    Address(Addr),
    Procedure(LambdaId),
    Count(u32),
    Name(Text),
}

impl Mark {
    pub fn name(text: impl AsRef<str>) -> Mark {
        Mark::Name(Text::from(text.as_ref()))
    }

    /// The number in a `Count`, and 0 for any other mark.
    pub fn count(&self) -> u32 {
        if let Mark::Count(count) = self { *count } else { 0 }
    }

    /// The text in a `Name`, and "" for any other mark.
    pub fn text(&self) -> &str {
        if let Mark::Name(text) = self { text } else { "" }
    }
}

/// A string that rules can copy cheaply and compare with literals.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Text(Arc<str>);

impl From<&str> for Text {
    fn from(text: &str) -> Text {
        Text(text.into())
    }
}

impl From<Arc<str>> for Text {
    fn from(text: Arc<str>) -> Text {
        Text(text)
    }
}

impl std::ops::Deref for Text {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl AsRef<str> for Text {
    fn as_ref(&self) -> &str {
        self
    }
}

impl PartialEq<str> for Text {
    fn eq(&self, other: &str) -> bool {
        **self == *other
    }
}

impl std::fmt::Display for Text {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
