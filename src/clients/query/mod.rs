//! Runs the queries of `rules/queries.rs`, and makes the relations that they are given.

mod changes;
mod facts;
mod places;
mod raises;
mod steps;
mod trail;
mod under;

use domain::{Text, Values};
use engine::graph::Graph;
use rustc_hash::FxHashMap;

pub use self::places::{Place, Site};
pub use self::trail::{Step, Trail};
pub use self::under::Calls;
use crate::results::QueryAnswer;
use crate::view::View;
use places::Places;

/// A query, as the top crate has compiled it.
#[derive(Debug)]
pub struct Query {
    pub name: &'static str,
    pub description: &'static str,
    /// Those whose marks it is given, in the order of [`Given::marks`].
    pub summaries: &'static [&'static str],
    /// Ascent's account of its rules.
    pub plan: &'static str,
    pub run: fn(Given) -> Vec<(Place, String)>,
}

/// `rules/queries.rs` describes each.
#[derive(Default)]
pub struct Given {
    pub procedure: Vec<(Text, Text, Place)>,
    pub builtin: Vec<(Text, Text)>,
    pub variable: Vec<(Place, Text)>,
    pub callee: Vec<(Place, Text)>,
    pub tail: Vec<(Place,)>,
    pub operand: Vec<(Place, usize, Place)>,
    pub holds: Vec<(Place, Text)>,
    pub step: Vec<(Place, Place, Step)>,
    pub raises: Vec<(Place, Text)>,
    pub unhandled: Vec<(Place,)>,
    pub under: Vec<(Place, Calls)>,
    pub position: Vec<(Place, Text, u32, u32)>,
    pub library: Vec<(Place, Text)>,
    pub inside: Vec<(Place, Text)>,
    pub marks: Vec<Vec<(Place, Text)>>,
}

/// The marks of each summary at each call.
pub type Marks = FxHashMap<(&'static str, Site), Values>;

/// The queries to run, and the marks that they need.
#[derive(Default)]
pub struct Asked<'a> {
    pub queries: &'a [&'static Query],
    pub marks: Marks,
    /// Every query of the build, since a comment may allow one that is not run.
    pub known: &'a [Query],
}

/// The answers, by place. One with no place in the user's code is left out.
pub(crate) fn run(
    m: &mut View,
    graph: &Graph,
    calls: &crate::calls::Calls,
    asked: &Asked,
) -> Vec<QueryAnswer> {
    let (mut places, mut all) = (Places::of(m, graph, calls), Vec::new());
    for query in asked.queries {
        let mut given = given(m, graph, calls, &mut places, query);
        given.marks = query.summaries.iter().map(|it| marks(&places, &asked.marks, it)).collect();
        for (place, text) in (query.run)(given) {
            let Some(span) = places.span(m, place) else { continue };
            let at = m.program.sources.position(span);
            all.push(QueryAnswer { query: query.name, at, text, span });
        }
    }
    all.sort_by(|a, b| (&a.at, a.query, &a.text).cmp(&(&b.at, b.query, &b.text)));
    all.dedup_by(|a, b| (&a.at, a.query, &a.text) == (&b.at, b.query, &b.text));
    all
}

fn given(
    m: &mut View,
    graph: &Graph,
    calls: &crate::calls::Calls,
    places: &mut Places,
    query: &Query,
) -> Given {
    let mut given = Given::default();
    macro_rules! build {
        ($($relation:ident = $rows:expr,)*) => {$(
            if engine::datalog::reads(query.plan, stringify!($relation)) {
                given.$relation = $rows;
            }
        )*};
    }
    build! {
        procedure = facts::procedures(m, places),
        builtin = facts::builtins(places),
        variable = facts::variables(m, places),
        callee = facts::callees(places),
        tail = facts::tails(m, calls, places),
        operand = facts::operands(m, places),
        holds = facts::values(m, graph, places),
        step = steps::all(m, graph, calls, places),
        raises = raises::raised(m, graph, places),
        unhandled = raises::unhandled(m, calls, places),
        under = under::all(m, graph, places),
        position = facts::positions(m, places),
        library = facts::libraries(m, places),
        inside = facts::owners(m, places),
    }
    given
}

fn marks(places: &Places, marks: &Marks, summary: &'static str) -> Vec<(Place, Text)> {
    let at_calls = places.calls.iter().flat_map(|call| {
        let here = marks.get(&(summary, call.site)).into_iter().flat_map(|it| it.iter());
        here.map(|mark| (call.place, Text::from(mark.clone())))
    });
    facts::within_budget(at_calls)
}
