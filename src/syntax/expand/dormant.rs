//! The definitions of the prelude and of built-in libraries, each looked at when it is first named.

use std::rc::Rc;

use super::body::{Init, Scanned, Target};
use super::keyword::Keyword;
use super::meaning::{Binding, Env, Ident, TopId};
use super::object::Syntax;
use super::special::Special;
use super::{Expander, Result};
use crate::prelude::NOWHERE;
use crate::program::{Name, Origin};
use crate::source::Span;

/// Forms of a built-in library, and the names that they will define.
pub struct Dormant {
    names: Vec<Name>,
    forms: Vec<Syntax>,
    time: u32,
}

impl Dormant {
    /// The identifier that will bind `name`, or else its form.
    pub fn place(&self, name: Name) -> Option<Span> {
        let form = self.forms.first()?;
        let mut names = std::iter::successors(form.list()?.get(1), |it| it.dotted()?.0.first());
        Some(names.find(|it| it.ident().is_some_and(|it| it.name == name)).unwrap_or(form).span)
    }
}

/// `a`, given `a`, `(a …)`, `((a …) …)` and so on.
fn leading_name(form: &Syntax) -> Option<Name> {
    form.ident().map(|ident| ident.name).or_else(|| leading_name(form.dotted()?.0.first()?))
}

/// `(head (a b) rest …)` as `(head (a) rest …)` and the same for `b`, and `(head a b)` likewise.
fn one_by_one(form: &Syntax) -> Vec<(Name, Syntax)> {
    let Some([head, operands @ ..]) = form.list() else { return Vec::new() };
    let table = operands.split_first().and_then(|(first, rest)| Some((first.list()?, rest)));
    let (names, rest) = table.unwrap_or((operands, &[]));
    let alone = |name: &Syntax| {
        let first =
            if table.is_some() { name.with_list(vec![name.clone()], None) } else { name.clone() };
        Some((name.ident()?.name, form.with_list([&[head.clone(), first], rest].concat(), None)))
    };
    names.iter().filter_map(alone).collect()
}

impl Expander {
    /// Takes in a built-in library's body. Only a form whose names are not evident is scanned now.
    pub(super) fn index_builtins(&mut self, mut body: Vec<Syntax>) -> Result<()> {
        let mut unevident = Vec::new();
        body.reverse();
        while let Some(form) = body.pop() {
            self.clock += 1;
            let (names, forms): (Vec<Name>, _) = match self.tagged(&form) {
                Some(("include", _)) => {
                    let forms = self.spliced(Special::new(Keyword::Include, &form)?)?;
                    body.extend(forms.into_iter().rev());
                    continue;
                }
                Some(("declare" | "define" | "define-syntax" | "define-optional", [name, ..])) => {
                    (leading_name(name).into_iter().collect(), vec![form.clone()])
                }
                Some(("declare-type", names)) => {
                    (names.iter().filter_map(leading_name).collect(), vec![form.clone()])
                }
                // A table of many names is a form for each, so that each costs nothing until named.
                Some(("declare-syntax" | "declare-alike", _)) => {
                    for (name, form) in one_by_one(&form) {
                        self.put_to_sleep(vec![name], vec![form]);
                    }
                    continue;
                }
                Some(("%defining", [names, forms @ ..])) => {
                    let names = names.list().unwrap_or_default();
                    (names.iter().filter_map(leading_name).collect(), forms.to_vec())
                }
                _ => {
                    unevident.push((self.clock, form));
                    continue;
                }
            };
            self.put_to_sleep(names, forms);
        }
        for (time, form) in unevident {
            self.scopes.time = time;
            self.scan(&[form])?;
        }
        Ok(())
    }

    fn put_to_sleep(&mut self, names: Vec<Name>, forms: Vec<Syntax>) {
        let top = self.scopes.env.top;
        let dormant = Rc::new(Dormant { names, forms, time: self.clock });
        for &name in &dormant.names {
            self.scopes.bind(Ident::plain(name), Binding::Dormant(top, name));
            self.definitions.dormant.insert((top, name), Rc::clone(&dormant));
        }
    }

    /// If the dormant `name` is evidently a variable: its formals, if those are evident too.
    pub(super) fn dormant_procedure(&self, top: TopId, name: Name) -> Option<Option<Syntax>> {
        let [form] = &self.definitions.dormant.get(&(top, name))?.forms[..] else { return None };
        match self.tagged(form)? {
            ("define", [header, ..]) => Some(header.dotted().and_then(|(items, rest)| {
                Some(header.with_list(items.get(1..)?.to_vec(), rest.cloned()))
            })),
            ("declare" | "define-optional", _) => Some(None),
            _ => None,
        }
    }

    /// The binding of `name` in the built-in top level `top`.
    pub(super) fn wake(&mut self, top: TopId, name: Name) -> Result<Binding> {
        let ident = if top == TopId::PRELUDE { self.linked_as(name) } else { Ident::plain(name) };
        let env = Env::at_top(top);
        match self.scopes.lookup(ident, env) {
            Ok(Binding::Dormant(..)) | Err(_) => {}
            Ok(binding) => return Ok(binding),
        }
        let outside = self.scopes.suspend(env);
        let definition = self.linker.definition.take();
        let woken = self.nested(NOWHERE, |this| match top {
            TopId::PRELUDE => this.define_from_prelude(name, ident),
            _ => this.define_from_library(name),
        });
        self.scopes.resume(outside);
        self.linker.definition = definition;
        woken?;
        Ok(match self.scopes.lookup(ident, env) {
            Ok(Binding::Dormant(..)) | Err(_) => Binding::Unbound(name),
            Ok(binding) => binding,
        })
    }

    fn define_from_library(&mut self, name: Name) -> Result<()> {
        let top = self.scopes.env.top;
        let Some(dormant) = self.definitions.dormant.get(&(top, name)).cloned() else {
            return Ok(());
        };
        for &name in &dormant.names {
            self.definitions.dormant.remove(&(top, name));
            self.scopes.forget(name);
        }
        self.scopes.time = dormant.time;
        self.scan(&dormant.forms).map(drop)
    }

    fn define_from_prelude(&mut self, name: Name, ident: Ident) -> Result<()> {
        self.scopes.time = 0;
        if self.open_coding(name).is_some() {
            let var = self.variable(name, NOWHERE, Origin::Library);
            self.scopes.bind(ident, Binding::Var(var, 0));
            self.defer(Target::Define(var), Init::Primitive(name), &mut Scanned::default());
        } else if let Some(datum) = self.files.prelude.definition(self.text(name)) {
            let form = self.labels.convert(datum, false, &mut self.core.names);
            self.scan(&[form])?;
        }
        Ok(())
    }

    /// A primitive's λ-term is bound under another name, so the library's calls stay open-coded.
    fn linked_as(&mut self, name: Name) -> Ident {
        let other = self.open_coding(name).map(|_| format!("{} as a value", self.text(name)));
        Ident::plain(other.map_or(name, |other| self.intern(&other)))
    }
}
