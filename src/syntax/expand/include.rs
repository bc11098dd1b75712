//! Forms that stand for a sequence of others: `begin`, `include`, `load` and `cond-expand`.

use super::keyword::Keyword;
use super::meaning::Ident;
use super::object::{Kind, Syntax};
use super::review::Branch;
use super::special::Special;
use super::{Expander, Result};
use crate::datum::Form;
use crate::error::Problem;
use crate::scheme;

impl Expander {
    /// The forms that `it` stands for.
    pub(super) fn spliced(&mut self, it: Special) -> Result<Vec<Syntax>> {
        match it.keyword {
            Keyword::Begin => Ok(it.args.to_vec()),
            Keyword::CondExpand => {
                let (forms, others) = self.cond_expand(it)?;
                self.put_branches_aside(others);
                Ok(forms)
            }
            Keyword::Remark => self.remark_form(it).map(|()| Vec::new()),
            _ => self.include(it),
        }
    }

    fn include(&mut self, it: Special) -> Result<Vec<Syntax>> {
        it.split()?;
        let mut forms = Vec::new();
        for name in it.args {
            let Some(Form::String(text)) = name.literal() else {
                return Err(it.malformed_at(name));
            };
            let data = self.files.include(text, it.keyword == Keyword::IncludeCi, name.span);
            self.budget.is_fatal |= self.files.is_hopeless;
            // No unknown macro can explain an unreadable file.
            if let (Err(problem), true) = (&data, self.unknowns.is_guessing) {
                self.report(problem.clone(), name.span);
            }
            self.scopes.top().is_open |= data.is_err();
            let data = data?;
            self.scopes.top().included.extend(data.first().map(|datum| datum.span.file));
            forms.extend(self.convert(&data));
        }
        Ok(forms)
    }

    /// The forms of a `file` once for each of the `tags`, which takes the place of `@` in names.
    pub(super) fn include_for(
        &mut self,
        file: &Syntax,
        tags: &[Syntax],
        at: &Syntax,
    ) -> Result<Vec<Syntax>> {
        let form = at.with_list(vec![at.clone(), file.clone()], None);
        let forms = self.include(Special::new(Keyword::Include, &form)?)?;
        let mut all = Vec::new();
        for tag in tags {
            let tag = self.text(self.identifier(tag)?.name).to_owned();
            all.extend(forms.iter().map(|form| self.with_tag(form, &tag)));
        }
        Ok(all)
    }

    fn with_tag(&mut self, form: &Syntax, tag: &str) -> Syntax {
        match &form.kind {
            Kind::Ident(ident) if self.text(ident.name).contains('@') => {
                let name = self.text(ident.name).replace('@', tag);
                form.with(Kind::Ident(Ident::plain(self.intern(&name))))
            }
            Kind::List(list) => {
                let items = list.items.iter().map(|it| self.with_tag(it, tag)).collect();
                form.with_list(items, list.tail.as_ref().map(|it| self.with_tag(it, tag)))
            }
            _ => form.clone(),
        }
    }

    /// The forms of the clause that is taken, and the other clauses.
    pub(super) fn cond_expand(&mut self, it: Special) -> Result<(Vec<Syntax>, Vec<Branch>)> {
        for (index, clause) in it.args.iter().enumerate() {
            let [requirement, forms @ ..] = it.list(clause)? else {
                return Err(it.malformed_at(clause));
            };
            self.note_data(requirement);
            if self.spelling(requirement) == Some("else") || self.holds(requirement)? {
                return Ok((forms.to_vec(), Branch::others(it.form, Some(index))));
            }
        }
        Ok((Vec::new(), Branch::others(it.form, None)))
    }

    /// What `cond-expand` accepts, and `features` returns.
    pub(super) fn features(&self) -> impl Iterator<Item = &str> {
        let settings = &self.files.settings;
        scheme::features(settings.scheme).chain(settings.features.iter().map(|it| &it[..]))
    }

    fn holds(&mut self, requirement: &Syntax) -> Result<bool> {
        if let Some(feature) = self.spelling(requirement) {
            return Ok(self.features().any(|it| it == feature)
                || (feature == "%expanding" && self.is_expanding())
                || (feature == "%open" && self.linker.has_unknown_code));
        }
        self.nested(requirement.span, |this| match this.tagged(requirement) {
            Some(("and", parts)) => {
                parts.iter().try_fold(true, |all, it| Ok(this.holds(it)? && all))
            }
            Some(("or", parts)) => {
                parts.iter().try_fold(false, |any, it| Ok(this.holds(it)? || any))
            }
            Some(("not", [inner])) => Ok(!this.holds(inner)?),
            Some(("library", [name])) => this.library_exists(name),
            Some(("%own", [name])) if this.scopes.in_builtin() => this.has_own_copy(name),
            _ => {
                let message = "expected a feature, or one of `and`, `or`, `not` and `library`";
                Err(Problem::new(requirement.span, message))
            }
        })
    }

    /// The spelling of the identifier that a proper list starts with, and the other elements.
    pub(super) fn tagged<'s>(&self, form: &'s Syntax) -> Option<(&str, &'s [Syntax])> {
        let (head, rest) = form.list()?.split_first()?;
        Some((self.spelling(head)?, rest))
    }
}
