//! The summaries that `rules/summaries.rs` declares, and the mistakes that the compiler lets through.

use std::sync::LazyLock;

use super::OptionsError;
use super::meter::{self, Allowance};
use super::summarizer::{PUSH_BYTES, Push};

struct Catalog {
    /// Names and descriptions, sorted.
    summaries: Vec<(&'static str, &'static str)>,
    cumulative: Vec<&'static str>,
    mistake: Option<String>,
}

/// It runs rules of its own, so [`check`] must come before any metered run.
static CATALOG: LazyLock<Catalog> = LazyLock::new(|| {
    let mut rules = Push::default();
    let allowance = Allowance { memory: PUSH_BYTES, ..Allowance::UNLIMITED };
    let ((), exhausted, _) = meter::metered(allowance, || rules.run());
    rules.summary.sort_unstable();
    let mistake = match exhausted {
        Some(_) => Some("a rule derives tuples without end".into()),
        None => mistake(&rules.summary, include_str!("../../rules/summaries.rs")),
    };
    let cumulative = rules.cumulative.iter().map(|&(name,)| name).collect();
    Catalog { summaries: rules.summary, cumulative, mistake }
});

/// The name and description of each summary in `rules/summaries.rs`, sorted.
pub fn summaries() -> Vec<(&'static str, &'static str)> {
    CATALOG.summaries.clone()
}

pub fn is_cumulative(name: &str) -> bool {
    CATALOG.cumulative.contains(&name)
}

/// Fails if `rules/summaries.rs` has a mistake.
pub fn check() -> Result<(), OptionsError> {
    CATALOG.mistake.clone().map_or(Ok(()), |mistake| Err(OptionsError::BadSummary(mistake)))
}

/// The summaries with these names, sorted and without repeats.
pub fn choose(names: &[String]) -> Result<Vec<&'static str>, OptionsError> {
    check()?;
    let known = || CATALOG.summaries.iter().map(|&(name, _)| name);
    match names.iter().find(|&name| known().all(|known| known != name)) {
        Some(name) => Err(OptionsError::UnknownSummary(name.clone())),
        None => Ok(known().filter(|known| names.iter().any(|name| name == known)).collect()),
    }
}

/// A rule for a misspelt name never fires, so only the text of the rules can show it.
fn mistake(declared: &[(&str, &str)], source: &str) -> Option<String> {
    if let Some(pair) = declared.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Some(format!("two summaries are called `{}`", pair[0].0));
    }
    let is_word = |name: &str| {
        name.starts_with(char::is_alphanumeric)
            && !name.contains(|c: char| c == ',' || c.is_whitespace() || c.is_control())
    };
    if let Some((name, _)) = declared.iter().find(|(name, _)| !is_word(name)) {
        return Some(format!(
            "`{name}` cannot follow --summary: a name is one word, with no comma"
        ));
    }
    for rule in without_comments(source).split(';') {
        let [given, derived, cumulative] =
            ["pushing", "push", "cumulative"].map(|r| names(rule, r));
        let mut used = given.iter().chain(&derived).chain(&cumulative);
        if let Some(name) = used.find(|&name| declared.iter().all(|(known, _)| known != name)) {
            return Some(format!(
                "`{name}` is used, but has no line `summary(\"{name}\", \"…\");`"
            ));
        }
        if let Some(name) = derived.iter().find(|name| !given.contains(name))
            && let Some(other) = given.first()
        {
            return Some(format!(
                "a rule derives `push` for `{name}` from `pushing` for `{other}`"
            ));
        }
    }
    None
}

fn without_comments(source: &str) -> String {
    let lines = source.lines().filter_map(|line| line.split("//").next());
    let code = lines.collect::<Vec<_>>().join("\n");
    let mut parts = code.split("/*");
    let first = parts.next();
    first.into_iter().chain(parts.map(|part| part.split_once("*/").unwrap_or_default().1)).collect()
}

/// Each `NAME` in `relation("NAME"`.
fn names<'a>(rule: &'a str, relation: &str) -> Vec<&'a str> {
    let name = |(at, _): (usize, &str)| {
        let is_whole = !rule[..at].ends_with(|c: char| c.is_alphanumeric() || "_.".contains(c));
        let columns = rule[at + relation.len()..].strip_prefix('(').filter(|_| is_whole)?;
        columns.trim_start().strip_prefix('"')?.split('"').next()
    };
    rule.match_indices(relation).filter_map(name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const DECLARED: [(&str, &str); 2] = [("a", "one"), ("b", "another")];

    #[test]
    fn the_shipped_rules_have_no_mistake() {
        assert_eq!(check(), Ok(()));
    }

    #[test]
    fn a_mistake_is_named() {
        for (declared, source, expected) in [
            (&[("a", "one"), ("a", "another")][..], "", "two summaries are called `a`"),
            (&[("a,b", "")], "", "`a,b` cannot follow"),
            (&[("", "")], "", "`` cannot follow"),
            (&DECLARED, r#"push("c", f, b, b) <-- pushing("c", f, b);"#, "`c` is used, but"),
            (&DECLARED, r#"push("a", f, b, b) <-- pushing( "aa", f, b);"#, "`aa` is used, but"),
            (&DECLARED, r#"cumulative("c");"#, "`c` is used, but"),
            (&DECLARED, r#"push("a", f, b, b) <-- pushing("b", f, b);"#, "for `a` from `pushing`"),
        ] {
            let found = mistake(declared, source).unwrap_or_default();
            assert!(found.contains(expected), "{source}: {found}");
        }
    }

    #[test]
    fn comments_and_other_code_are_no_mistake() {
        let source = r#"
            // push("c", f, b, b) <-- pushing("c", f, b);
            /* cumulative("c"); */
            words.push("c"); my_push("c", 1);
            push(name, f, b, b) <-- pushing(name, f, b);
            push("a", f, b, b) <-- pushing("a", f, b); push("b", f, b, b) <-- pushing("b", f, b);"#;
        assert_eq!(mistake(&DECLARED, source), None);
    }
}
