//! The summaries that `rules/summaries.rs` declares, and the mistakes that the compiler lets through.

use domain::{Addr, Frame, Mark, Text};
use syntax::program::LambdaId;

use super::datalog;
use super::meter::{self, Allowance};

/// Room for the relations of one push, in case its rules recurse without end.
pub const PUSH_BYTES: usize = 64 << 20;

/// The relations that the rules are given. `rules/summaries.rs` describes each.
#[derive(Default)]
pub struct Given {
    pub pushing: Vec<(&'static str, Frame, Mark)>,
    pub frame_touches: Vec<(Frame, Addr)>,
    pub frame_procedure: Vec<(Frame, LambdaId, Text)>,
    pub frame_label: Vec<(Frame, Text)>,
    pub frame_variable: Vec<(Frame, Text)>,
    pub frame_position: Vec<(Frame, u32, u32)>,
    pub frame_builtin: Vec<(Frame,)>,
    pub frame_file: Vec<(Frame, Text)>,
    pub frame_library: Vec<(Frame, Text)>,
    pub frame_callee: Vec<(Frame, Text)>,
}

/// The relations that they derive.
pub struct Derived {
    pub summary: Vec<(&'static str, &'static str)>,
    pub cumulative: Vec<(&'static str,)>,
    pub push: Vec<(&'static str, Frame, Mark, Mark)>,
}

/// The top crate compiles the rules and hands them down, so that an edit to them rebuilds it alone.
#[derive(Debug)]
pub struct Catalog {
    pub(crate) rules: fn(Given) -> Derived,
    /// Names and descriptions, sorted.
    pub summaries: Vec<(&'static str, &'static str)>,
    cumulative: Vec<(&'static str,)>,
    pub mistake: Option<String>,
    /// Whether some rule reads `frame_callee`, which takes a graph to know.
    pub needs_callees: bool,
}

impl Catalog {
    /// `source` is the text of `rules`, and `plan` is Ascent's account of them. This runs them, so it
    /// cannot be part of a metered run.
    pub fn new(rules: fn(Given) -> Derived, source: &str, plan: &str) -> Catalog {
        let allowance = Allowance { memory: PUSH_BYTES, ..Allowance::UNLIMITED };
        let (derived, exhausted, _) = meter::metered(&allowance, || rules(Given::default()));
        let Derived { summary: mut summaries, cumulative, .. } = derived;
        summaries.sort_unstable();
        let mistake = match exhausted {
            Some(_) => Some("a rule derives tuples without end".into()),
            None => mistake(&summaries, source).map(|(name, why)| at_line_of(source, &name, &why)),
        };
        let needs_callees = datalog::reads(plan, "frame_callee");
        Catalog { rules, summaries, cumulative, mistake, needs_callees }
    }

    pub fn is_cumulative(&self, name: &str) -> bool {
        self.cumulative.iter().any(|&(other,)| other == name)
    }
}

/// A mistake in a rules file, at the last line that has `name` in quotes.
pub fn at_line_of(source: &str, name: &str, why: &str) -> String {
    let (code, quoted) = (without_comments(source), format!("\"{name}\""));
    let line = (1..).zip(code.lines()).filter(|it| it.1.contains(&quoted)).last();
    line.map_or(why.into(), |(line, _)| format!("line {line}: {why}"))
}

/// The name that is wrong, and how. A rule for a misspelt name never fires, so only the text of the
/// rules can show it.
fn mistake(declared: &[(&str, &str)], source: &str) -> Option<(String, String)> {
    if let Some(&[(name, _), _]) = declared.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Some((name.into(), format!("two summaries are called `{name}`")));
    }
    let is_word = |name: &str| {
        name.starts_with(char::is_alphanumeric)
            && !name.contains(|c: char| c == ',' || c.is_whitespace() || c.is_control())
    };
    if let Some(&(name, _)) = declared.iter().find(|(name, _)| !is_word(name)) {
        let why = format!("`{name}` cannot follow --summary: a name is one word, with no comma");
        return Some((name.into(), why));
    }
    for rule in without_comments(source).split(';') {
        let [given, derived, cumulative] =
            ["pushing", "push", "cumulative"].map(|r| names(rule, r));
        let mut used = given.iter().chain(&derived).chain(&cumulative);
        if let Some(&name) = used.find(|&name| declared.iter().all(|(known, _)| known != name)) {
            let why = format!("`{name}` is used, but has no line `summary(\"{name}\", \"…\");`");
            return Some((name.into(), why));
        }
        if let Some(name) = derived.iter().find(|name| !given.contains(name))
            && let Some(&other) = given.first()
        {
            let why = format!("a rule derives `push` for `{name}` from `pushing` for `{other}`");
            return Some((other.into(), why));
        }
    }
    None
}

/// Its lines keep their numbers.
fn without_comments(source: &str) -> String {
    let lines = source.lines().filter_map(|line| line.split("//").next());
    let code = lines.collect::<Vec<_>>().join("\n");
    let mut parts = code.split("/*");
    let first = parts.next();
    let after = |part: &str| {
        let (comment, rest) = part.split_once("*/").unwrap_or_default();
        "\n".repeat(comment.matches('\n').count()) + rest
    };
    first.into_iter().map(String::from).chain(parts.map(after)).collect()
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
            let found = mistake(declared, source).unwrap_or_default().1;
            assert!(found.contains(expected), "{source}: {found}");
        }
    }

    #[test]
    fn a_mistake_has_its_line() {
        let source = "// \"c\"\n/* \"c\"\n*/ push(\"c\", f, b, b);\n// \"c\"";
        assert_eq!(at_line_of(source, "c", "wrong"), "line 3: wrong");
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
