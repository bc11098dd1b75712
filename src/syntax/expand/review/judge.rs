//! The verdict on each use of a name, once it is known where unseen code can bind names.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::providers::Providers;
use super::spelling::{are_kin, is_near};
use super::{Near, Role, Use};
use crate::expand::meaning::{Env, Ident, ScopeId, TopId};
use crate::expand::open::Unknowns;
use crate::expand::scope::{Source, Top};
use crate::expand::{Expander, builtin_names};
use crate::ids::IdVec;
use crate::index::Wanting;
use crate::program::{Affects, Name, Origin, Program, Remark, Sureness, UnboundUse, VarId};
use crate::scheme::Scheme;
use crate::source::{FileId, Span};
use crate::term::Shape;

/// How many names are compared with all those of their top level.
const MOST_SEARCHES: usize = 1_000;

const MANY_EXPORTS: usize = 5;

/// Where unseen code can bind names.
struct Openings {
    /// The top levels that a missing library, native code or `eval` can give any name.
    wide: FxHashSet<TopId>,
    /// The top levels and the local scopes that hold a form which may be a definition.
    tops: FxHashSet<TopId>,
    scopes: IdVec<ScopeId, bool>,
    /// In this Scheme, an `eval` can define names in a library that is being loaded.
    has_loose_eval: bool,
    /// The names that such a top level exports without a definition that we can see.
    exported: FxHashSet<Name>,
}

impl Openings {
    fn sureness(&self, it: &Use, has_imports: bool) -> Sureness {
        if it.is_open
            || self.wide.contains(&it.top)
            || (it.is_imported && self.exported.contains(&it.name))
        {
            return Sureness::Open;
        }
        let is_exposed = self.tops.contains(&it.top) || it.scope.is_some_and(|it| self.scopes[it]);
        match it.role {
            // Where the imports are all known, there is no unknown macro to begin with.
            Role::Keyword if has_imports => Sureness::Likely,
            Role::Keyword => Sureness::Open,
            _ if is_exposed => Sureness::Open,
            _ if self.has_loose_eval => Sureness::Likely,
            _ => Sureness::Sure,
        }
    }
}

/// What tells a slip from a name of unseen code.
struct Evidence {
    used: FxHashSet<VarId>,
    /// How many places use each unbound name.
    places: FxHashMap<Name, usize>,
    /// The names of local variables, in each file.
    locals: FxHashSet<(FileId, Name)>,
    /// How many unbound names start with each word.
    families: FxHashMap<String, usize>,
    builtins: Vec<String>,
}

impl Evidence {
    fn is_lone(&self, it: &Use) -> bool {
        self.places[&it.name] == 1
    }
}

/// Many undefined exports in one file have one cause, such as no branch for this Scheme.
fn gather_exports(remarks: &mut Vec<Remark>) {
    let mut exports: Vec<_> = remarks.extract_if(.., |it| it.rule == "undefined-export").collect();
    exports.sort_by_key(|it| it.span);
    for file in exports.chunk_by(|a, b| a.span.file == b.span.file) {
        match file.len() - 1 {
            more @ MANY_EXPORTS.. => {
                let message = format!("{}; nor are {more} more exports", file[0].message);
                remarks.push(Remark { message, ..file[0] });
            }
            _ => remarks.extend_from_slice(file),
        }
    }
}

fn first_word(name: &str) -> &str {
    name.split('-').next().unwrap_or(name)
}

impl Expander {
    /// Gives the `program` its remarks, and the verdicts on its unbound names.
    pub(in crate::expand) fn conclude(&mut self, unknowns: &Unknowns, program: &mut Program) {
        for aside in std::mem::take(&mut self.review.at_top) {
            self.skim(aside);
        }
        let (mut uses, unimported) = (self.review.unbound.clone(), self.review.unimported.clone());
        program.remarks = self.review.remarks.clone();
        if uses.is_empty() && unimported.is_empty() {
            return;
        }
        let (is_guessed, macros) = self.find_guessed(&mut uses);
        let openings = self.openings(unknowns, macros, uses.iter().chain(&unimported));
        let providers = LazyCell::new(|| {
            self.review.providers.get_or_init(|| Providers::new(self.files.prelude))
        });
        let evidence = LazyCell::new(|| self.evidence(&uses));
        let sureness = |it: &Use| openings.sureness(it, self.scopes.tops[it.top].has_imports);

        let (mut told, mut wanting) = (FxHashSet::default(), Vec::new());
        let wants = |it: &Use, meant: Option<&str>| {
            let meant = meant.map(String::from);
            self.is_indexing().then_some(Wanting { span: it.span, name: it.name, meant })
        };
        for it in unimported.iter().filter(|it| sureness(it) != Sureness::Open) {
            let is_free = self.is_still_free(it);
            wanting.extend(wants(it, None).filter(|_| is_free));
            if is_free && told.insert((it.name, it.top, it.span.file)) {
                program.remarks.push(self.missing_import(it, &providers));
            }
        }

        let is_expanded = |it: &&Use| matches!(it.role, Role::Expanded | Role::Keyword);
        let expanded: FxHashSet<_> =
            uses.iter().filter(is_expanded).map(|it| (it.span, it.name)).collect();
        let mut similar = FxHashMap::default();
        for (it, is_guessed) in uses.iter().zip(is_guessed) {
            let (mut sureness, name) = (sureness(it), self.text(it.name));
            let mut hint = String::new();
            if !it.is_imported {
                let is_sought = similar.len() < MOST_SEARCHES
                    && (sureness != Sureness::Open || (!is_guessed && evidence.is_lone(it)));
                if is_sought {
                    similar
                        .entry((it.name, it.top))
                        .or_insert_with(|| self.near_global(it, &evidence));
                }
                let global = similar.get(&(it.name, it.top)).copied().flatten();
                let local = it.near.map(|near| match near {
                    Near::Variable(var) => {
                        (self.text(self.core.vars[var].name), evidence.used.contains(&var))
                    }
                    Near::Skimmed { name, is_used } => (self.text(name), is_used),
                });
                let meant = local.map(|it| it.0).or(global);
                wanting.extend(wants(it, meant));
                if sureness != Sureness::Open {
                    let library = providers.library_of(name, self.is_r6rs(it.top));
                    hint.extend(match library {
                        Some(library) => Some(format!("; {library} exports it")),
                        None => meant.map(|it| format!("; did you mean `{it}`?")),
                    });
                } else if let Some(why) = self.slip(it, is_guessed, (local, global), &evidence)
                    && !providers.has(name)
                {
                    (sureness, hint) = (Sureness::Likely, why);
                }
            }
            let (rule, message) = match it.role {
                Role::Expanded | Role::Keyword => {
                    program.unbound.push(UnboundUse {
                        span: it.span,
                        name: it.name,
                        sureness,
                        hint,
                    });
                    continue;
                }
                _ if sureness == Sureness::Open || it.is_imported => continue,
                Role::Export => {
                    ("undefined-export", format!("`{name}` is exported, but not defined{hint}"))
                }
                Role::Skimmed(_) if expanded.contains(&(it.span, it.name)) => continue,
                Role::Skimmed(place) => {
                    ("unbound-name", format!("`{name}` is not bound {}{hint}", place.words()))
                }
            };
            program.remarks.push(Remark { rule, span: it.span, message });
        }
        gather_exports(&mut program.remarks);
        self.note_wanting(wanting);
    }

    /// Opens the `uses` that an unknown macro around them may bind. Tells which are operands of an
    /// unknown name, and gives the forms that seemed to be calls and are more like macro uses.
    fn find_guessed(&self, uses: &mut [Use]) -> (Vec<bool>, Vec<Span>) {
        let (mut is_guessed, mut macros) = (vec![false; uses.len()], Vec::new());
        for index in self.review.guessed.iter().cloned().flatten() {
            (uses[index].is_open, is_guessed[index]) = (true, true);
        }
        for (operands, _) in &self.review.called {
            if uses[operands.clone()].iter().any(|it| it.role == Role::Keyword) {
                uses[operands.start - 1].role = Role::Keyword;
            }
        }
        let keywords = uses.iter().filter(|it| it.role == Role::Keyword).map(|it| it.name);
        let keywords: FxHashSet<Name> = keywords.collect();
        let statements: FxHashSet<Span> = self.review.statements.iter().map(|it| it.0).collect();
        let mut defined = FxHashMap::default();
        for (operands, form) in &self.review.called {
            if let Some(first) =
                uses[operands.clone()].first().filter(|_| statements.contains(form))
            {
                defined.insert((first.name, first.top), operands.start);
            }
            let is_macro = keywords.contains(&uses[operands.start - 1].name);
            if is_macro {
                uses[operands.start - 1].role = Role::Keyword;
                macros.push(*form);
            }
            // What a macro binds is there twice: where it is bound, and where it is used.
            let mut counts: FxHashMap<Name, usize> = FxHashMap::default();
            uses[operands.clone()].iter().for_each(|it| *counts.entry(it.name).or_default() += 1);
            for index in operands.clone() {
                uses[index].is_open |= is_macro || counts[&uses[index].name] > 1;
                is_guessed[index] = true;
            }
        }
        // `(head name …)` among definitions may well define a name that is used elsewhere.
        for index in 0..uses.len() {
            let place = defined.get(&(uses[index].name, uses[index].top));
            if let Some(&first) = place.filter(|&&it| uses[it].span != uses[index].span) {
                (uses[first].is_open, uses[index].is_open) = (true, true);
            }
        }
        (is_guessed, macros)
    }

    fn openings<'u>(
        &self,
        unknowns: &Unknowns,
        macros: Vec<Span>,
        uses: impl Iterator<Item = &'u Use> + Clone,
    ) -> Openings {
        let forms = unknowns.unseen.iter().filter(|it| it.affects == Affects::Form);
        let forms: FxHashSet<Span> = forms.map(|it| it.span).chain(macros).collect();
        let (mut tops, mut marked) = (FxHashSet::default(), FxHashSet::default());
        for &(_, top, scope) in self.review.statements.iter().filter(|it| forms.contains(&it.0)) {
            match scope {
                Some(scope) => marked.insert(scope),
                None => tops.insert(top),
            };
        }
        let mut scopes: IdVec<ScopeId, bool> = IdVec::default();
        for (id, outer) in self.scopes.outer.iter() {
            scopes.push(marked.contains(&id) || outer.is_some_and(|it| scopes[it]));
        }

        let is_wide = |top: &Top| top.is_open || !top.absent.is_empty();
        let mut wide: FxHashSet<TopId> =
            self.scopes.tops.iter().filter(|it| is_wide(it.1)).map(|it| it.0).collect();
        wide.extend(unknowns.evaluates.then_some(self.main));
        // What the reader could not make out may have taken definitions with it.
        let damaged: FxHashSet<FileId> = self.files.errors.iter().map(|it| it.span.file).collect();
        for it in uses.clone().filter(|_| !damaged.is_empty()) {
            let mut files = self.scopes.tops[it.top].included.iter().chain([&it.span.file]);
            wide.extend(files.any(|it| damaged.contains(it)).then_some(it.top));
        }
        let is_unseen = |it: &&Use| {
            it.role == Role::Export && (wide.contains(&it.top) || tops.contains(&it.top))
        };
        let exported = uses.filter(is_unseen).map(|it| it.name).collect();
        let has_loose_eval =
            unknowns.evaluates && self.files.settings.scheme.is_some_and(|it| it != Scheme::Chez);
        Openings { wide, tops, scopes, has_loose_eval, exported }
    }

    fn evidence(&self, uses: &[Use]) -> Evidence {
        let used = self.core.terms.iter().filter_map(|(_, term)| match term.shape {
            Shape::Var(var) => Some(var),
            _ => None,
        });
        let mut places = FxHashMap::default();
        for (name, _) in FxHashSet::from_iter(uses.iter().map(|it| (it.name, it.span))) {
            *places.entry(name).or_default() += 1;
        }
        let locals = self.core.vars.iter().filter(|(id, var)| {
            var.origin == Origin::User && !self.definitions.variables.contains_key(id)
        });
        let skimmed = self.review.skimmed_locals.iter().copied();
        let locals = locals.map(|(_, var)| (var.span.file, var.name)).chain(skimmed).collect();
        let mut families = FxHashMap::default();
        for &name in places.keys() {
            *families.entry(first_word(self.text(name)).to_owned()).or_default() += 1;
        }
        let mut builtins = builtin_names(self.files.prelude);
        builtins.retain(|it| !it.starts_with('%'));
        Evidence { used: used.collect(), places, locals, families, builtins }
    }

    /// A name of its top level that `it` may be a misspelling of.
    fn near_global<'e>(&'e self, it: &Use, evidence: &'e Evidence) -> Option<&'e str> {
        let (name, top) = (self.text(it.name), &self.scopes.tops[it.top]);
        let best = |names: &mut dyn Iterator<Item = &'e str>| {
            names.filter(|it| is_near(name, it)).min_by_key(|&it| (are_kin(name, it), it))
        };
        let imported = top.imports.keys().chain(&top.granted).copied();
        let ambient = evidence.builtins.iter().filter(|_| !top.has_imports).map(|it| &it[..]);
        let names = top.names().chain(imported).map(|it| self.text(it));
        best(&mut names.chain(ambient))
    }

    /// Why `it` looks like a slip, though unseen code could bind it.
    fn slip(
        &self,
        it: &Use,
        is_guessed: bool,
        (local, global): (Option<(&str, bool)>, Option<&str>),
        evidence: &Evidence,
    ) -> Option<String> {
        let name = self.text(it.name);
        if self.review.elsewhere.get(&it.top).is_some_and(|other| other.names.contains(&it.name)) {
            return None;
        }
        let is_lone = evidence.is_lone(it);
        let is_slip_of = |known: &str| is_lone && !is_guessed && !are_kin(name, known);
        let meant = match (local, global) {
            (Some((known, false)), _) if is_lone && !are_kin(name, known) => Some(known),
            (Some((known, _)), _) if is_slip_of(known) => Some(known),
            (_, Some(known)) if !it.is_foreign && is_slip_of(known) && name.len() >= 5 => {
                Some(known)
            }
            _ => None,
        };
        let is_stray = is_lone
            && !is_guessed
            && !it.is_foreign
            && it.role != Role::Export
            && evidence.families[first_word(name)] == 1
            && evidence.locals.contains(&(it.span.file, it.name));
        let stray = || "; elsewhere in this file it is a local variable".to_owned();
        meant.map(|it| format!("; did you mean `{it}`?")).or(is_stray.then(stray))
    }

    /// Whether no later definition or import has given the name a meaning.
    fn is_still_free(&self, it: &Use) -> bool {
        let source = self.scopes.trace(Ident::plain(it.name), Env::at_top(it.top)).0;
        matches!(source, Source::Free(_)) && self.lacks_import(it.name, it.top)
    }

    pub(in crate::expand) fn is_r6rs(&self, top: TopId) -> bool {
        self.scopes.tops[top].is_r6rs || (top == self.main && self.libraries.has_r6rs)
    }

    fn missing_import(&self, it: &Use, providers: &Providers) -> Remark {
        let name = self.text(it.name);
        let (rule, what) = match it.role {
            Role::Export => ("undefined-export", "exported, but neither defined nor imported"),
            _ => ("missing-import", "used, but not imported"),
        };
        let source = match providers.library_of(name, self.is_r6rs(it.top)) {
            Some(library) => format!("{library} exports it"),
            None if self.is_r6rs(it.top) => "no library of R6RS has it".into(),
            None => "no library of R7RS-small has it".into(),
        };
        Remark { rule, span: it.span, message: format!("`{name}` is {what}; {source}") }
    }
}
