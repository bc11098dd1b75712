//! The templates of `syntax-rules`: compiling them, and filling them in with a match.

use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::pattern::Match;
use crate::error::Problem;
use crate::expand::meaning::{Binding, Env, Ident};
use crate::expand::object::{Kind, Syntax};
use crate::expand::{Expander, Result};
use crate::index::{self, Role};
use crate::limits::{MAX_RULE_NESTING, deeper};

pub struct Template {
    pub source: Syntax,
    pub part: Part,
}

pub enum Part {
    /// A literal, or a datum with a label.
    Verbatim,
    Slot(usize),
    /// An index into the rule's inserted identifiers.
    Inserted(usize),
    List(Vec<Element>, Option<Box<Template>>),
    Vector(Vec<Element>),
}

/// A template and the ellipses after it, outermost first.
pub struct Element {
    pub template: Template,
    pub ellipses: Vec<Ellipsis>,
}

/// Pairs of slots: the ellipsis walks the sequence in the first, with each element in the second.
#[derive(Default)]
pub struct Ellipsis(pub Vec<(usize, usize)>);

impl Compiler<'_> {
    /// Compiles `syntax` under the `open` ellipses. When `escaped`, an ellipsis in it is ordinary.
    pub(super) fn template(
        &mut self,
        syntax: &Syntax,
        open: &mut Vec<Ellipsis>,
        escaped: bool,
    ) -> Result<Template> {
        self.inside(syntax, |this| {
            let part = match &syntax.kind {
                _ if !escaped && this.is_ellipsis(syntax) => {
                    return Err(Problem::new(syntax.span, "an ellipsis must follow a template"));
                }
                Kind::Ident(ident) => this.identifier(*ident, syntax, open)?,
                Kind::List(list) if list.label.is_none() => match (&list.items[..], &list.tail) {
                    ([first, inner], None) if !escaped && this.is_ellipsis(first) => {
                        return this.template(inner, open, true);
                    }
                    (items, tail) => {
                        let elements = this.elements(items, open, escaped)?;
                        let tail = tail.as_ref().map(|tail| this.template(tail, open, escaped));
                        Part::List(elements, tail.transpose()?.map(Box::new))
                    }
                },
                Kind::Vector(vector) if vector.label.is_none() => {
                    Part::Vector(this.elements(&vector.items, open, escaped)?)
                }
                _ => Part::Verbatim,
            };
            Ok(Template { source: syntax.clone(), part })
        })
    }

    fn identifier(&mut self, ident: Ident, syntax: &Syntax, open: &mut [Ellipsis]) -> Result<Part> {
        let Some(&(mut slot, depth)) = self.variables.get(&ident) else {
            let next = self.inserted.len();
            return Ok(Part::Inserted(*self.inserted.entry(ident).or_insert(next)));
        };
        if let Some(binder) = self.binders.get(&ident) {
            self.expander.mention_placed(syntax, binder.span, index::Kind::PatternVariable);
        } else if self.expander.is_indexing()
            && let binding @ Binding::Pattern { .. } =
                self.expander.glance(ident, self.expander.scopes.env)
        {
            self.expander.mention(syntax, binding, Role::Use);
        }
        let Some(outer) = open.len().checked_sub(depth) else {
            let name = self.expander.text(ident.name);
            let message = format!("the pattern variable `{name}` needs an ellipsis after it");
            return Err(Problem::new(syntax.span, message));
        };
        // The innermost ellipses take the variable apart, and any others repeat it whole.
        self.expander.charge(depth, syntax.span)?;
        for Ellipsis(cursors) in &mut open[outer..] {
            cursors.push((slot, self.slots));
            slot = self.slots;
            self.slots += 1;
        }
        Ok(Part::Slot(slot))
    }

    fn elements(
        &mut self,
        items: &[Syntax],
        open: &mut Vec<Ellipsis>,
        escaped: bool,
    ) -> Result<Vec<Element>> {
        let mut elements = Vec::new();
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            let outer = open.len();
            while open.len() < MAX_RULE_NESTING
                && items.next_if(|next| !escaped && self.is_ellipsis(next)).is_some()
            {
                open.push(Ellipsis::default());
            }
            let template = self.template(item, open, escaped)?;
            let ellipses = open.split_off(outer);
            if ellipses.iter().any(|ellipsis| ellipsis.0.is_empty()) {
                let message = "an ellipsis follows this template, but nothing in it repeats";
                return Err(Problem::new(item.span, message));
            }
            elements.push(Element { template, ellipses });
        }
        Ok(elements)
    }
}

/// The state of filling in one rule's template.
struct Filler<'f> {
    expander: &'f mut Expander,
    slots: Vec<Option<&'f Match>>,
    aliases: Vec<Ident>,
    used_at: &'f Syntax,
}

impl Expander {
    pub(super) fn instantiate(
        &mut self,
        (template, inserted, slots): (&Template, &[Ident], usize),
        matches: &[Match],
        env: Env,
        used_at: &Syntax,
    ) -> Result<Syntax> {
        self.charge(slots + inserted.len(), used_at.span)?;
        let mut marks = FxHashMap::default();
        let alias = |&Ident { name, mark }| {
            let mark = *marks.entry(mark).or_insert_with(|| self.scopes.mark(mark, env));
            Ident { name, mark: Some(mark) }
        };
        let aliases = inserted.iter().map(alias).collect();
        let mut filled: Vec<_> = matches.iter().map(Some).collect();
        filled.resize(slots, None);
        Filler { expander: self, slots: filled, aliases, used_at }.fill(template)
    }
}

impl Filler<'_> {
    fn fill(&mut self, Template { source, part }: &Template) -> Result<Syntax> {
        self.expander.charge(1, self.used_at.span)?;
        let mut syntax = match part {
            Part::Slot(slot) => match self.slots[*slot] {
                Some(Match::One(syntax)) => return Ok(syntax.clone()),
                _ => unreachable!("a variable is under as many ellipses as in its pattern"),
            },
            Part::Verbatim => source.clone(),
            Part::Inserted(index) => source.with(Kind::Ident(self.aliases[*index])),
            Part::Vector(elements) => source.with_vector(self.fill_all(elements)?),
            Part::List(elements, tail) => {
                let items = self.fill_all(elements)?;
                let tail = tail.as_ref().map(|tail| self.fill(tail)).transpose()?;
                let spliced = tail.as_ref().and_then(Syntax::dotted).map_or(0, |it| it.0.len());
                self.expander.charge(spliced, self.used_at.span)?;
                source.with_list(items, tail)
            }
        };
        // The user cannot see a built-in macro's template, so its code is placed at the use.
        if !syntax.written {
            syntax.span = self.used_at.span;
        }
        Ok(syntax)
    }

    fn fill_all(&mut self, elements: &[Element]) -> Result<Vec<Syntax>> {
        let mut out = Vec::with_capacity(elements.len());
        for element in elements {
            deeper(|| self.repeat(&element.template, &element.ellipses, &mut out))?;
        }
        Ok(out)
    }

    fn repeat(
        &mut self,
        template: &Template,
        over: &[Ellipsis],
        out: &mut Vec<Syntax>,
    ) -> Result<()> {
        let Some((Ellipsis(cursors), inner)) = over.split_first() else {
            out.push(self.fill(template)?);
            return Ok(());
        };
        let sequence = |&(from, _): &(usize, usize)| match self.slots[from] {
            Some(Match::Many(matches)) => &matches[..],
            _ => unreachable!("a variable is under as many ellipses as in its pattern"),
        };
        let sequences: Vec<&[Match]> = cursors.iter().map(sequence).collect();
        let length = sequences[0].len();
        if sequences.iter().any(|sequence| sequence.len() != length) {
            let message = "this macro use gives sequences of different lengths to one ellipsis";
            return Err(Problem::new(self.used_at.span, message));
        }
        self.expander.charge(cursors.len() + length, self.used_at.span)?;
        for position in 0..length {
            for (&(_, to), sequence) in cursors.iter().zip(&sequences) {
                self.slots[to] = Some(&sequence[position]);
            }
            self.repeat(template, inner, out)?;
        }
        Ok(())
    }
}
