//! The clauses of `cond-expand` that are not taken: whom each is for, and what it imports.

use rustc_hash::FxHashSet;

use super::providers::has_export;
use crate::expand::Expander;
use crate::expand::catalog::Found;
use crate::expand::library::{Key, LibraryName};
use crate::expand::meaning::Env;
use crate::expand::object::{Kind, Syntax};
use crate::limits::deeper;
use crate::program::Name;
use crate::scheme;
use crate::source::Span;

#[derive(Clone)]
pub struct Branch {
    pub clause: Syntax,
    /// The whole `cond-expand`.
    pub choice: Syntax,
    /// Its forms are the declarations of a library.
    pub is_declaration: bool,
}

/// What the branches that a top level does not take would give it.
#[derive(Default)]
pub struct Elsewhere {
    /// The names that they may define.
    pub names: FxHashSet<Name>,
    /// Those that have imports or read files.
    pub importers: Vec<Branch>,
    /// The definitions in these depend on the Scheme.
    pub choices: Vec<Span>,
}

/// Whether an import set has a name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gives {
    No,
    Maybe,
    Yes,
}

impl From<Option<bool>> for Gives {
    fn from(answer: Option<bool>) -> Self {
        answer.map_or(Gives::Maybe, |it| if it { Gives::Yes } else { Gives::No })
    }
}

/// How many forms of a branch are looked at for what it defines, and how many branches for imports.
const MOST: usize = 2_000;

impl Branch {
    /// The clauses of `choice` but the one that is `taken`.
    pub fn others(choice: &Syntax, taken: Option<usize>) -> Vec<Branch> {
        let clauses = choice.list().into_iter().flatten().skip(1).enumerate();
        let branch = |(_, clause): (_, &Syntax)| Branch {
            clause: clause.clone(),
            choice: choice.clone(),
            is_declaration: false,
        };
        clauses.filter(|it| Some(it.0) != taken && it.1.written).map(branch).collect()
    }

    pub fn forms(&self) -> &[Syntax] {
        self.clause.list().and_then(|it| it.get(1..)).unwrap_or_default()
    }

    pub fn requirement(&self) -> Option<&Syntax> {
        self.clause.list()?.first()
    }

    /// The requirements of the clauses before it.
    fn earlier(&self) -> impl Iterator<Item = &Syntax> {
        let clauses = self.choice.list().into_iter().flatten().skip(1).take(MOST);
        clauses.take_while(|it| it.span != self.clause.span).filter_map(|it| it.list()?.first())
    }
}

impl Expander {
    /// The names that a form in a branch may define, and whether it imports or includes.
    pub(super) fn defined_in<'s>(&self, form: &'s Syntax) -> (Vec<&'s Syntax>, bool) {
        let (mut names, mut imports, mut work) = (Vec::new(), false, vec![form]);
        for _ in 0..MOST {
            let Some(form) = work.pop() else { break };
            match self.tagged(form) {
                Some(("begin", forms))
                | Some(("let-syntax" | "letrec-syntax", [_, forms @ ..])) => {
                    work.extend(forms);
                }
                Some(("cond-expand", clauses)) => {
                    work.extend(clauses.iter().filter_map(|it| it.list()?.get(1..)).flatten());
                }
                Some((
                    "import"
                    | "include"
                    | "include-ci"
                    | "include-shared"
                    | "include-library-declarations"
                    | "load",
                    _,
                )) => imports = true,
                Some(("define" | "define-syntax", [name, ..])) => {
                    names.push(name.dotted().and_then(|it| it.0.first()).unwrap_or(name));
                }
                Some((head, _)) if head.contains("def") => {
                    names.extend(identifiers(form).take(MOST))
                }
                _ => {}
            }
        }
        (names, imports)
    }

    pub(super) fn note_elsewhere(&mut self, branch: &Branch, env: Env) {
        let (mut names, mut imports) = (Vec::new(), false);
        for (defined, more) in branch.forms().iter().map(|it| self.defined_in(it)) {
            names.extend(defined.iter().filter_map(|it| Some(it.ident()?.name)));
            imports |= more;
        }
        let elsewhere = self.review.elsewhere.entry(env.top).or_default();
        elsewhere.names.extend(names);
        if env.depth == 0 && elsewhere.choices.len() < MOST {
            elsewhere.importers.extend(imports.then(|| branch.clone()));
            elsewhere.choices.push(branch.choice.span);
        }
    }

    /// Whether a `branch` is for any Scheme that has certain libraries, and so has only what it imports.
    pub(super) fn is_portable(&self, branch: &Branch, env: Env) -> bool {
        let features = |form| Vec::from_iter(self.features_in(form));
        let is_general = |it: &&str| {
            *it == "else"
                || scheme::features(None).any(|known| known == *it)
                || (it.starts_with("srfi-") && self.scopes.tops[env.top].has_imports)
        };
        // After `r7rs`, the rest are for Schemes whose names we do not know.
        let is_after_ours = branch
            .earlier()
            .any(|it| features(it).iter().any(|it| ["r7rs", "r6rs", "sscfa"].contains(it)));
        !is_after_ours && branch.requirement().is_some_and(|it| features(it).iter().all(is_general))
    }

    /// The features that a requirement asks for. Those under `not` are not asked for.
    pub(super) fn features_in<'s>(&'s self, form: &'s Syntax) -> impl Iterator<Item = &'s str> {
        let mut work = vec![form];
        let next = move || {
            let form = work.pop()?;
            if let Some(("and" | "or", parts)) = self.tagged(form) {
                work.extend(parts);
            }
            Some(match self.tagged(form) {
                Some(("not", [inner])) if self.spelling(inner) == Some("r7rs") => Some("not r7rs"),
                _ => self.spelling(form),
            })
        };
        std::iter::from_fn(next).take(MOST).flatten()
    }

    /// Whether a Scheme that takes `a` is bound to take `b`, or may well if `a` is an `else`.
    pub(super) fn go_together(&self, a: &Branch, b: &Branch) -> bool {
        let text = |it: &Syntax| {
            let text = &self.files.sources.files[it.span.file].text;
            text.get(it.span.start as usize..it.span.end as usize)
        };
        let [own, other] = [a, b].map(|it| it.requirement().and_then(text));
        let is_left = || own == Some("else") && a.earlier().all(|it| text(it) != other);
        a.choice.span != b.choice.span && (own == other || is_left())
    }

    /// Whether the import `set` has `name`, as far as that shows without reading a file.
    pub(super) fn gives(&self, set: &Syntax, name: &str, depth: usize) -> Gives {
        let is = |it: &Syntax| self.spelling(it) == Some(name);
        let within = |inner, name| deeper(|| self.gives(inner, name, depth + 1));
        match self.tagged(set) {
            _ if depth > MOST => Gives::Maybe,
            Some((word, [inner, rest @ ..])) if inner.list().is_some() => match (word, rest) {
                ("only", _) => Some(rest.iter().any(is)).into(),
                ("except", _) if rest.iter().any(is) => Gives::No,
                ("prefix", [prefix]) => (self.spelling(prefix))
                    .and_then(|it| name.strip_prefix(it))
                    .map_or(Gives::No, |name| within(inner, name)),
                ("rename", _) if rest.iter().filter_map(|it| it.list()?.last()).any(is) => {
                    Gives::Yes
                }
                _ => within(inner, name),
            },
            _ => self.library_name(set).map_or(Gives::Maybe, |it| self.library_gives(it, name)),
        }
    }

    pub(super) fn library_gives(&self, library: LibraryName, name: &str) -> Gives {
        if let Some(Found::Standard(names)) = self.in_prelude(&library) {
            return Some(names.contains(&name)).into();
        }
        let path = self.builtin_path(&library);
        match self.libraries.ready(&Key::User(library)).filter(|it| !it.is_partial) {
            Some(exports) => Some(exports.names.iter().any(|it| self.text(it.name) == name)).into(),
            None => path.and_then(|it| has_export(self.files.prelude, it, name)).into(),
        }
    }
}

/// The identifiers in `form`, as far as a bounded search finds them.
pub fn identifiers(form: &Syntax) -> impl Iterator<Item = &Syntax> {
    let mut work = vec![form];
    let next = move || {
        let part = work.pop()?;
        if let Kind::List(parts) | Kind::Vector(parts) = &part.kind {
            work.extend(parts.items.iter().chain(&parts.tail));
        }
        Some(part)
    };
    std::iter::from_fn(next).take(10 * MOST).filter(|it| it.ident().is_some())
}
