//! The declarations of a library: its imports, its body and its exports.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::catalog::Found;
use super::environments::Power;
use super::keyword::Keyword;
use super::library::{Exported, Exports, Instance};
use super::meaning::{Binding, Ident};
use super::naming::Named;
use super::object::Syntax;
use super::review::Branch;
use super::special::Special;
use super::{Expander, Result};
use crate::error::Problem;
use crate::index::{Role, Route};
use crate::program::NoteKind;
use crate::scheme::Scheme;

/// A library's declarations, by kind.
#[derive(Default)]
pub struct Parts {
    /// Each is a list whose operands are import sets.
    pub imports: Vec<Syntax>,
    pub exports: Vec<Syntax>,
    body: Vec<Syntax>,
    /// The libraries whose every export is its own too.
    passed_on: Vec<Syntax>,
    /// Whether it exports all that it defines.
    exports_all: bool,
    pub unknown: Vec<Syntax>,
    pub faults: Vec<Problem>,
    /// The clauses of `cond-expand` that are not taken.
    others: Vec<Branch>,
}

impl Expander {
    pub(super) fn parts(&mut self, library: &Syntax) -> Result<Parts> {
        let declarations = Special::new(Keyword::DefineLibrary, library)?.split()?.1;
        let is_r6rs = matches!(self.tagged(library), Some(("library", _)));
        let mut work: Vec<Syntax> = declarations.iter().rev().cloned().collect();
        let mut parts = Parts::default();
        while let Some(declaration) = work.pop() {
            self.charge(1, declaration.span)?;
            match self.sort_declaration(&declaration, is_r6rs, &mut parts) {
                Ok(more) => work.extend(more.into_iter().rev()),
                Err(problem) if self.budget.is_fatal => return Err(problem),
                Err(problem) => parts.faults.push(problem),
            }
        }
        Ok(parts)
    }

    /// Adds `declaration` to the `parts`, or gives the declarations that it stands for.
    fn sort_declaration(
        &mut self,
        declaration: &Syntax,
        is_r6rs: bool,
        parts: &mut Parts,
    ) -> Result<Vec<Syntax>> {
        let as_a = |keyword| Special::new(keyword, declaration);
        let is_chez = self.files.settings.scheme == Some(Scheme::Chez);
        if let Some(([head, ..], _)) = declaration.dotted().filter(|_| !is_r6rs) {
            self.note_data(head);
        }
        match self.tagged(declaration) {
            Some(("export", specs)) => {
                parts.exports.extend_from_slice(specs);
                self.note_data(declaration);
            }
            // A later one may name a module of the body.
            Some(("import", _)) if is_r6rs && is_chez && !parts.body.is_empty() => {
                parts.body.push(declaration.clone());
            }
            Some(("import", _)) => parts.imports.push(declaration.clone()),
            _ if is_r6rs => parts.body.push(declaration.clone()),
            Some(("begin", forms)) => parts.body.extend_from_slice(forms),
            // These are read with the body, and by the prelude's keywords whatever is imported.
            Some((keyword @ ("include" | "include-ci"), files)) => {
                let keyword = keyword.to_owned();
                parts.body.push(self.prelude_form(&keyword, files, declaration));
            }
            Some(("include-library-declarations", _)) => {
                return self.spliced(as_a(Keyword::Include)?);
            }
            Some(("cond-expand", _)) => {
                let (forms, others) = self.cond_expand(as_a(Keyword::CondExpand)?)?;
                parts
                    .others
                    .extend(others.into_iter().map(|it| Branch { is_declaration: true, ..it }));
                return Ok(forms);
            }
            // The rest are not R7RS's.
            Some(("alias-for" | "%export-all", names)) => {
                parts.passed_on.extend_from_slice(names);
                // The first one wins a clash, as the last import does.
                let sets = declaration.list().into_iter().flat_map(|it| it.first());
                let sets = sets.chain(names.iter().rev()).cloned().collect();
                parts.imports.push(declaration.with_list(sets, None));
            }
            Some(("%include-for", [file, tags @ ..])) if self.files.is_ours(declaration.span) => {
                return self.include_for(file, tags, declaration);
            }
            Some((head @ ("%evaluators" | "%concurrent"), names))
                if self.files.is_ours(declaration.span) =>
            {
                let power =
                    if head == "%evaluators" { Power::Evaluates } else { Power::Interleaves };
                let names = names.iter().filter_map(|it| Some((it.ident()?.name, power)));
                self.environments.powers.extend(names);
            }
            Some(("%supersedes", [])) if self.files.is_ours(declaration.span) => {}
            Some(("export-all", [])) => parts.exports_all = true,
            Some(("body", forms)) => parts.body.extend_from_slice(forms),
            Some((head, _)) if Keyword::named(head).is_some_and(Keyword::is_definition) => {
                parts.body.push(declaration.clone());
            }
            Some(_) => parts.unknown.push(declaration.clone()),
            None if declaration.is_false() => {}
            None => {
                let message =
                    "expected a library declaration, such as `export`, `import` or `begin`";
                return Err(Problem::new(declaration.span, message));
            }
        }
        Ok(Vec::new())
    }

    pub(super) fn declarations(&mut self, library: &Syntax) -> Result<Rc<Exports>> {
        let parts = self.parts(library)?;
        let mut exports = Exports::default();
        let written = Special::new(Keyword::DefineLibrary, library)?.split()?.0;
        self.scopes.top().is_r6rs = self.is_r6rs_library(library);
        self.put_branches_aside(parts.others);
        for import in &parts.imports {
            self.import(Special::new(Keyword::Import, import)?)?;
        }
        for problem in &parts.faults {
            self.report(problem.clone(), problem.span);
            (exports.is_partial, self.scopes.top().is_open) = (true, true);
        }
        for declaration in &parts.unknown {
            exports.is_partial |= self.unknown_declaration(declaration, written)?;
        }
        let body = match self.scopes.in_builtin() {
            true if self.files.is_ours(library.span) => {
                self.index_builtins(parts.body).map(|()| None)?
            }
            // A signature file is looked at whole, so that a mistake shows before it matters.
            true => self.scan(&parts.body).map(|_| None)?,
            false => Some(self.scan(&parts.body)?.pending),
        };
        let is_stub = !parts.exports.is_empty() && body.as_ref().is_some_and(Vec::is_empty);
        for spec in &parts.exports {
            self.attempt(spec, |this| this.export(spec, written, &mut exports))?;
        }
        let (span, is_ours) = (written.span, self.files.is_ours(library.span));
        let mut all = if parts.exports_all { self.scopes.defined_names() } else { Vec::new() };
        all.retain(|&name| !(is_ours && self.text(name).starts_with('%')));
        for name in all {
            exports.names.push(Exported { name, binding: self.peek(Ident::plain(name)), span });
        }
        self.libraries
            .imported
            .retain(|it| parts.passed_on.iter().all(|name| name.span != it.span));
        for name in &parts.passed_on {
            match self.find_library(name)? {
                Found::Library(other) => {
                    exports.names.extend(&other.names);
                    exports.routes.extend(&other.routes);
                    exports.is_partial |= other.is_partial;
                }
                Found::Standard(names) => {
                    for name in names {
                        let name = self.intern(name);
                        exports.names.push(Exported {
                            name,
                            binding: self.builtin_binding(name, true),
                            span,
                        });
                    }
                }
                _ => exports.is_partial = true,
            }
        }
        if !parts.passed_on.is_empty() {
            let mut seen = FxHashSet::default();
            exports.names.retain(|it| seen.insert(it.name));
        }
        // A copy that defines nothing is there for Schemes that lack the library.
        if is_stub
            && self.scopes.defined_names().is_empty()
            && let Some(twin) = self.twin_of(written)?
        {
            let is_new = |it: &&Exported| exports.names.iter().all(|own| own.name != it.name);
            let more: Vec<Exported> = twin.names.iter().filter(is_new).copied().collect();
            exports.names.extend(more);
        }
        exports.lacks = self.scopes.top().lacks.clone();
        let exports = Rc::new(exports);
        self.note_library(library, written, &exports);
        let instance = |body| Instance { body, exports: Rc::clone(&exports), span };
        self.libraries.instances.extend(body.map(instance));
        Ok(exports)
    }

    /// Notes a declaration that R7RS lacks, and tells whether it may export anything.
    fn unknown_declaration(&mut self, declaration: &Syntax, library: &Syntax) -> Result<bool> {
        match self.tagged(declaration) {
            Some(("include-shared", [object, ..])) => {
                self.include_shared(object, library).map(|()| false)
            }
            tagged => {
                let name = tagged.map_or("", |it| it.0);
                let message = format!("`{name}` is not a library declaration, and is skipped");
                let may_export = name.contains("export");
                self.unknowns.note(NoteKind::Doubtful, message, declaration.span);
                self.scopes.top().is_open = true;
                Ok(may_export)
            }
        }
    }

    fn export(&mut self, spec: &Syntax, library: &Syntax, exports: &mut Exports) -> Result<()> {
        let pairs = match self.tagged(spec) {
            Some(("rename", [inside, outside])) if inside.ident().is_some() => {
                vec![(inside, outside)]
            }
            Some(("rename", pairs)) => {
                let halves = |pair| match Syntax::list(pair) {
                    Some([inside, outside]) => Ok((inside, outside)),
                    _ => Err(Problem::new(pair.span, "expected (inner-name outer-name)")),
                };
                pairs.iter().map(halves).collect::<Result<_>>()?
            }
            _ => vec![(spec, spec)],
        };
        for (inside, outside) in pairs {
            let mut binding = self.peek(self.identifier(inside)?);
            if let Binding::Unbound(_) = binding
                && let Some(twin) = self.twin_of(library)?
            {
                let name = self.identifier(outside)?.name;
                binding =
                    twin.names.iter().find(|it| it.name == name).map_or(binding, |it| it.binding);
            }
            self.watch_export(inside, binding);
            if self.is_indexing() {
                self.mention(inside, binding, Role::Listing);
                let mut route = self.route(self.identifier(inside)?, self.scopes.env);
                if inside.span != outside.span {
                    route = Route { alias: Some(outside.span), prefix: 0 };
                    self.mention_as(outside, Named::Binding(binding), Role::Binding, route);
                }
                let name = self.identifier(outside)?.name;
                exports.routes.extend((route != Route::default()).then_some((name, route)));
            }
            if let Binding::Unbound(name) | Binding::Missing(name) = binding
                && !self.is_auxiliary(name)
            {
                self.unbound(name, inside.span);
            }
            exports.names.push(Exported {
                name: self.identifier(outside)?.name,
                binding,
                span: inside.span,
            });
        }
        Ok(())
    }
}
