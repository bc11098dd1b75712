//! Takes a finished graph on to the next version of its program. See "Edits" in `docs/architecture.md`.

mod description;
mod retired;

use domain::{Policy, Survey, Tables};
use syntax::program::Program;
use syntax::versions::Numbering;

use self::description::{Changed, Description};
use crate::graph::Graph;
use crate::machine::{Machine, Memos};
use crate::survey::{Surveys, survey};

/// An edit that retires more of the configurations than one in this many is quicker to run afresh.
const MOST_RETIRED: usize = 3;
/// This many are always few.
const FEW: usize = 5_000;

/// All that a run knows, apart from its program.
pub struct Kept {
    pub policy: Policy,
    tables: Tables,
    memos: Memos,
    graph: Graph,
    description: Description,
}

/// How a new version differs from the one that was kept.
pub struct Edit {
    description: Description,
    changed: Changed,
}

impl Edit {
    pub fn is_empty(&self) -> bool {
        self.changed.is_empty()
    }
}

impl Kept {
    /// `edit` is the one that led to this version, unless it is the first.
    pub fn new(mut machine: Machine<'_>, graph: Graph, edit: Option<Edit>) -> Kept {
        let description = edit.map_or_else(|| Description::of(&machine), |it| it.description);
        let mut tables = Tables::default();
        tables.take_from(&mut machine);
        Kept { policy: machine.policy, tables, memos: machine.memos, graph, description }
    }

    /// The survey of a new version, in which literals and filters have the ids that they had.
    pub fn survey(&self, program: &Program, surveys: &mut Surveys) -> Survey {
        survey(program, self.policy.refinements, self.tables.survey(program), Some(surveys))
    }

    /// What has changed in the program of a new machine, or else why it is better run afresh.
    pub fn compare(&self, m: &Machine<'_>, ids: &Numbering) -> Result<Edit, &'static str> {
        if !self.tables.have_room_for(m.program) {
            return Err("the edits have used up the spare ids");
        }
        let description = Description::of(m);
        let changed = description.since(&self.description, m, ids)?;
        let confs = self.tables.confs();
        let retired = confs.ids().filter(|&c| changed.retires(&confs[c], self.tables.times()));
        if retired.count() > FEW.max(confs.len() / MOST_RETIRED) {
            return Err("the edit changes much of the program");
        }
        Ok(Edit { description, changed })
    }

    /// Gives the new machine all that is known, and derives what the edit adds.
    pub fn resume(self, m: &mut Machine<'_>, edit: &Edit, ids: &Numbering) -> Graph {
        let Kept { tables, memos, mut graph, .. } = self;
        tables.give_to(m);
        m.memos = memos;
        let changed = &edit.changed;
        for c in m.confs.ids() {
            if changed.retires(&m.confs[c], &m.times) {
                m.retire(c, ids.nowhere);
            }
        }
        m.again = retired::leading_in(m, &mut graph, changed);
        let mut graph = graph.resume(m);
        retired::drop_from(&mut graph, m, ids);
        graph
    }
}
