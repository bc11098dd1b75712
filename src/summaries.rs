//! Compiles `rules/summaries.rs` for the engine.

use std::sync::LazyLock;

use engine::catalog::{Catalog, Derived, Given};
use engine::datalog::ascent;

use crate::rules::*;

ascent::ascent! {
    struct Push;
    include_source!(crate::rules::summaries);
}

fn run(given: Given) -> Derived {
    let mut rules = Push {
        pushing: given.pushing,
        frame_touches: given.frame_touches,
        frame_procedure: given.frame_procedure,
        frame_label: given.frame_label,
        frame_variable: given.frame_variable,
        frame_position: given.frame_position,
        frame_builtin: given.frame_builtin,
        frame_file: given.frame_file,
        frame_library: given.frame_library,
        frame_callee: given.frame_callee,
        ..Default::default()
    };
    rules.run();
    Derived { summary: rules.summary, cumulative: rules.cumulative, push: rules.push }
}

/// This build's summaries, for the workspace's own tests and benches.
pub fn catalog() -> &'static Catalog {
    static CATALOG: LazyLock<Catalog> =
        LazyLock::new(|| Catalog::new(run, include_str!("../rules/summaries.rs"), Push::summary()));
    &CATALOG
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shipped_rules_have_no_mistake() {
        assert_eq!(super::catalog().mistake, None);
    }
}
