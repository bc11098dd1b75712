//! Runs `rules/graph/propagation.rs`.

use ::ascent::Lattice;
use rustc_hash::FxHashMap;

use super::marks::{Bit, Marks, Numbering};
use clients::query::Site;
use domain::{Conf, Configuration, Domain, Frame, Mark, MarkId};
use engine::datalog::ascent;
use engine::flows;
use engine::graph::Graph;
use engine::machine::Machine;
use engine::meter::{self, Exhausted};
use engine::summarizer::Summarizer;
use syntax::program::ExpId;

/// The marks that can hold at some sites, for each of some summaries.
pub struct Holding {
    pub(super) numberings: Vec<Numbering>,
    pub(super) holds: FxHashMap<(Site, usize), Marks>,
}

/// The site under which the marks at a site are wanted, if they are.
pub(super) type Asking<'a> = &'a dyn Fn(Site) -> Option<Site>;

pub(super) fn asked_site(domain: &Domain<'_>, c: Conf, asked: Asking) -> Option<Site> {
    let Configuration { exp, merged, time, .. } = domain.confs[c];
    merged.is_none().then(|| asked((exp, domain.times[time].site)))?
}

impl Holding {
    /// Nothing holds anywhere, so far.
    pub(super) fn new(domain: &mut Domain<'_>, names: &[&'static str]) -> Holding {
        let numbering = |&name| Numbering::starting_with(domain.marks.intern((name, Mark::Empty)));
        Holding { numberings: names.iter().map(numbering).collect(), holds: FxHashMap::default() }
    }

    /// Propagates the named summaries to the sites that are `asked` about.
    pub(super) fn propagated(
        machine: &mut Machine<'_>,
        graph: &Graph,
        names: &[&'static str],
        asked: Asking,
    ) -> Holding {
        let catalog = machine.summarizer.catalog;
        if catalog.needs_callees && machine.invoked.is_none() {
            machine.domain.invoked = Some(flows::invoked(machine, graph));
        }
        let mut summaries = Summaries {
            summarizer: Summarizer::new(machine, catalog, names),
            numberings: Holding::new(machine, names).numberings,
            pushed: FxHashMap::default(),
            added: FxHashMap::default(),
            sets: graph.push.len() + graph.enters.len(),
        };
        macro_rules! m {
            () => {
                machine
            };
        }
        macro_rules! graph {
            () => {
                graph
            };
        }
        macro_rules! summaries {
            () => {
                summaries
            };
        }
        macro_rules! asked {
            ($machine:expr, $c:expr) => {
                asked_site($machine, $c, asked)
            };
        }
        let rules = ascent::ascent_run! {
            include_source!(rules::propagation::propagation);
            push(c, frame, next) <-- for (c, frame, next) in &graph!().push;
            enters(c, callee) <-- for (c, callee) in &graph!().enters;
        };
        if meter::is_stopped()
            && let Some(name) = summaries.summarizer.growing(machine)
        {
            meter::stop(Exhausted::Summary(name.into()));
        }
        let holds = rules.holds.into_iter().map(|(site, s, marks)| ((site, s), marks)).collect();
        Holding { numberings: summaries.numberings, holds }
    }

    /// Whether a mark of one of the summaries can hold at `exp`.
    pub fn has(&self, exp: ExpId, mark: MarkId) -> bool {
        self.numberings.iter().enumerate().any(|(s, numbering)| {
            let found = numbering.find(&mark).zip(self.holds.get(&((exp, None), s)));
            found.is_some_and(|(bit, marks)| marks.contains(bit))
        })
    }

    /// The marks of the summary numbered `s` that can hold at any of `exps`.
    pub(super) fn at(&self, exps: &[ExpId], s: usize) -> Marks {
        let all = exps.iter().filter_map(|&exp| self.holds.get(&((exp, None), s)).cloned());
        all.reduce(Lattice::join).unwrap_or_default()
    }
}

/// The summaries' rules, lifted from one stack's marks to those of many stacks together.
struct Summaries {
    summarizer: Summarizer,
    numberings: Vec<Numbering>,
    /// The marks that each push has taken to each entry already.
    pushed: FxHashMap<(usize, Frame, Conf), Marks>,
    /// What each frame adds to a cumulative summary.
    added: FxHashMap<(usize, Frame), Box<[Bit]>>,
    /// About how many sets of marks there will be.
    sets: usize,
}

impl Summaries {
    fn len(&self) -> usize {
        self.numberings.len()
    }

    /// What pushing `frame` on stacks with the marks `below` adds to those of the entry `next`.
    fn push(
        &mut self,
        domain: &mut Domain<'_>,
        s: usize,
        frame: Frame,
        below: &Marks,
        next: Conf,
    ) -> Marks {
        if meter::is_stopped() {
            return Marks::default();
        }
        if let Some(added) = self.added.get(&(s, frame)) {
            return below.with(added);
        }
        if self.summarizer.is_cumulative(self.numberings[s][Bit::EMPTY]) {
            let mut added = self.afters(domain, s, frame, &[Bit::EMPTY]);
            added.retain(|&bit| bit != Bit::EMPTY);
            return below.with(self.added.entry((s, frame)).or_insert(added.into()));
        }
        let pushed = self.pushed.entry((s, frame, next)).or_default();
        let new: Vec<Bit> = below.difference(pushed).collect();
        pushed.join_mut(below.clone());
        self.afters(domain, s, frame, &new).into_iter().collect()
    }

    /// A mark that no rule carries over may have been a stack's only one, so it leaves `EMPTY`.
    fn afters(
        &mut self,
        domain: &mut Domain<'_>,
        s: usize,
        frame: Frame,
        befores: &[Bit],
    ) -> Vec<Bit> {
        let numbering = &mut self.numberings[s];
        let befores: Vec<MarkId> = befores.iter().map(|&bit| numbering[bit]).collect();
        let frame = self.summarizer.derive(domain, frame, &befores);
        let mut bits = Vec::new();
        for before in befores {
            match self.summarizer.afters(frame, before) {
                [] => bits.push(Bit::EMPTY),
                afters => bits.extend(afters.iter().map(|&after| numbering.intern(after))),
            }
        }
        let set_bytes: usize = self.numberings.iter().map(|marks| marks.len() / 8).sum();
        meter::tables(self.summarizer.bytes() + self.sets.min(domain.confs.len()) * set_bytes / 2);
        bits
    }
}
