//! From a run to an [`Answer`]: ids become positions and names, and copies of one form are merged.

use std::collections::BTreeMap;

use ascent::Lattice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::crowds::Crowds;
use super::labels::{Labels, sorted};
use super::run::Run;
use super::{Answer, Call, Note, Procedure, RuleCost, Stats, Values, Variable};
use domain::{Domain, Vals};
use engine::flows::Flows;
use engine::graph::Graph;
use engine::meter::Costs;
use syntax::ids::IdVec;
use syntax::program::{ExpId, LambdaId, LambdaKind, NoteKind, Operator, Origin, Program};
use syntax::source::Position;

impl Run<'_> {
    /// The answer, without relations.
    pub fn answer(&mut self) -> Answer {
        let flows = Flows::of(&mut self.machine, &self.graph);
        let blank = self.blank_answer();
        let (domain, reached, mut labels) =
            (&self.machine.domain, self.reached(), Labels::new(&self.graph.escaped));
        let crowds = Crowds::of(domain, &self.graph, &mut labels);
        Answer {
            result: labels.of(domain, &flows.result),
            variables: variables(domain, &self.graph, &flows, &crowds, &mut labels),
            calls: calls(domain, &flows, &reached, &mut labels),
            procedures: self.procedures(&reached),
            escaped: labels.of(domain, &escaped(domain, &self.graph)),
            merged: crowds.listed,
            ..blank
        }
    }

    /// The answer's status, notes and costs alone.
    pub fn blank_answer(&self) -> Answer {
        let (program, confs) = (self.machine.program, &self.machine.confs);
        Answer {
            analysis: self.analysis,
            incomplete: self.incomplete.clone(),
            notes: notes(program, &self.notes()),
            stats: Stats {
                configurations: match self.is_provisional {
                    true => confs.ids().filter(|&c| self.machine.is_live(c)).count(),
                    false => confs.len(),
                },
                edges: self.graph.edges(),
                seconds: self.started.elapsed().as_secs_f64(),
            },
            result: Values::default(),
            variables: Vec::new(),
            calls: Vec::new(),
            procedures: Vec::new(),
            escaped: Values::default(),
            merged: Vec::new(),
            stacks: Vec::new(),
            findings: None,
            from_text: Vec::new(),
            allocations: None,
            effects: None,
            steps: None,
            queries: Vec::new(),
            answers: None,
            profile: Vec::new(),
            reuse: None,
            relations: Vec::new(),
            source_map: Default::default(),
        }
    }

    /// Whether each expression has a configuration.
    pub fn reached(&self) -> IdVec<ExpId, bool> {
        let confs = &self.machine.confs;
        let mut reached: IdVec<ExpId, bool> =
            self.machine.program.exps.iter().map(|_| false).collect();
        confs.ids().for_each(|c| reached[confs[c].exp] = true);
        reached
    }

    fn procedures(&self, reached: &IdVec<ExpId, bool>) -> Vec<Procedure> {
        let (m, program) = (&self.machine, self.machine.program);
        let mut costs: FxHashMap<Option<LambdaId>, (usize, bool)> = FxHashMap::default();
        for c in m.confs.ids() {
            let running = m.on_behalf_of(m.confs[c].exp, m.confs[c].time);
            let cost = costs.entry(m.outline.procedure(program, running)).or_default();
            *cost = (cost.0 + 1, cost.1 || m.memos.caps.widened.contains(&c));
        }
        let around = |&lambda: &LambdaId| {
            m.outline.procedure(program, program.lambdas[lambda].clauses.first()?.body)
        };
        let lowered: FxHashSet<Option<LambdaId>> =
            m.memos.contexts.lowered.iter().map(around).collect();
        let mut procedures: BTreeMap<Position, Procedure> = BTreeMap::new();
        for (id, lambda) in
            program.lambdas.iter().filter(|(_, lambda)| lambda.kind == LambdaKind::User)
        {
            let at = program.sources.position(lambda.span);
            let name = lambda.name.map(|name| program.names.resolve(&name).to_owned());
            let blank = Procedure {
                name,
                at: at.clone(),
                reached: false,
                widened: false,
                lowered: false,
                configurations: 0,
            };
            let procedure = procedures.entry(at).or_insert(blank);
            let (configurations, widened) = costs.get(&Some(id)).copied().unwrap_or_default();
            procedure.reached |= lambda.clauses.iter().any(|clause| reached[clause.body]);
            procedure.widened |= widened;
            procedure.lowered |= lowered.contains(&Some(id));
            procedure.configurations += configurations;
        }
        procedures.into_values().collect()
    }
}

/// What `unknown` can be of the program's own. A crowd's members have escaped with it.
fn escaped(domain: &Domain<'_>, graph: &Graph) -> Vals {
    graph.escaped.iter().filter(|&val| domain.is_shown(val)).collect()
}

fn variables(
    domain: &Domain<'_>,
    graph: &Graph,
    flows: &Flows,
    crowds: &Crowds,
    labels: &mut Labels,
) -> Vec<Variable> {
    let program = domain.program;
    let mut merged: BTreeMap<(Position, &str), Vals> = BTreeMap::new();
    for (id, var) in program.vars.iter().filter(|(_, var)| var.origin == Origin::User) {
        let key = (program.sources.position(var.span), program.names.resolve(&var.name));
        merged
            .entry(key)
            .or_default()
            .join_mut(flows.variables.get(&id).cloned().unwrap_or_default());
    }
    let variable = |((at, name), vals): ((Position, &str), Vals)| Variable {
        name: name.to_owned(),
        at,
        values: labels.of(domain, &vals),
        merged: crowds.among(&vals.implicit(&graph.escaped)),
    };
    merged.into_iter().map(variable).collect()
}

fn calls(
    domain: &Domain<'_>,
    flows: &Flows,
    reached: &IdVec<ExpId, bool>,
    labels: &mut Labels,
) -> Vec<Call> {
    let program = domain.program;
    let mut merged: BTreeMap<Position, Call> = BTreeMap::new();
    for (id, node) in program.exps.iter() {
        let callees: Values = match node.written {
            None => continue,
            Some(Operator::Builtin(name)) if reached[id] => {
                [format!("builtin:{}", program.names.resolve(&name)).into()].into()
            }
            Some(_) => labels.of(domain, &flows.targets.get(&id).cloned().unwrap_or_default()),
        };
        let at = program.sources.position(node.span);
        let merge = |call: &mut Call| {
            call.callees = sorted([&call.callees[..], &callees].concat());
            call.reached |= reached[id];
        };
        merged.entry(at.clone()).and_modify(merge).or_insert(Call {
            at,
            callees,
            reached: reached[id],
        });
    }
    merged.into_values().collect()
}

fn notes(program: &Program, more: &[syntax::program::Note]) -> Vec<Note> {
    let mut all: Vec<_> = program
        .notes
        .iter()
        .chain(more)
        .map(|it| (program.sources.position(it.span), it.kind, &it.message))
        .collect();
    all.sort();
    all.dedup_by(|a, b| (&a.0, a.2) == (&b.0, b.2));
    let (mut notes, mut first) = (Vec::<Note>::new(), FxHashMap::<&String, usize>::default());
    for (at, kind, message) in all {
        match first.get(message) {
            Some(&index) if NoteKind::GATHERED.contains(&kind) => notes[index].others.push(at),
            _ => {
                first.insert(message, notes.len());
                notes.push(Note { kind, at, message: message.clone(), others: Vec::new() });
            }
        }
    }
    notes
}

/// Ascent makes a variant of a rule for each relation that can be the new one. They count as one.
pub fn profile(costs: &Costs) -> Vec<RuleCost> {
    let mut rules: BTreeMap<String, RuleCost> = BTreeMap::new();
    for (description, &(time, tuples)) in costs {
        let rule = rule_name(description);
        let cost = rules.entry(rule.clone()).or_insert(RuleCost { rule, seconds: 0.0, tuples: 0 });
        cost.seconds += time.as_secs_f64();
        cost.tuples += tuples;
    }
    let mut rules: Vec<RuleCost> = rules.into_values().collect();
    rules.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
    rules
}

/// `path <-- path_indices_1_delta, epsilon_indices_0_total, if ⋯` is `path <-- path, epsilon`.
fn rule_name(description: &str) -> String {
    let (heads, body) = description.split_once(" <-- ").unwrap_or((description, ""));
    let relations = body.split(", ").filter_map(|item| Some(item.split_once("_indices_")?.0));
    format!("{heads} <-- {}", relations.collect::<Vec<_>>().join(", ").replace("agg ", "!"))
}
