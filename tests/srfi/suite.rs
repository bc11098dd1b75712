//! The cases of a SRFI, and the program that runs them on random inputs.
//!
//! A file under `cases/` has definitions and expressions over the variables of `inputs.scm`. Each
//! expression is a case for the judge too. `(expect form model)` is one for what the judge lacks,
//! or computes otherwise than the SRFI says. A form with `@` in it is repeated for each of the
//! suite's types of numeric vector.

use std::path::{Path, PathBuf};

use syntax::datum::{Datum, Form};
use syntax::reader::read_all;
use syntax::source::FileId;

use crate::judges::Judge::{self, Chez, Guile};

pub struct Suite {
    pub srfi: u32,
    pub judge: Judge,
    /// Cases that it shares with its kin.
    shared: Option<&'static str>,
    /// Other SRFIs that its cases use.
    uses: &'static [u32],
    tags: &'static [&'static str],
}

const fn suite(srfi: u32, judge: Judge) -> Suite {
    Suite { srfi, judge, shared: None, uses: &[], tags: &[] }
}

/// SRFI 4 has all but the last two.
pub const TAGS: &[&str] =
    &["u8", "s8", "u16", "s16", "u32", "s32", "u64", "s64", "f32", "f64", "c64", "c128"];

pub const SUITES: &[Suite] = &[
    suite(1, Guile),
    suite(2, Guile),
    Suite { shared: Some("numeric"), tags: TAGS.split_at(10).0, ..suite(4, Guile) },
    suite(8, Guile),
    Suite { uses: &[14], ..suite(13, Guile) },
    suite(14, Guile),
    suite(26, Guile),
    suite(27, Guile),
    suite(28, Guile),
    suite(31, Guile),
    suite(39, Guile),
    suite(41, Guile),
    Suite { shared: Some("vectors"), ..suite(43, Guile) },
    suite(60, Guile),
    suite(64, Guile),
    Suite { shared: Some("tables"), ..suite(69, Guile) },
    suite(111, Guile),
    Suite { shared: Some("tables"), uses: &[128], ..suite(125, Chez) },
    suite(128, Chez),
    suite(132, Chez),
    Suite { shared: Some("vectors"), ..suite(133, Chez) },
    suite(143, Chez),
    suite(145, Chez),
    suite(151, Chez),
    suite(158, Chez),
    // No judge has it, so each case states its result. The types share their code.
    Suite {
        shared: Some("numeric"),
        uses: &[128, 133],
        tags: &["u8", "s64", "f32", "c64"],
        ..suite(160, Chez)
    },
];

pub fn path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/srfi").join(name)
}

pub fn read(text: &str) -> Vec<Datum> {
    read_all(text, FileId::MAIN, false).unwrap()
}

pub fn elements(datum: &Datum) -> &[Datum] {
    match &datum.form {
        Form::List(items, _) => items,
        _ => &[],
    }
}

pub fn keyword(datum: &Datum) -> String {
    elements(datum).first().map(Datum::to_string).unwrap_or_default()
}

impl Suite {
    pub fn imports(&self) -> impl Iterator<Item = u32> {
        [self.srfi].into_iter().chain(self.uses.iter().copied())
    }

    pub fn text(&self) -> String {
        let names = self.shared.map(String::from).into_iter().chain([self.srfi.to_string()]);
        let text = |name| std::fs::read_to_string(path(&format!("cases/{name}.scm"))).unwrap();
        names.map(text).collect()
    }

    fn forms(&self) -> Vec<Datum> {
        let text = self.text();
        let instances = |form: Datum| {
            let written = &text[form.span.start as usize..form.span.end as usize];
            if self.tags.is_empty() || !written.contains('@') {
                return vec![form];
            }
            self.tags.iter().flat_map(|tag| read(&written.replace('@', tag))).collect()
        };
        read(&text).into_iter().flat_map(instances).collect()
    }

    /// The cases that the judge runs too. Each trial prints a line for each.
    pub fn judged(&self) -> Vec<Datum> {
        let is_judged = |form: &Datum| {
            let keyword = keyword(form);
            keyword != "expect" && !keyword.starts_with("define")
        };
        self.forms().into_iter().filter(is_judged).collect()
    }

    /// The program for the judge, without imports.
    pub fn portable(&self, trials: usize) -> String {
        self.body(trials, "")
    }

    pub fn program(&self, trials: usize) -> String {
        let expectation = |form: &Datum| {
            let [_, actual, model] = elements(form) else { panic!("{form}") };
            format!(
                "(let ((actual {actual}) (model {model}))
                   (unless (equal? actual model) (error \"unexpected:\" '{actual} actual model)))\n"
            )
        };
        let forms = self.forms();
        let expected = forms.iter().filter(|form| keyword(form) == "expect");
        let libraries = |srfi: u32| match srfi {
            160 => {
                self.tags.iter().chain(&["base"]).map(|it| format!(" (srfi 160 {it})")).collect()
            }
            _ => vec![format!(" (srfi {srfi})")],
        };
        let imports: String = self.imports().flat_map(libraries).collect();
        let body = self.body(trials, &expected.map(expectation).collect::<String>());
        format!("(import (scheme base){imports})\n{body}")
    }

    fn body(&self, trials: usize, last: &str) -> String {
        let mut text = String::from(include_str!("inputs.scm"));
        text += "(define (trial xs ys zs long v w u alist others d k s t c i j m n low high)\n";
        for form in self.forms().iter().filter(|form| keyword(form).starts_with("define")) {
            text += &format!("{form}\n");
        }
        for (index, case) in self.judged().iter().enumerate() {
            text += &format!("(show {index} (lambda () {case}))\n");
        }
        format!("{text}{last})\n(repeat {trials})\n")
    }
}
