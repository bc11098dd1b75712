//! The refinements of the paper's analyses, and sets of them. `docs/precision.md` describes each.

use std::fmt;

use serde::{Deserialize, Serialize};

/// A way to make an analysis more precise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Refinement {
    /// What a test or a completed primitive proves holds afterwards.
    Narrow,
    /// A cell for each known index of a vector, and known lengths.
    Fields,
    /// Strong updates, and no placeholder that is overwritten before any read.
    Count,
    /// Call-site context for constructors, wrappers and closure factories.
    Context,
    /// Only the innermost binding of a parameter is seen.
    Dynamic,
}

impl Refinement {
    const ALL: [Refinement; 5] =
        [Self::Narrow, Self::Fields, Self::Count, Self::Context, Self::Dynamic];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Narrow => "narrow",
            Self::Fields => "fields",
            Self::Count => "count",
            Self::Context => "context",
            Self::Dynamic => "dynamic",
        }
    }
}

/// A set of [`Refinement`]s. As text it is `all`, `none`, or names with commas between them.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
#[serde(from = "Vec<Refinement>", into = "Vec<Refinement>")]
pub struct Refinements(u8);

impl Refinements {
    /// The analysis as the paper has it.
    pub const NONE: Refinements = Refinements(0);
    /// Every refinement.
    pub const ALL: Refinements = Refinements((1 << Refinement::ALL.len()) - 1);

    /// Whether this one is among them.
    #[inline]
    pub fn has(self, refinement: Refinement) -> bool {
        self.0 >> refinement as u8 & 1 != 0
    }

    /// Its members.
    pub fn iter(self) -> impl Iterator<Item = Refinement> {
        Refinement::ALL.into_iter().filter(move |&refinement| self.has(refinement))
    }
}

impl FromIterator<Refinement> for Refinements {
    fn from_iter<I: IntoIterator<Item = Refinement>>(members: I) -> Self {
        Refinements(members.into_iter().fold(0, |bits, member| bits | 1 << member as u8))
    }
}

impl From<Vec<Refinement>> for Refinements {
    fn from(members: Vec<Refinement>) -> Self {
        members.into_iter().collect()
    }
}

impl From<Refinements> for Vec<Refinement> {
    fn from(members: Refinements) -> Self {
        members.iter().collect()
    }
}

impl fmt::Display for Refinements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NONE => f.pad("none"),
            Self::ALL => f.pad("all"),
            _ => f.pad(&self.iter().map(Refinement::name).collect::<Vec<_>>().join(",")),
        }
    }
}

impl std::str::FromStr for Refinements {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = || Refinement::ALL.into_iter();
        text.split(',').try_fold(Self::NONE, |chosen, name| match name {
            "all" => Ok(Self::ALL),
            "none" => Ok(chosen),
            _ => match known().find(|known| known.name() == name) {
                Some(found) => Ok(chosen.iter().chain([found]).collect()),
                None => {
                    let names: Vec<&str> = known().map(Refinement::name).collect();
                    Err(format!("expected all, none, or some of {}", names.join(", ")))
                }
            },
        })
    }
}
