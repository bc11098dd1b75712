//! What the text of a procedure's definition shows of the operands that it takes.

use crate::datum::{Datum, Form};
use crate::signature::{Kind, Signature};

/// For each clause, the fewest operands and the most.
#[derive(Clone)]
pub struct Counts(pub Vec<(usize, Option<usize>)>);

pub fn clause(params: usize, has_rest: bool) -> (usize, Option<usize>) {
    (params, (!has_rest).then_some(params))
}

impl Counts {
    pub fn of_signature(it: &Signature) -> Self {
        let most = it.rest.is_none().then_some(it.required.len() + it.optional.len());
        Counts(vec![(it.required.len(), most)])
    }

    /// Those of a definition of the prelude.
    pub fn of_definition(form: &Datum) -> Option<Self> {
        fn list(it: &Datum) -> Option<(&[Datum], bool)> {
            let Form::List(items, tail) = &it.form else { return None };
            Some((items, tail.is_some()))
        }
        let is = |it: &Datum, word| matches!(&it.form, Form::Symbol(name) if &**name == word);
        let formals = |it| list(it).map_or((0, None), |(params, rest)| clause(params.len(), rest));
        let [define, header, value, ..] = list(form)?.0 else { return None };
        match (list(header), list(value)) {
            _ if !is(define, "define") => None,
            (Some(([_, params @ ..], rest)), _) => Some(Counts(vec![clause(params.len(), rest)])),
            (None, Some(([head, clauses @ ..], _))) if is(head, "case-lambda") => {
                let each = clauses.iter().map(|it| Some(formals(list(it)?.0.first()?)));
                each.collect::<Option<_>>().map(Counts)
            }
            _ => None,
        }
    }

    pub fn accept(&self, count: usize) -> bool {
        self.0.iter().any(|&(fewest, most)| fewest <= count && most.is_none_or(|it| count <= it))
    }

    pub fn fewest(&self) -> usize {
        self.0.iter().map(|it| it.0).min().unwrap_or(0)
    }

    /// Such as "1 or 2 arguments".
    pub fn words(&self) -> String {
        let each = self.0.iter().map(|counts| match *counts {
            (fewest, None) => format!("at least {fewest}"),
            (fewest, Some(most)) if fewest == most => fewest.to_string(),
            (fewest, Some(most)) => format!("{fewest} to {most}"),
        });
        let plural = if matches!(self.0[..], [(1, None | Some(1))]) { "" } else { "s" };
        format!("{} argument{plural}", Vec::from_iter(each).join(" or "))
    }
}

/// The kind of a literal that evaluates to itself in every Scheme.
pub fn kind_of(literal: &Form) -> Option<Kind> {
    Some(match literal {
        Form::Number(_) => Kind::Number,
        Form::Char(_) => Kind::Char,
        Form::String(_) => Kind::String,
        _ => return None,
    })
}
