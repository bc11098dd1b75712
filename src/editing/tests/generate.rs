//! Random programs of several libraries, in which names are changed on their way and often hide others.

use proptest::prelude::RngExt;
use proptest::test_runner::TestRng;

const LOCALS: [&str; 5] = ["a", "b", "c", "tmp", "it"];
const LIBRARIES: usize = 3;

/// Every value is a number.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Value,
    /// A procedure or a macro that takes one expression.
    Operator,
    /// A macro that takes a name to bind, its value and a body.
    Binder,
    /// A macro whose body can use `it`.
    Anaphoric,
}

type Names = Vec<(String, Sort)>;

pub struct Generator<'r> {
    rng: &'r mut TestRng,
    scope: Names,
    count: usize,
}

impl Generator<'_> {
    /// The name and the text of each file. The last is the main one.
    pub fn files(rng: &mut TestRng) -> Vec<(String, String)> {
        let mut this = Generator { rng, scope: Vec::new(), count: 0 };
        let (mut files, mut exported) = (Vec::new(), Vec::new());
        for number in 0..LIBRARIES {
            let (imports, body) = (this.imports(&exported), this.definitions());
            let (exports, names) = this.exports();
            let text = format!(
                "(define-library (l{number})\n(export {exports})\n{imports}\n(begin\n{body}))"
            );
            files.push((format!("l{number}.sld"), text));
            exported.push(names);
        }
        let mut main = this.imports(&exported) + &this.definitions();
        for (name, sort) in this.scope.clone() {
            main += &format!("(write {}) (newline)\n", this.use_of(&name, sort, 2));
        }
        files.push(("main.scm".into(), main));
        files
    }

    fn below(&mut self, limit: usize) -> usize {
        self.rng.random_range(0..limit)
    }

    fn fresh(&mut self) -> String {
        self.count += 1;
        format!("g{}", self.count)
    }

    fn local(&mut self) -> String {
        match self.below(LOCALS.len() + 1) {
            any if any < LOCALS.len() || self.scope.is_empty() => LOCALS[any % LOCALS.len()].into(),
            _ => {
                let any = self.below(self.scope.len());
                self.scope[any].0.clone()
            }
        }
    }

    fn imports(&mut self, libraries: &[Names]) -> String {
        self.scope.clear();
        let mut text = String::from(
            "(import (scheme base) (scheme write) (only (rnrs syntax-case) syntax-case syntax with-syntax datum->syntax)",
        );
        for (number, names) in libraries.iter().enumerate() {
            let (mut set, mut names) = (format!("(l{number})"), names.clone());
            for _ in 0..self.below(3) {
                let any = self.below(names.len());
                set = match self.below(4) {
                    0 if names.len() > 1 => format!("(except {set} {})", names.remove(any).0),
                    1 => {
                        names.truncate(any + 1);
                        format!(
                            "(only {set} {})",
                            Vec::from_iter(names.iter().map(|it| &*it.0)).join(" ")
                        )
                    }
                    2 => {
                        names.iter_mut().for_each(|it| it.0.insert_str(0, &format!("p{number}:")));
                        format!("(prefix {set} p{number}:)")
                    }
                    _ => {
                        let old = std::mem::replace(&mut names[any].0, self.fresh());
                        format!("(rename {set} ({old} {}))", names[any].0)
                    }
                };
            }
            text += &format!(" {set}");
            names.retain(|it| !self.scope.contains(it));
            self.scope.extend(names);
        }
        text + ")\n"
    }

    /// Some of what is imported is passed on.
    fn exports(&mut self) -> (String, Names) {
        let (mut specs, mut names) = (Vec::new(), Vec::new());
        for (position, (name, sort)) in self.scope.clone().into_iter().rev().enumerate() {
            let outer = match self.below(5) {
                0 => self.fresh(),
                1 | 2 if position > 2 => continue,
                _ => name.clone(),
            };
            specs.push(if outer == name { name } else { format!("(rename {name} {outer})") });
            names.push((outer, sort));
        }
        (specs.join(" "), names)
    }

    fn definitions(&mut self) -> String {
        (0..4).map(|_| self.definition() + "\n").collect()
    }

    fn definition(&mut self) -> String {
        let (name, x) = (self.fresh(), self.local());
        let (sort, text) = match self.below(13) {
            0 | 1 => (Sort::Value, format!("(define {name} {})", self.expression(2))),
            2..=4 => (Sort::Operator, format!("(define ({name} {x}) {})", self.under(&[&x], 2))),
            5 => {
                let [kind, make, get] = [(); 3].map(|()| self.fresh());
                let record = format!("(define-record-type {kind} ({make} {x}) #f ({x} {get}))");
                (Sort::Operator, format!("{record} (define ({name} n) ({get} ({make} n)))"))
            }
            6 | 7 => {
                let local = self.local();
                let template = format!(
                    "(let (({local} {})) (+ e {}))",
                    self.expression(1),
                    self.under(&[&local], 2)
                );
                (
                    Sort::Operator,
                    format!("(define-syntax {name} (syntax-rules () ((_ e) {template})))"),
                )
            }
            8 => {
                let template = format!("((lambda (v) (+ body ... {})) e)", self.expression(1));
                (
                    Sort::Binder,
                    format!(
                        "(define-syntax {name} (syntax-rules () ((_ v e body ...) {template})))"
                    ),
                )
            }
            9 => {
                let clause = format!("((_ e) #'(let (({x} e)) {}))", self.under(&[&x], 2));
                (
                    Sort::Operator,
                    format!(
                        "(define-syntax {name} (lambda (form) (syntax-case form () {clause})))"
                    ),
                )
            }
            10 => {
                let clause =
                    "((k e) (with-syntax ((v (datum->syntax #'k 'it))) #'(let ((v 7)) e)))";
                (
                    Sort::Anaphoric,
                    format!(
                        "(define-syntax {name} (lambda (form) (syntax-case form () {clause})))"
                    ),
                )
            }
            11 => {
                let template = "(begin (if (symbol? 'e) (write 'e)) e)";
                (
                    Sort::Operator,
                    format!("(define-syntax {name} (syntax-rules () ((_ e) {template})))"),
                )
            }
            _ => {
                let (other, taken) = (self.expression(1), self.expression(1));
                (
                    Sort::Value,
                    format!("(define {name} (cond-expand (other {other}) (else {taken})))"),
                )
            }
        };
        self.scope.push((name, sort));
        text
    }

    /// An expression in the scope of more variables.
    fn under(&mut self, variables: &[&str], depth: usize) -> String {
        let outer = self.scope.clone();
        self.scope.retain(|it| !variables.contains(&&*it.0));
        self.scope.extend(variables.iter().map(|it| (it.to_string(), Sort::Value)));
        let text = self.expression(depth);
        self.scope = outer;
        text
    }

    fn expression(&mut self, depth: usize) -> String {
        let (x, inner) = (self.local(), depth.saturating_sub(1));
        match self.below(if depth == 0 { 4 } else { 9 }) {
            4 => format!("(- {} {})", self.expression(inner), self.expression(inner)),
            5 => format!("(let (({x} {})) {})", self.expression(inner), self.under(&[&x], inner)),
            6 => {
                format!("(let () (define {x} 3) (set! {x} (* 2 {x})) {})", self.under(&[&x], inner))
            }
            7 => format!("(do (({x} 0 (+ {x} 1))) ((= {x} 2) {}))", self.under(&[&x], inner)),
            _ => {
                let mut names = self.scope.clone();
                names.retain(|it| depth > 0 || it.1 == Sort::Value);
                // The nearest names are the likeliest.
                let any = self.below(names.len() + 1);
                match names.iter().rev().nth(self.below(any + 1)) {
                    Some((name, sort)) => self.use_of(name, *sort, inner),
                    None => self.below(100).to_string(),
                }
            }
        }
    }

    fn use_of(&mut self, name: &str, sort: Sort, depth: usize) -> String {
        match sort {
            Sort::Value => name.into(),
            Sort::Operator => format!("({name} {})", self.expression(depth)),
            Sort::Binder => {
                let x = self.local();
                format!("({name} {x} {} {})", self.expression(depth), self.under(&[&x], depth))
            }
            Sort::Anaphoric => format!("({name} {})", self.under(&["it"], depth)),
        }
    }
}
