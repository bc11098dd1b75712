//! The Schemes that a program can be read as, and what sets each apart.

use std::fmt;
use std::str::FromStr;

/// A Scheme system, whose features, files, notation and built-in libraries a program can count on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
#[serde(into = "&str", try_from = "String")]
#[non_exhaustive]
pub enum Scheme {
    /// Chez Scheme 9.5.
    Chez,
    /// chibi-scheme 0.12.
    Chibi,
    /// CHICKEN 5.
    Chicken,
    /// Gambit 4.9.
    Gambit,
    /// Gauche 0.9.
    Gauche,
    /// Guile 3.0.
    Guile,
}

use Scheme::*;

/// What `cond-expand` accepts in any program.
const FEATURES: &str = "r7rs exact-closed exact-complex ieee-float full-unicode ratios sscfa";

impl Scheme {
    #[doc(hidden)]
    pub const ALL: [Scheme; 6] = [Chez, Chibi, Chicken, Gambit, Gauche, Guile];

    /// Its name for `--scheme`.
    pub fn name(self) -> &'static str {
        ["chez", "chibi", "chicken", "gambit", "gauche", "guile"][self as usize]
    }

    /// What it calls itself in the names of files, as in `compat.chezscheme.sls`.
    #[doc(hidden)]
    pub fn infix(self) -> &'static str {
        if self == Chez { "chezscheme" } else { self.name() }
    }

    /// The Scheme whose own language is the library `(name)`.
    pub(crate) fn with_library(name: &str) -> Option<Scheme> {
        [Chez, Chibi].into_iter().find(|it| it.infix() == name)
    }

    /// Those of its build for 64-bit Linux, whatever the machine, so that results repeat.
    fn features(self) -> &'static str {
        match self {
            Chez => "chezscheme r6rs syntax-case threads linux posix x86-64 little-endian",
            Chibi => {
                "chibi chibi-0.12.0 complex mini-float uvector threads modules dynamic-loading linux x86_64 \
                 little-endian"
            }
            Chicken => {
                "chicken chicken-5 full-numeric-tower 64bit unix linux gnu x86-64 little-endian \
                 srfi-0 srfi-2 srfi-6 srfi-8 srfi-9 srfi-11 srfi-12 srfi-15 srfi-16 srfi-17 \
                 srfi-23 srfi-26 srfi-28 srfi-30 srfi-31 srfi-39 srfi-46 srfi-55 srfi-61 srfi-62 \
                 srfi-87 srfi-88"
            }
            Gambit => {
                "gambit Gambit GAMBIT srfi-0 srfi-4 srfi-6 srfi-8 srfi-9 srfi-16 srfi-18 srfi-21 \
                 srfi-22 srfi-23 srfi-27 srfi-30 srfi-39 srfi-62 srfi-88"
            }
            Gauche => "gauche gauche.ces.utf8 gauche.sys.threads posix little-endian",
            Guile => {
                "guile guile-2 guile-2.2 guile-3 guile-3.0 r5rs r6rs little-endian srfi-0 srfi-4 \
                 srfi-6 srfi-13 srfi-14 srfi-16 srfi-23 srfi-30 srfi-39 srfi-46 srfi-55 srfi-61 \
                 srfi-62 srfi-87 srfi-105"
            }
        }
    }

    /// Whether the symbol `name` is a keyword, which evaluates to itself.
    pub(crate) fn has_keyword(self, name: &str) -> bool {
        name.len() > 1
            && match self {
                Chez | Chibi => false,
                Chicken => name.starts_with("#:") || name.ends_with(':'),
                Gambit => name.ends_with(':'),
                Gauche => name.starts_with(':'),
                Guile => name.starts_with("#:"),
            }
    }
}

/// The features of a program that is read as `scheme`.
pub(crate) fn features<'a>(scheme: Option<Scheme>) -> impl Iterator<Item = &'a str> {
    FEATURES.split(' ').chain(scheme.into_iter().flat_map(|it| it.features().split(' ')))
}

impl fmt::Display for Scheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Scheme {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Self::ALL.into_iter().find(|it| [it.name(), it.infix()].contains(&name)).ok_or_else(|| {
            format!(
                "unknown Scheme `{name}`, expected one of {}",
                Self::ALL.map(Self::name).join(", ")
            )
        })
    }
}

impl TryFrom<String> for Scheme {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name.parse()
    }
}

impl From<Scheme> for &str {
    fn from(scheme: Scheme) -> Self {
        scheme.name()
    }
}
