//! The slips that a programmer makes, as edits of a program's calls.

use std::collections::HashSet;
use std::ops::Range;

use syntax::datum::{Datum, Form};
use syntax::reader::read_all;
use syntax::source::FileId;

pub const KINDS: [&str; 5] =
    ["dropped operand", "swapped operands", "wrong literal", "car for cdr", "stray parentheses"];

pub struct Mutant {
    /// An index into [`KINDS`].
    pub kind: usize,
    pub range: Range<usize>,
    pub replacement: String,
}

impl Mutant {
    pub fn apply(&self, text: &str) -> String {
        [&text[..self.range.start], &self.replacement, &text[self.range.end..]].concat()
    }
}

pub fn forms(text: &str) -> Vec<Datum> {
    read_all(text, FileId::MAIN, false).unwrap_or_default()
}

pub fn range(datum: &Datum) -> Range<usize> {
    datum.span.start as usize..datum.span.end as usize
}

pub fn items(datum: &Datum) -> &[Datum] {
    if let Form::List(items, _) = &datum.form { items } else { &[] }
}

pub fn head(datum: &Datum) -> &str {
    if let Some(Form::Symbol(name)) = items(datum).first().map(|it| &it.form) { name } else { "" }
}

/// Every mutant of a program.
pub fn all(text: &str) -> Vec<Mutant> {
    let (forms, mut mutants) = (forms(text), Vec::new());
    Walk::of(&forms).calls.into_iter().for_each(|it| of_call(text, items(it), &mut mutants));
    mutants
}

/// The calls and the definitions of procedures in some code, as far as its text tells.
#[derive(Default)]
pub struct Walk<'d> {
    macros: HashSet<String>,
    pub calls: Vec<&'d Datum>,
    pub procedures: Vec<&'d Datum>,
}

impl<'d> Walk<'d> {
    pub fn of(forms: &'d [Datum]) -> Self {
        let mut walk = Walk::default();
        walk.each(forms);
        walk
    }

    fn each(&mut self, expressions: &'d [Datum]) {
        expressions.iter().for_each(|expression| self.expression(expression));
    }

    /// The expressions in clauses or bindings, past the first `skipped` items of each.
    fn clauses(&mut self, clauses: &'d [Datum], skipped: usize) {
        clauses.iter().for_each(|it| self.each(items(it).get(skipped..).unwrap_or_default()));
    }

    fn expression(&mut self, form: &'d Datum) {
        let [_, rest @ ..] = items(form) else { return };
        match (head(form), rest) {
            ("define-syntax", [name, ..]) => _ = self.macros.insert(name.to_string()),
            ("quote" | "quasiquote" | "import" | "export" | "define-record-type", _) => {}
            ("let-syntax" | "letrec-syntax" | "cond-expand", _) => {}
            ("define", [header, body @ ..]) if !head(header).is_empty() && !body.is_empty() => {
                self.procedures.push(form);
                self.each(body)
            }
            ("define" | "define-values" | "lambda" | "set!" | "define-library", [_, body @ ..]) => {
                self.each(body)
            }
            ("let", [Datum { form: Form::Symbol(_), .. }, bindings, body @ ..])
            | (
                "let" | "let*" | "letrec" | "letrec*" | "let-values" | "let*-values"
                | "parameterize",
                [bindings, body @ ..],
            ) => {
                self.clauses(items(bindings), 1);
                self.each(body);
            }
            ("do", [bindings, end, body @ ..]) => {
                self.clauses(items(bindings), 1);
                self.each(items(end));
                self.each(body);
            }
            ("guard", [handler, body @ ..]) => {
                self.clauses(items(handler), 0);
                self.each(body);
            }
            ("case", [key, clauses @ ..]) => {
                self.expression(key);
                self.clauses(clauses, 1);
            }
            ("case-lambda", _) => self.clauses(rest, 1),
            ("cond", _) => self.clauses(rest, 0),
            (
                "if" | "and" | "or" | "begin" | "when" | "unless" | "delay" | "delay-force"
                | "with-mark",
                _,
            ) => self.each(rest),
            (name, _) if self.macros.contains(name) => {}
            _ => {
                self.calls.push(form);
                self.each(items(form));
            }
        }
    }
}

fn of_call(whole: &str, call: &[Datum], mutants: &mut Vec<Mutant>) {
    let text = |datum| &whole[range(datum)];
    let mut add = |kind, range, replacement| mutants.push(Mutant { kind, range, replacement });
    if let Some(at) = ["car", "cdr"].iter().position(|&it| it == text(&call[0])) {
        add(3, range(&call[0]), ["cdr", "car"][at].into());
    }
    for operand in &call[1..] {
        add(0, range(operand), String::new());
        add(4, range(operand), format!("({})", text(operand)));
        let is_number = matches!(operand.form, Form::Number(_));
        add(2, range(operand), if is_number { "\"one\"" } else { "1" }.into());
    }
    for [a, b] in call[1..].array_windows().filter(|[a, b]| text(a) != text(b)) {
        add(1, range(a).start..range(b).end, format!("{} {}", text(b), text(a)));
    }
}
