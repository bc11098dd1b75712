//! The language server: a thin shell over the loader and the analysis.
//!
//! The main loop, in `server`, turns each message into new `inputs`. A request runs on a thread of
//! its own, over a `snapshot` of those. The `scheduler` has its workers analyse them, publishes
//! diagnostics, and posts `results` for the requests that need some.

mod checked;
mod completion;
mod diagnostics;
mod documents;
mod edits;
mod hierarchy;
mod hover;
mod inputs;
mod jobs;
mod lifecycle;
mod loads;
mod lookup;
mod navigation;
mod notifications;
mod outline;
mod places;
mod programs;
mod progress;
mod publisher;
mod requests;
mod results;
mod scheduler;
mod server;
mod shift;
mod signatures;
mod snapshot;
mod symbols;
mod text;
mod threads;
mod transport;
mod uris;
mod view;
mod worker;
mod workspace;

pub use inputs::Settings;
pub use lifecycle::serve;
