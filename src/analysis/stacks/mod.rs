//! What the stack can be at a place in the source, from the summaries inside configurations or
//! from summaries propagated over the graph.

mod marks;
mod propagation;
mod spot;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ascent::Lattice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Run, StackMarks, Values};
use clients::query;
use domain::{Conf, Domain, MarkId, Stack, Summary};
use engine::machine::Machine;
use engine::meter;
use marks::{Marks, Numbering};
pub use propagation::Holding;
use propagation::{Asking, asked_site};
pub use spot::Spot;
use syntax::ids::Id;
use syntax::program::{Exp, ExpId};

/// Marks by the name of their summary.
pub type BySummary = BTreeMap<&'static str, Values>;

/// What can hold at one spot.
#[derive(Debug, Default)]
pub struct Stacks {
    pub reached: bool,
    /// Each different product of summaries that a configuration has there.
    pub whole: BTreeSet<BySummary>,
    /// For the other summaries, the marks of all the stacks together.
    pub propagated: BySummary,
}

impl Run<'_> {
    /// The summaries that are inside configurations.
    pub fn kept(&self) -> Vec<&'static str> {
        self.machine.summarizer.names(&self.machine)
    }

    /// The marks of the chosen summaries at the user's procedures, and then those at the user's
    /// calls if they are wanted. A run that is incomplete, or becomes so, has none.
    pub(super) fn stack_marks(&mut self, with_calls: bool) -> [Vec<StackMarks>; 2] {
        let mut found = [Vec::new(), Vec::new()];
        if self.summaries.is_empty() || self.incomplete.is_some() {
            return found;
        }
        let (names, spots) = (self.summaries.clone(), Spot::all(self.machine.program, with_calls));
        let holding = self.holding(&names, &spots);
        self.stratum(|machine, _| {
            for (s, &name) in names.iter().enumerate() {
                let mut labels = Labels::new(machine, &holding.numberings[s]);
                for spot in spots.iter().take_while(|_| !meter::is_stopped()) {
                    let marks = labels.of(holding.at(&spot.exps, s));
                    let at = machine.program.sources.position(spot.span);
                    let row = StackMarks { summary: name.into(), at, marks };
                    found[usize::from(!spot.is_procedure)].push(row);
                }
            }
        });
        for rows in &mut found {
            rows.retain(|row| self.incomplete.is_none() && !row.marks.is_empty());
            rows.sort_by(|a, b| (&a.summary, &a.at).cmp(&(&b.summary, &b.at)));
        }
        found
    }

    /// The named summaries at one spot.
    pub fn stacks(&mut self, names: &[&'static str], spot: &Spot) -> Stacks {
        if self.incomplete.is_some() {
            return Stacks::default();
        }
        let kept = self.kept();
        let (kept, others): (Vec<_>, Vec<_>) = names.iter().partition(|name| kept.contains(name));
        let holding = self.holding(&others, std::slice::from_ref(spot));
        if self.incomplete.is_some() {
            return Stacks::default();
        }
        let m = &self.machine;
        let here: FxHashSet<Summary> = summaries(m)
            .filter(|&(c, _)| spot.exps.contains(&m.confs[c].exp))
            .map(|(_, ss)| ss)
            .collect();
        let whole = |&summary: &Summary| -> BySummary {
            let marks = m.summarizer.befores(m, summary);
            let of = |name| marks.iter().copied().filter(move |&mark| m.marks[mark].0 == name);
            kept.iter().map(|&name| (name, sorted_labels(m, of(name)).into())).collect()
        };
        let propagated = others.iter().enumerate().map(|(s, &name)| {
            (name, Labels::new(m, &holding.numberings[s]).of(holding.at(&spot.exps, s)))
        });
        Stacks {
            reached: !here.is_empty(),
            whole: here.iter().map(whole).filter(|product| !product.is_empty()).collect(),
            propagated: propagated.collect(),
        }
    }

    /// The marks at every expression, if the chosen summaries are not inside configurations.
    pub fn propagate_everywhere(&mut self) -> Option<Holding> {
        let (names, kept) = (self.summaries.clone(), self.kept());
        let propagates = names.iter().any(|name| !kept.contains(name));
        propagates.then(|| {
            self.stratum(|m, graph| {
                Holding::propagated(m, graph, &names, &|(exp, _)| Some((exp, None)))
            })
        })
    }

    /// The marks of the named summaries at the calls that queries are given.
    pub(super) fn marks_at_calls(&mut self, names: &[&'static str]) -> query::Marks {
        let mut found = query::Marks::default();
        if names.is_empty() || self.incomplete.is_some() {
            return found;
        }
        let exps = &self.machine.program.exps;
        let holding = self.holding_at(names, &|site @ (e, _)| {
            (exps[e].written.is_some() || matches!(exps[e].exp, Exp::Call { .. })).then_some(site)
        });
        self.stratum(|m, _| {
            let mut labels: Vec<_> =
                holding.numberings.iter().map(|it| Labels::new(m, it)).collect();
            let rows = holding.holds.into_iter().take_while(|_| !meter::is_stopped());
            found.extend(rows.map(|((site, s), marks)| ((names[s], site), labels[s].of(marks))));
        });
        found
    }

    /// The union of the named summaries at some spots.
    fn holding(&mut self, names: &[&'static str], spots: &[Spot]) -> Holding {
        let asked: FxHashSet<ExpId> = spots.iter().flat_map(|spot| &spot.exps).copied().collect();
        self.holding_at(names, &|(exp, _)| asked.contains(&exp).then_some((exp, None)))
    }

    fn holding_at(&mut self, names: &[&'static str], asked: Asking) -> Holding {
        let kept = self.kept();
        self.stratum(|machine, graph| match names.iter().all(|name| kept.contains(name)) {
            true => from_configurations(machine, names, asked),
            false => Holding::propagated(machine, graph, names, asked),
        })
    }
}

impl Holding {
    /// The names of the marks that can hold at `exp` in the summary `name`.
    pub fn labels(&self, domain: &Domain<'_>, exp: ExpId, name: &str) -> Vec<Arc<str>> {
        let marks = self.numberings.iter().enumerate().flat_map(|(s, numbering)| {
            self.at(&[exp], s).iter().map(|bit| numbering[bit]).collect::<Vec<_>>()
        });
        sorted_labels(domain, marks.filter(|&mark| domain.marks[mark].0 == name))
    }
}

/// Each configuration that stands at an expression, and its summary.
fn summaries(domain: &Domain<'_>) -> impl Iterator<Item = (Conf, Summary)> {
    domain.confs.ids().filter_map(|c| match (domain.confs[c], domain.confs[c].stack) {
        (conf, Stack::Summary(summary)) if conf.merged.is_none() => Some((c, summary)),
        _ => None,
    })
}

fn from_configurations(m: &mut Machine<'_>, names: &[&'static str], asked: Asking) -> Holding {
    let mut holding = Holding::new(m, names);
    let found = summaries(m).filter_map(|(c, summary)| Some((asked_site(m, c, asked)?, summary)));
    for (site, summary) in found.collect::<FxHashSet<_>>() {
        let marks = m.summarizer.befores(m, summary);
        for (s, &name) in names.iter().enumerate() {
            let own = marks.iter().filter(|&&mark| m.marks[mark].0 == name);
            let bits = own.map(|&mark| holding.numberings[s].intern(mark)).collect();
            holding.holds.entry((site, s)).or_default().join_mut(bits);
        }
    }
    holding
}

fn sorted_labels(domain: &Domain<'_>, marks: impl Iterator<Item = MarkId>) -> Vec<Arc<str>> {
    let mut labels: Vec<String> = marks.map(|mark| domain.mark_label(mark)).collect();
    labels.sort_by_cached_key(|label| natural_order(label));
    labels.dedup();
    labels.into_iter().map(Arc::from).collect()
}

/// A key that sorts `frame@9:1` before `frame@10:1`.
fn natural_order(label: &str) -> Vec<(usize, Vec<u8>)> {
    let runs = label.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { 0 }, run.to_vec())).collect()
}

/// The names of one summary's marks. Large programs have the same few sets at many spots.
struct Labels {
    sorted: Vec<Arc<str>>,
    /// Where each mark's name is in `sorted`.
    ranks: Vec<usize>,
    sets: FxHashMap<Marks, Values>,
}

impl Labels {
    fn new(domain: &Domain<'_>, numbering: &Numbering) -> Labels {
        let marks = || numbering.ids().map(|bit| numbering[bit]);
        let sorted = sorted_labels(domain, marks());
        let rank: FxHashMap<&str, usize> = sorted.iter().map(|label| &**label).zip(0..).collect();
        let ranks = marks().map(|mark| rank[&*domain.mark_label(mark)]).collect();
        Labels { sorted, ranks, sets: FxHashMap::default() }
    }

    fn of(&mut self, marks: Marks) -> Values {
        let labels = self.sets.entry(marks).or_insert_with_key(|marks| {
            let ranks: fixedbitset::FixedBitSet =
                marks.iter().map(|bit| self.ranks[bit.index()]).collect();
            let labels: Values = ranks.ones().map(|rank| self.sorted[rank].clone()).collect();
            meter::tuple(size_of_val(&*labels));
            labels
        });
        labels.clone()
    }
}
