//! Runs the blocks of `rules/graph/refinements/` that look at a program's text alone.

mod changes;
mod context;
mod facts;
mod fill_loop;
mod layout;
mod narrow;
mod placeholders;
mod prover;
mod units;
mod written;

use ::ascent::Dual;
use domain::{Refinement, Refinements, Survey};
use syntax::program::{ExpId, Program, VarId};
use syntax::signature::{Kind, Transfer};

use super::datalog::{ascent, expose};
use changes::Disturbance;
use layout::Layout;
use units::{Changed, Read};

/// What the two dearest surveys found, from which they go on to the next version of the program.
#[derive(Clone, Default)]
pub struct Surveys {
    read: Read,
    proofs: narrow::Proofs,
    writes: written::Writes,
}

/// Fills in a `survey` that is empty but for its literals and filters. Those are the ones
/// that the `kept` surveys speak of.
pub fn survey(
    program: &Program,
    refinements: Refinements,
    mut survey: Survey,
    kept: Option<&mut Surveys>,
) -> Survey {
    if refinements == Refinements::NONE {
        return survey;
    }
    let layout = Layout::of(program, survey.outline.clone());
    let disturbance = Disturbance::of(&layout);
    let (is_kept, mut alone) = (kept.is_some(), Surveys::default());
    let Surveys { read, proofs, writes } = kept.unwrap_or(&mut alone);
    let changed = &if is_kept { read.update(&disturbance) } else { Changed(None) };
    if refinements.has(Refinement::Fields) {
        lengths(&layout, &mut survey);
    }
    if refinements.has(Refinement::Narrow) {
        narrow::survey(&disturbance, &mut survey, proofs, changed);
    }
    if refinements.has(Refinement::Count) {
        written::survey(&disturbance, &mut survey, writes, changed);
        placeholders::survey(&layout, &mut survey);
    }
    if refinements.has(Refinement::Context) {
        context::survey(&layout, &mut survey);
    }
    if refinements.has(Refinement::Dynamic) {
        fluids(&disturbance, &mut survey);
    }
    survey
}

fn lengths(layout: &Layout<'_>, survey: &mut Survey) {
    expose!(s = layout);
    let rules = ascent::ascent_run! { include_source!(rules::refinements::fields::lengths); };
    survey.lengths = rules.length.into_iter().collect();
}

fn fluids(disturbance: &Disturbance<'_, '_>, survey: &mut Survey) {
    expose!(s = disturbance);
    let rules = ascent::ascent_run! { include_source!(rules::refinements::dynamic::parameters); };
    survey.fluids = rules.fluid.into_iter().map(|(var,)| var).collect();
    survey.once = rules.once.into_iter().map(|(e,)| e).collect();
}
