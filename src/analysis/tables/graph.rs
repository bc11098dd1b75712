//! The relations of the graph: configurations and their parts, edges, closure, roots.

use rustc_hash::FxHashSet;

use super::{Name, Names, Tables};
use domain::{Addr, Closure, Conf, Domain, Env, Frame, Set, Stack, Store, Val, Vals, fetch};
use engine::collector::Collection;
use engine::datalog::ascent;
use engine::graph::Graph;
use engine::machine::Machine;
use engine::meter;
use syntax::program::{Exp, ExpId};

ascent::ascent! {
    struct FullClosure;
    include_source!(rules::closure::closure);
}

pub fn add(tables: &mut Tables, machine: &mut Machine<'_>, graph: &Graph, full_closure: bool) {
    let [roots, live] = collections(&mut machine.domain);
    let mut out = Writer { tables, names: Names::new(machine), domain: machine };
    out.configurations(machine, graph);
    out.parts(graph);
    out.pairs("epsilon", &graph.epsilon);
    out.pairs("shortcut", &graph.shortcut);
    out.pairs("epsilon_closure", &graph.path);
    out.pairs("throw", &graph.throw.iter().map(|&(from, _, to)| (from, to)).collect::<Vec<_>>());
    out.triples("push", ["from", "frame", "to"], &graph.push);
    out.triples("pop", ["from", "frame", "to"], &graph.pop);
    out.triples("pred", PRED, &graph.pred);
    out.addresses("root", roots);
    out.addresses("live", live);
    out.addresses("collected", collected(machine, graph));
    if full_closure {
        let mut rules = FullClosure {
            conf: machine.confs.ids().map(|c| (c,)).collect(),
            push: graph.push.clone(),
            step: [&graph.epsilon[..], &graph.shortcut].concat(),
            ..Default::default()
        };
        rules.run();
        out.pairs("full_epsilon_closure", &rules.closure);
        out.triples("full_pred", PRED, &rules.pred);
    }
}

const PRED: [&str; 3] = ["configuration", "frame", "pusher"];

/// The roots and the live addresses of every configuration, where the analysis collects.
fn collections(domain: &mut Domain<'_>) -> [Vec<(Conf, Addr)>; 2] {
    let [mut roots, mut live] = [Vec::new(), Vec::new()];
    let collects = domain.policy.collects;
    for c in domain.confs.ids().take_while(|_| collects && !meter::is_stopped()) {
        let conf = domain.confs[c];
        let free: Vec<Addr> = domain.env_touches(conf.env).collect();
        let on_stack: Vec<Addr> = domain.stack_touches(conf.stack).collect();
        let store = domain.stores[conf.store].to_vec();
        if !(free.is_empty() && on_stack.is_empty() && store.is_empty()) {
            let rules = Collection::of(domain, &free, &on_stack, &store);
            roots.extend(rules.root.iter().map(|&(addr,)| (c, addr)));
            live.extend(rules.live.iter().map(|&(addr,)| (c, addr)));
            meter::index_entry((rules.root.len() + rules.live.len()) * size_of::<(Conf, Addr)>());
        }
    }
    [roots, live]
}

/// The addresses that some edge into a configuration takes out of the store.
fn collected(domain: &Domain<'_>, graph: &Graph) -> impl Iterator<Item = (Conf, Addr)> {
    let store = |c: Conf| &domain.stores[domain.confs[c].store];
    let edges = (graph.push.iter().chain(&graph.pop).map(|&(from, _, to)| (from, to)))
        .chain(graph.throw.iter().map(|&(from, _, to)| (from, to)))
        .chain(graph.epsilon.iter().copied());
    edges.flat_map(move |(from, to)| {
        let gone = move |&(addr, _): &(Addr, _)| {
            (fetch(store(to), addr) == Set::EMPTY).then_some((to, addr))
        };
        store(from).iter().filter_map(gone)
    })
}

struct Writer<'a, 'p> {
    tables: &'a mut Tables,
    names: Names<'a, 'p>,
    domain: &'a Domain<'p>,
}

impl Writer<'_, '_> {
    fn pairs(&mut self, name: &str, rows: &[(Conf, Conf)]) {
        let rows = rows.iter().map(|&(from, to)| [self.names.conf(from), self.names.conf(to)]);
        self.tables.add(name, ["from", "to"], rows);
    }

    fn triples(&mut self, name: &str, columns: [&str; 3], rows: &[(Conf, Frame, Conf)]) {
        let names = &mut self.names;
        let rows =
            rows.iter().map(|&(a, frame, b)| [names.conf(a), names.frame(frame), names.conf(b)]);
        self.tables.add(name, columns, rows);
    }

    fn addresses(&mut self, name: &str, rows: impl IntoIterator<Item = (Conf, Addr)>) {
        let rows = rows.into_iter().map(|(c, addr)| [self.names.conf(c), self.names.addr(addr)]);
        self.tables.add(name, ["configuration", "address"], rows);
    }

    fn configurations(&mut self, machine: &Machine<'_>, graph: &Graph) {
        let Writer { tables, names, domain } = self;
        let rows = domain.confs.ids().map(|c| {
            let conf = domain.confs[c];
            let running = domain.on_behalf_of(conf.exp, conf.time);
            [
                names.conf(c),
                position(domain, running),
                procedure(domain, running),
                names.point(conf.exp),
                form(domain.exp(c)).into(),
                names.time(conf.time),
                names.env(conf.env),
                names.store(conf.store),
                names.stack(conf.stack),
            ]
        });
        let columns =
            ["id", "at", "procedure", "point", "form", "context", "environment", "store", "stack"];
        tables.add("configuration", columns, rows);
        tables.add("initial", ["configuration"], graph.root.map(|c| [names.conf(c)]));
        tables.add("final", ["configuration"], graph.halts.iter().map(|&(c,)| [names.conf(c)]));
        tables.add(
            "widened",
            ["configuration"],
            machine.memos.caps.widened.iter().map(|&c| [names.conf(c)]),
        );
    }

    /// The environments, stores, frames and summaries that the graph mentions, and the heap.
    fn parts(&mut self, graph: &Graph) {
        let (tables, names, domain) = (&mut *self.tables, &mut self.names, self.domain);
        let confs =
            || domain.confs.ids().take_while(|_| !meter::is_stopped()).map(|c| domain.confs[c]);
        let frames = || domain.frames.ids().map(|frame| (frame, domain.frames[frame]));

        let stores: FxHashSet<Store> = confs().map(|conf| conf.store).collect();
        let sets: FxHashSet<Set> =
            stores.iter().flat_map(|&store| &domain.stores[store]).map(|&(_, set)| set).collect();
        let held = sets
            .iter()
            .map(|&set| &domain.sets[set])
            .chain(graph.heap.iter().map(|(_, vals)| vals));
        let closures: FxHashSet<(Val, Closure)> =
            held.flat_map(Vals::iter).filter_map(|val| Some((val, domain.closure(val)?))).collect();
        let rows = closures.iter().map(|&(val, closure)| {
            [names.val(val), domain.label(val).into(), names.env(closure.env)]
        });
        tables.add("closure", ["value", "procedure", "environment"], rows);

        let envs: FxHashSet<Env> = (confs().map(|conf| conf.env))
            .chain(frames().map(|(_, frame)| frame.env))
            .chain(closures.iter().map(|(_, closure)| closure.env))
            .collect();
        let bindings =
            envs.into_iter().flat_map(|env| domain.envs[env].iter().map(move |&b| (env, b)));
        let rows = bindings
            .map(|(env, (var, addr))| [names.env(env), names.variable(var), names.addr(addr)]);
        tables.add("environment", ["id", "variable", "address"], rows);

        let entries = stores
            .into_iter()
            .flat_map(|store| domain.stores[store].iter().map(move |&e| (store, e)));
        let values = entries.flat_map(|(store, (addr, set))| {
            domain.sets[set].iter().map(move |val| (store, addr, val))
        });
        let rows =
            values.map(|(store, addr, val)| [names.store(store), names.addr(addr), names.val(val)]);
        tables.add("store", ["id", "address", "value"], rows);

        let values =
            graph.heap.iter().flat_map(|(addr, vals)| vals.iter().map(move |val| (addr, val)));
        tables.add(
            "heap",
            ["address", "value"],
            values.map(|(addr, val)| [names.addr(addr), names.val(val)]),
        );
        let sites = graph.crowded.iter().filter(|(member, _)| !member.is_crowd());
        tables.add("crowded", ["value"], sites.map(|&(member, _)| [names.val(member)]));
        let rows =
            graph.crowded.iter().map(|&(member, crowd)| [names.val(crowd), names.val(member)]);
        tables.add("crowd", ["value", "member"], rows);

        let rows = frames().map(|(frame, data)| {
            let (var, _, label) = domain.frame_parts(frame);
            [
                names.frame(frame),
                position(domain, domain.on_behalf_of(data.exp, data.time)),
                names.variable(var),
                label.map_or("", |label| domain.program.names.resolve(&label)).into(),
                names.env(data.env),
                names.stack(data.below),
            ]
        });
        tables.add("frame", ["id", "at", "variable", "label", "environment", "below"], rows);

        let stacks: FxHashSet<Stack> = confs().map(|conf| conf.stack).collect();
        let marks = stacks.into_iter().flat_map(|stack| {
            match stack {
                Stack::Summary(summary) => &domain.summaries[summary],
                Stack::Pointer(_) => &[][..],
            }
            .iter()
            .map(move |&mark| (stack, &domain.marks[mark]))
        });
        let rows = marks
            .map(|(stack, (name, mark))| [names.stack(stack), Name::from(*name), names.mark(mark)]);
        tables.add("summary", ["id", "summary", "mark"], rows);
    }
}

fn position(domain: &Domain<'_>, exp: ExpId) -> Name {
    domain.at(domain.program.exps[exp].span).into()
}

/// The name of the procedure around `exp`.
pub fn procedure(domain: &Domain<'_>, exp: ExpId) -> Name {
    match domain.outline.procedure(domain.program, exp) {
        Some(lambda) => domain.procedure_label(lambda, None).into(),
        None if domain.program.sources.is_builtin(domain.program.exps[exp].span) => {
            "builtin".into()
        }
        None => "top-level".into(),
    }
}

fn form(exp: Option<&Exp>) -> &'static str {
    match exp {
        None => "merged-return",
        Some(Exp::Let { .. }) => "let",
        Some(Exp::Call { .. }) => "call",
        Some(Exp::Return(_)) => "return",
        Some(Exp::If { .. }) => "if",
        Some(Exp::Bind { .. }) => "bind",
        Some(Exp::Prim { .. }) => "primitive",
        Some(Exp::Fix { .. }) => "letrec",
        Some(Exp::Declare { .. }) => "declare",
        Some(Exp::Set { .. }) => "set!",
        Some(Exp::Capture { .. }) => "capture",
    }
}
