//! Skimming macros: their patterns, their templates, and the code within quotations.

use super::Place;
use super::binders::parts;
use super::branches::identifiers;
use super::skim::{Meaning, Skim};
use crate::expand::keyword::Keyword;
use crate::expand::meaning::Binding;
use crate::expand::object::{Kind, Syntax};

impl Skim<'_> {
    pub fn transformer(&mut self, form: &Syntax) {
        self.within(|this| {
            this.context.is_result = true;
            this.expression(form);
        });
    }

    pub fn macro_form(&mut self, keyword: Keyword, operands: &[Syntax]) {
        use Keyword::*;
        match (keyword, operands) {
            (SyntaxRules, [first, rest @ ..]) => {
                let is_ellipsis = first.ident().is_some() && !self.is_pattern(first);
                let operands = if is_ellipsis { rest } else { operands };
                self.context.ellipsis =
                    first.ident().filter(|_| is_ellipsis).or(self.context.ellipsis);
                operands.first().into_iter().for_each(|it| self.mention_all(it));
                for rule in operands.iter().skip(1) {
                    let [pattern, template] = parts(rule) else { continue };
                    self.inside(rule, |this| {
                        let (items, rest) = pattern.dotted().unwrap_or_default();
                        for part in items.iter().skip(1).chain(rest) {
                            this.pattern(part, &operands[0]);
                        }
                        this.template(template);
                    });
                }
            }
            // A template that is itself a transformer has two levels of pattern variables.
            _ if self.is_template() => self.pass_over(operands),
            (SyntaxCase, [subject, literals, clauses @ ..]) => {
                self.operand(subject);
                self.mention_all(literals);
                for clause in clauses {
                    let [pattern, fender @ .., output] = parts(clause) else { continue };
                    self.inside(clause, |this| {
                        this.pattern(pattern, literals);
                        this.expressions(fender);
                        this.expression(output);
                    });
                }
            }
            (SyntaxTemplate | Quasisyntax, [template]) => {
                if keyword == Quasisyntax {
                    self.escapes(template, [Quasisyntax, Unsyntax, UnsyntaxSplicing], 0);
                }
                // Any other is a piece, which need not be an expression, and may be put in any scope.
                match self.context.is_result {
                    true => self.template(template),
                    false => self.loosen(template),
                }
            }
            _ => self.pass_over(operands),
        }
    }

    fn pattern(&mut self, pattern: &Syntax, literals: &Syntax) {
        for name in identifiers(pattern) {
            self.spend(parts(literals).len() / 8);
            if !parts(literals).iter().any(|it| it.ident() == name.ident()) {
                self.bind(name, Meaning::Pattern);
            } else {
                self.mention_all(name);
            }
        }
    }

    pub fn template(&mut self, template: &Syntax) {
        self.within(|this| {
            (this.context.place, this.context.is_result) = (Place::Template, false);
            this.body(std::slice::from_ref(template));
        });
    }

    fn loosen(&mut self, form: &Syntax) {
        self.pass_over(std::slice::from_ref(form));
        self.loose.extend(identifiers(form).filter_map(|it| Some(it.ident()?.name)));
    }

    /// Whether `head` is one of the user's macros that can only define names that it is given.
    pub fn is_by_rules(&self, head: &Syntax) -> bool {
        match head.ident().map(|it| (self.local(it), self.expander.glance(it, self.env))) {
            Some((None, Binding::Macro(id))) => self.expander.macros[id].code().is_none(),
            Some((local, _)) => local.is_some(),
            None => false,
        }
    }

    /// Binds the names in `form` that have no meaning, since a macro may define them.
    pub fn bind_mentioned(&mut self, form: &Syntax) {
        for name in identifiers(form) {
            if self.spend(1)
                && matches!(name.ident().map(|it| self.meaning(it)), Some(Meaning::Unbound))
            {
                self.bind(name, Meaning::Opaque);
            }
        }
    }

    /// The code within a quotation that is `level` deep in others, given its three keywords.
    pub fn escapes(&mut self, form: &Syntax, keywords: [Keyword; 3], level: usize) {
        let (Kind::List(parts) | Kind::Vector(parts)) = &form.kind else { return };
        self.within(|this| {
            let mut level = level;
            for (index, item) in parts.items.iter().enumerate() {
                // `(a . ,b)` is read as `(a unquote b)`.
                let rest = &parts.items[index + 1..];
                let is = |keyword: &Keyword| this.expander.spelling(item) == Some(keyword.name());
                match keywords.iter().position(is).filter(|_| index == 0 || rest.len() == 1) {
                    Some(0) => level += 1,
                    Some(_) if level == 0 => return this.expressions(rest),
                    Some(_) => level -= 1,
                    None => this.escapes(item, keywords, level),
                }
            }
        });
    }
}
