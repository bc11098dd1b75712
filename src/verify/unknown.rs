//! What `unknown` covers in a run.
//!
//! An analysis leaves it to unknown code to call what has escaped. A run makes such a call itself, so
//! what it allocates there has the place of that call, and in the analysis the place `builtin`.

use std::sync::Arc;

use analysis::{Answer, Run};
use domain::{Domain, ESCAPING, Mark, OBJECTS, Place, Site, Time, Val};
use rustc_hash::FxHashSet;
use syntax::program::ExpId;

pub struct Unknown {
    escaped: FxHashSet<Arc<str>>,
    /// The user's calls that can invoke `unknown`, themselves or in a built-in procedure.
    calls: FxHashSet<ExpId>,
}

impl Unknown {
    pub fn of(run: &Run, answer: &Answer) -> Self {
        let m = &run.machine;
        let calls = run.graph.callee.iter().filter(|&&(_, f)| f == Val::UNKNOWN);
        Self {
            escaped: answer.escaped.iter().cloned().collect(),
            calls: calls.map(|&(c, _)| m.on_behalf_of(m.confs[c].exp, m.confs[c].time)).collect(),
        }
    }

    /// Whether a set with these names has `val` through unknown code.
    pub fn covers(&self, domain: &Domain, val: Val, has: impl Fn(&str) -> bool) -> bool {
        if !val.is_one_of(ESCAPING) {
            return has("unknown");
        }
        let name = domain.label(val);
        let site =
            match (domain.closure(val), val.is_one_of(OBJECTS).then(|| domain.object(val).site)) {
                (Some(closure), _) => closure.site,
                (_, Some(Site::Allocated(e, time) | Site::Read(e, time))) => {
                    Some(domain.on_behalf_of(e, time))
                }
                _ => None,
            };
        let kind =
            name.split('@').next().filter(|_| site.is_some_and(|it| self.calls.contains(&it)));
        let other = kind.map(|kind| format!("{kind}@builtin"));
        let is_held = |name: &str| has("unknown") && self.escaped.contains(name);
        is_held(&name) || other.is_some_and(|it| has(&it) || is_held(&it))
    }

    /// Whether a mark is of built-in code that an analysis may have run on behalf of unknown code.
    pub fn hides(&self, domain: &Domain, mark: &Mark) -> bool {
        let time: Time = match *mark {
            Mark::Frame(frame) => domain.frames[frame].time,
            Mark::Address(addr) if let Place::Variable(_, time) = domain.place(addr) => time,
            _ => return false,
        };
        domain.times[time].site.is_some_and(|site| self.calls.contains(&site))
    }
}
