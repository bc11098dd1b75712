//! A rename leaves what a program prints unchanged, or is refused with the reason.

use std::collections::BTreeMap;

use concrete::{Limits, Outcome, Sandbox};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};
use syntax::source::FileId;

use super::generate::Generator;
use super::{Files, path};
use crate::forms::{read, symbol, within};

const PROGRAMS: usize = 16;
const RENAMES: usize = 8;

/// Part of each reason that these programs can give.
const REASONS: [&str; 12] = [
    "would be captured",
    "would capture",
    "already",
    "makes the name",
    "name that a macro makes",
    "makes data of",
    "a macro depends on",
    "where no use shows",
    "in another branch",
    "not expanded",
    "no definition",
    "would be an error",
];

fn printed(files: &Files) -> String {
    let mut world = Sandbox::default().keeping_output();
    let outcome = concrete::run(&files.program(&path("main.scm")), &mut world, Limits::default());
    assert!(matches!(outcome, Outcome::Value(_)), "{outcome:?} in {files:#?}");
    world.output()
}

#[test]
fn a_rename_leaves_the_output_unchanged_or_is_refused() {
    let rng = &mut TestRng::from_seed(RngAlgorithm::ChaCha, &[22; 32]);
    let (mut accepted, mut across_files, mut refused) = (0, 0, BTreeMap::<_, usize>::new());
    // How many renames to a name that no program has were refused, and accepted.
    let mut fresh = [0, 0];
    for _ in 0..PROGRAMS {
        let texts = Generator::files(rng);
        let mut files = Files::new(&Vec::from_iter(texts.iter().map(|it| (&*it.0, &*it.1))));
        let expected = printed(&files);
        for _ in 0..RENAMES {
            // The words are found without the index, which is under test.
            let file = path(&texts[rng.random_range(0..texts.len())].0);
            let forms = read(&files.texts[&file], FileId::MAIN, None);
            let is_ours = |name: &str| {
                name.ends_with(|c: char| c.is_ascii_digit()) && name.contains('g')
                    || ["a", "b", "c", "e", "v", "tmp", "it", "form"].contains(&name)
            };
            let words = Vec::from_iter(within(&forms).filter(|it| symbol(it).is_some_and(is_ours)));
            let at = rng.random_range(0..words.len());
            // A name nearby is the likeliest to capture or to be captured.
            let near = rng.random_range(at.saturating_sub(4)..words.len().min(at + 5));
            let is_fresh = rng.random_bool(0.5);
            let new = match is_fresh {
                false => words[near].to_string(),
                true => format!("new-g{}", rng.random_range(0..1_000_000)),
            };
            if new == words[at].to_string() {
                continue;
            }
            files.cursor = (file, words[at].span.end);
            let outcome = files.renamed(&new);
            fresh[usize::from(outcome.is_ok())] += usize::from(is_fresh);
            match outcome {
                Ok(after) => {
                    assert_eq!(printed(&after), expected, "to {new} in {files:#?}");
                    let is_changed = |path: &&_| files.texts[*path] != after.texts[*path];
                    let is_same_but_for_prefix = words[at].to_string().ends_with(&new);
                    assert!(
                        is_changed(&&files.cursor.0) || is_same_but_for_prefix,
                        "to {new} in {files:#?}"
                    );
                    across_files += usize::from(files.texts.keys().filter(is_changed).count() > 1);
                    (files, accepted) = (after, accepted + 1);
                }
                Err(why) => {
                    let reason = REASONS.into_iter().find(|it| why.contains(it));
                    *refused
                        .entry(reason.unwrap_or_else(|| panic!("{why}: to {new} in {files:#?}")))
                        .or_default() += 1;
                }
            }
        }
    }
    let summary = format!(
        "{accepted} accepted, {across_files} across files, refused: {refused:?}; fresh: {fresh:?}"
    );
    println!("{summary}");
    assert!(accepted > refused.values().sum() && across_files > accepted / 5, "{summary}");
    assert!(fresh[1] > 4 * fresh[0], "{summary}");
    assert!(REASONS[..3].iter().all(|it| refused.contains_key(it)), "{summary}");
}
