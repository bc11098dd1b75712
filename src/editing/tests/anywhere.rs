//! Every feature, at every place of a text that is cut off there or has lost a character.

use syntax::index::Sight;
use syntax::source::{FileId, Span};

use super::{Files, edited};
use crate::completion::complete;
use crate::rename::Target;
use crate::spot::{Spot, mended};
use crate::summary::Summary;
use crate::{description, fixes, forms, references, symbols};

const TEXT: &str = "(define-library (é) (export (rename λ1 |a b|)) (import (prefix (srfi 8) ü))
(begin (define-record-type (p) #f) #0=(f . #(1 `,@é)) ; é
(define-syntax m (lambda ((s)) (syntax-case))) (define (λ1 [x] . y) \"é\" #\\( y)))";

#[test]
fn half_typed_text_gets_answers_that_fit_it() {
    for (offset, c) in TEXT.char_indices() {
        for rest in ["", &TEXT[offset + c.len_utf8()..]] {
            let typed = format!("{}{rest}", &TEXT[..offset]);
            let text = mended(&typed, offset, None).unwrap_or(typed);
            assert_eq!(text[..offset], TEXT[..offset]);
            let (program, _) = Files::one(&text).at_cursor();
            let cursor = Span { file: FileId::MAIN, start: offset as u32, end: offset as u32 };
            let spot = Spot::at(&text, offset, None);
            assert_eq!(forms::slice(&text, spot.word), spot.typed);
            let imports =
                complete(&program, cursor, &spot, &[]).into_iter().filter_map(|it| it.import);
            let fixes = fixes::of_names(&program, &[cursor], &Vec::new).into_iter();
            let fixes = fixes.chain(fixes::allow(&program, cursor, "rule")).map(|it| it.edit);
            let errors = |text: &str| {
                syntax::reader::read_leniently(text, FileId::MAIN, false).unwrap().1.errors.len()
            };
            for edit in imports.take(1).chain(fixes) {
                assert!(errors(&edited(&program, &edit)) <= errors(&text), "{edit:?} in {text}");
            }
            for mention in references::named(&program, cursor) {
                assert!(mention.span.contains(cursor) && mention.sight != Sight::Made);
                assert!(
                    description::lines(&program, cursor, "name", mention.thing)[0]
                        .starts_with("name: ")
                );
            }
            if let Ok(target) = Target::at(&program, cursor) {
                assert!(forms::text(&program, target.span).contains(&target.name), "{text}");
            }
            assert!(
                symbols::of_file(&program, FileId::MAIN)
                    .iter()
                    .all(|it| it.form.contains(it.place))
            );
            let summary = Summary::of(&forms::of_file(&program, FileId::MAIN));
            assert!(summary.definitions.iter().all(|it| !forms::slice(&text, it.span).is_empty()));
        }
    }
}
