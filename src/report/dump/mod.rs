//! A dump: a folder with one sorted `NAME.facts` for each relation, and a manifest.

mod contents;
mod error;
mod manifest;
mod replace;
mod settings;

pub use contents::Dump;
pub use error::Error;
pub use manifest::{Listing, MANIFEST, Manifest, Reading, Source, checksum, read_stamped, stamped};
pub use replace::{Damaged, check_savable, move_aside, save};
pub use settings::{Recorded, SOURCE, Settings};
