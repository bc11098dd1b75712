//! Compiles each query of `rules/queries.rs` as a program of its own.

use std::sync::LazyLock;

use analysis::Queries;

/// `query("name", "description", relation = "summary", …) { rules }`, any number of times.
macro_rules! compile {
    ($(query($name:literal, $about:literal $(, $marks:ident = $summary:literal)* $(,)?) { $($rules:tt)* })*) => {
        #[allow(clippy::useless_format, reason = "it is the plainest way to make an answer's text")]
        pub(crate) fn all() -> Vec<$crate::query::Query> {
            vec![$({
                use engine::datalog::ascent;
                ascent::ascent! {
                    struct Rules;
                    include_source!(crate::query_rules::given);
                    $(relation $marks(Place, Text);)*
                    $($rules)*
                }
                fn run(given: $crate::query::Given) -> Vec<(Place, String)> {
                    let _marks = &mut given.marks.into_iter();
                    let mut rules = Rules {
                        procedure: given.procedure,
                        builtin: given.builtin,
                        variable: given.variable,
                        callee: given.callee,
                        tail: given.tail,
                        operand: given.operand,
                        holds: given.holds,
                        step: given.step,
                        raises: given.raises,
                        unhandled: given.unhandled,
                        under: given.under,
                        position: given.position,
                        library: given.library,
                        inside: given.inside,
                        $($marks: _marks.next().unwrap_or_default(),)*
                        ..Default::default()
                    };
                    rules.run();
                    rules.answer
                }
                $crate::query::Query {
                    name: $name,
                    description: $about,
                    summaries: &[$($summary),*],
                    plan: Rules::summary(),
                    run,
                }
            }),*]
        }
    };
}

pub(crate) use compile;

/// This build's queries.
pub fn compiled() -> &'static Queries {
    static QUERIES: LazyLock<Queries> = LazyLock::new(|| {
        let source = include_str!("../rules/queries.rs");
        Queries::new(crate::query_rules::all(), source, crate::catalog())
    });
    &QUERIES
}

pub(crate) fn choose(names: &[&str]) -> Result<analysis::Chosen, analysis::OptionsError> {
    compiled().choose(&Vec::from_iter(names.iter().map(|&it| it.into())))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shipped_queries_have_no_mistake() {
        assert!(super::compiled().choose(&[]).is_ok());
    }
}
