//! The declarations of a library: its imports, its body and its exports.

use std::rc::Rc;

use super::catalog::Found;
use super::keyword::{Keyword, Special};
use super::library::{Exported, Exports, Instance};
use super::meaning::{Binding, Ident};
use super::object::Syntax;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::program::NoteKind;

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
}

impl Expander<'_> {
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
        match self.tagged(declaration) {
            Some(("export", specs)) => parts.exports.extend_from_slice(specs),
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
            Some(("cond-expand", _)) => return self.spliced(as_a(Keyword::CondExpand)?),
            // The rest are not R7RS's.
            Some(("alias-for" | "%export-all", names)) => {
                parts.passed_on.extend_from_slice(names);
                parts.imports.push(declaration.clone());
            }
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
        for import in &parts.imports {
            self.import(Special::new(Keyword::Import, import)?)?;
        }
        for problem in &parts.faults {
            self.report(problem.clone(), problem.span);
            (exports.is_partial, self.scopes.top().is_open) = (true, true);
        }
        for declaration in &parts.unknown {
            exports.is_partial |= self.unknown_declaration(declaration);
        }
        let body = match self.scopes.in_builtin() {
            true => self.index_builtins(parts.body).map(|()| None)?,
            false => Some(self.scan(&parts.body)?.pending),
        };
        for spec in &parts.exports {
            self.attempt(spec.span, |this| this.export(spec, &mut exports))?;
        }
        let span = Special::new(Keyword::DefineLibrary, library)?.split()?.0.span;
        for name in if parts.exports_all { self.scopes.defined_names() } else { Vec::new() } {
            exports.names.push(Exported { name, binding: self.peek(Ident::plain(name)), span });
        }
        self.libraries
            .imported
            .retain(|it| parts.passed_on.iter().all(|name| name.span != it.span));
        for name in &parts.passed_on {
            match self.find_library(name)? {
                Found::Library(other) => {
                    exports.names.extend(&other.names);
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
                Found::Internal | Found::Missing => exports.is_partial = true,
            }
        }
        exports.lacks = self.scopes.top().lacks.clone();
        let exports = Rc::new(exports);
        let instance = |body| Instance { body, exports: Rc::clone(&exports), span };
        self.libraries.instances.extend(body.map(instance));
        Ok(exports)
    }

    /// Notes a declaration that R7RS lacks, and tells whether it may export anything.
    fn unknown_declaration(&mut self, declaration: &Syntax) -> bool {
        match self.tagged(declaration) {
            // Native code, as chibi-scheme loads it. The names that it would bind stay unbound.
            Some(("include-shared", [object, ..])) => {
                let name = match object.literal() {
                    Some(Form::String(file)) => format!("of native code {file:?}"),
                    _ => "of native code".into(),
                };
                self.unknowns.note_missing_library(&name, object.span);
                self.unknowns.has_native_code = true;
                false
            }
            tagged => {
                let name = tagged.map_or("", |it| it.0);
                let message = format!("`{name}` is not a library declaration, and is skipped");
                let may_export = name.contains("export");
                self.unknowns.note(NoteKind::Doubtful, message, declaration.span);
                self.scopes.top().is_open = true;
                may_export
            }
        }
    }

    fn export(&mut self, spec: &Syntax, exports: &mut Exports) -> Result<()> {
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
            let binding = self.peek(self.identifier(inside)?);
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
