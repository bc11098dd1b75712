//! Where in a program the target of a rename can be named, and whether its new name is free there.

use syntax::index::{ThingId, TopLevel};
use syntax::program::{Name, Program};
use syntax::source::Span;

use super::target::{Found, Target};
use super::workspace::{Refusal, file_name};

/// Some text in which the target can be named, and how it is spelled there before and after.
pub struct Reach {
    pub text: Vec<Span>,
    pub old: String,
    pub new: String,
}

impl Reach {
    pub fn has(&self, span: Span) -> bool {
        self.text.iter().any(|it| it.contains(span))
    }
}

/// The checks of a rename in one program.
pub struct Check<'c> {
    pub program: &'c Program,
    pub target: &'c Target,
    pub found: Found<'c>,
}

impl Check<'_> {
    /// It fails if a top level that has the target has the `new` name too.
    pub fn reaches(&self, new: &str) -> Result<Vec<Reach>, Refusal> {
        let (old, index, things) = (&self.target.name, &self.program.index, &self.found.things);
        let scopes = things.iter().filter_map(|&it| index.things[it].scope);
        let mut reaches = vec![Reach { text: scopes.collect(), old: old.clone(), new: new.into() }];
        for top in &index.top_levels {
            for (names, is_export) in [(&top.exports, true), (&top.visible, false)] {
                for prefix in self.prefixes(names) {
                    let (old, new) = (format!("{prefix}{old}"), format!("{prefix}{new}"));
                    let is_other =
                        |it: &&(Name, ThingId)| self.name(it.0) == new && !things.contains(&it.1);
                    let what = match names.iter().find(is_other) {
                        None => {
                            reaches.extend((!is_export).then(|| Reach {
                                text: self.text_of(top),
                                old,
                                new,
                            }));
                            continue;
                        }
                        Some(_) if is_export => "already exported",
                        Some(other) if index.things[other.1].is_builtin => "a built-in name",
                        Some(_) => "already defined or imported",
                    };
                    return Err(format!("`{new}` is {what} in {}", self.name_of(top)));
                }
            }
        }
        Ok(reaches)
    }

    pub fn name(&self, name: Name) -> &str {
        self.program.names.resolve(&name)
    }

    pub fn name_of(&self, top: &TopLevel) -> String {
        let library = top.library.map(|it| self.name(self.program.index.things[it].name).into());
        library.unwrap_or_else(|| file_name(self.program, top.text[0].file))
    }

    /// The text of `top`, without that of the libraries in the same file.
    pub fn text_of(&self, top: &TopLevel) -> Vec<Span> {
        let (mut text, tops) = (top.text.clone(), &self.program.index.top_levels);
        let mut inner = Vec::from_iter(
            tops.iter().map(|it| it.text[0]).filter(|&it| it != text[0] && text[0].contains(it)),
        );
        inner.sort();
        for library in inner {
            text.push(Span { end: library.start, ..text[0] });
            text[0].start = library.end;
        }
        text
    }

    /// What `prefix` has put before the target's name among `names`.
    pub fn prefixes(&self, names: &[(Name, ThingId)]) -> Vec<&str> {
        let own = names.iter().filter(|it| self.found.things.contains(&it.1));
        own.filter_map(|it| self.name(it.0).strip_suffix(&self.target.name)).collect()
    }
}
