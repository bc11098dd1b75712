//! Appendix C as a plain worklist algorithm, which shares nothing with the rules.
//!
//! It departs from the printed figure where that slips: the closure is reflexive, a new shortcut is
//! also matched with the pops that exist already, and `pred` looks backwards. Like the rules, it
//! restricts environments to free variables and collects after each transition.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use sscfa::Analysis;

use crate::core::{Atom, Column, Exp};
use crate::dyck::{Addr, Closure, Conf, Env, Frame, Graph, Mark};

enum Edge {
    Epsilon(usize, usize),
    Push(usize, Frame, usize),
    /// With the configuration that pushed the frame.
    Pop(usize, Frame, usize, usize),
}

/// `BuildDyck`.
pub fn build_dyck(root: &Exp, analysis: Analysis, k: usize) -> Graph {
    let mut machine = Machine { analysis, k, exps: BTreeMap::new(), binders: BTreeMap::new() };
    machine.index(root);
    let mut builder = Builder::default();
    builder.intern(Conf { exp: at(root), ..Conf::default() });
    loop {
        if let Some((from, to)) = builder.new_shortcuts.pop() {
            builder.add_short(&machine, from, to);
        } else if let Some(edge) = builder.new_edges.pop() {
            builder.add_edge(&machine, edge);
        } else if let Some(c) = builder.new_confs.pop() {
            builder.explore(&machine, c);
        } else {
            return builder.graph;
        }
    }
}

#[derive(Default)]
struct Builder {
    graph: Graph,
    indices: BTreeMap<Conf, usize>,
    /// `graph.closure`, backwards.
    reached_from: BTreeSet<(usize, usize)>,
    /// `graph.push`, by target.
    pushers: BTreeMap<usize, Vec<(usize, Frame)>>,
    /// ΔS, ΔE and ΔH.
    new_confs: Vec<usize>,
    new_edges: Vec<Edge>,
    new_shortcuts: Vec<(usize, usize)>,
}

fn image(pairs: &BTreeSet<(usize, usize)>, of: usize) -> Vec<usize> {
    pairs.range((of, 0)..(of + 1, 0)).map(|&(_, other)| other).collect()
}

impl Builder {
    fn intern(&mut self, conf: Conf) -> usize {
        *self.indices.entry(conf).or_insert_with_key(|conf| {
            self.new_confs.push(self.graph.confs.len());
            self.graph.confs.push(conf.clone());
            self.graph.confs.len() - 1
        })
    }

    fn explore(&mut self, machine: &Machine<'_>, c: usize) {
        self.new_shortcuts.push((c, c));
        for (frame, next) in machine.successors(&self.graph.confs[c]) {
            let next = self.intern(next);
            self.new_edges.push(match frame {
                Some(frame) => Edge::Push(c, frame, next),
                None => Edge::Epsilon(c, next),
            });
        }
    }

    fn add_edge(&mut self, machine: &Machine<'_>, edge: Edge) {
        match edge {
            Edge::Epsilon(from, to) => {
                self.graph.epsilon.insert((from, to));
                self.new_shortcuts.push((from, to));
            }
            Edge::Push(from, frame, to) => {
                for c in image(&self.graph.closure, to) {
                    self.add_pred(machine, c, &frame, from);
                }
                self.pushers.entry(to).or_default().push((from, frame.clone()));
                self.graph.push.insert((from, frame, to));
            }
            Edge::Pop(from, frame, to, pusher) => {
                self.graph.pop.insert((from, frame, to));
                self.new_shortcuts.push((pusher, to));
            }
        }
    }

    fn add_short(&mut self, machine: &Machine<'_>, from: usize, to: usize) {
        if !self.graph.closure.insert((from, to)) {
            return;
        }
        self.reached_from.insert((to, from));
        let (before, after) = (image(&self.reached_from, from), image(&self.graph.closure, to));
        self.new_shortcuts.extend(before.into_iter().map(|c| (c, to)));
        self.new_shortcuts.extend(after.into_iter().map(|c| (from, c)));
        for (pusher, frame) in self.pushers.get(&from).cloned().unwrap_or_default() {
            self.add_pred(machine, to, &frame, pusher);
        }
    }

    fn add_pred(&mut self, machine: &Machine<'_>, c: usize, frame: &Frame, pusher: usize) {
        self.graph.pred.insert((c, frame.clone(), pusher));
        if let Some(next) = machine.pop(&self.graph.confs[c], frame, &self.graph.confs[pusher]) {
            let next = self.intern(next);
            self.new_edges.push(Edge::Pop(c, frame.clone(), next, pusher));
        }
    }
}

/// The transition relation of sections 3, 6 and 7.
struct Machine<'p> {
    analysis: Analysis,
    k: usize,
    exps: BTreeMap<Column, &'p Exp>,
    /// The variable and the body of each λ-term, and of each `let` by its variable.
    binders: BTreeMap<Column, (Column, &'p Exp)>,
}

impl<'p> Machine<'p> {
    fn index(&mut self, exp: &'p Exp) {
        self.exps.insert(at(exp), exp);
        if let Exp::Let { var, call, body, .. } = exp {
            self.binders.insert(*var, (*var, body));
            self.index(call);
            self.index(body);
        }
        for atom in atoms(exp) {
            if let Atom::Lambda { at, param, body } = atom {
                self.binders.insert(*at, (*param, body));
                self.index(body);
            }
        }
    }

    /// Tail calls and pushes.
    fn successors(&self, c: &Conf) -> Vec<(Option<Frame>, Conf)> {
        match self.exps[&c.exp] {
            Exp::Return { .. } => Vec::new(),
            Exp::Call { at, f, arg } => {
                let time: Vec<_> = [at].into_iter().chain(&c.time).take(self.k).copied().collect();
                let enter = |(lambda, env): Closure| {
                    let entered = Conf { env, time: time.clone(), ..c.clone() };
                    (None, self.bind(entered, lambda, eval(arg, c)))
                };
                eval(f, c).into_iter().map(enter).collect()
            }
            Exp::Let { var, call, body, .. } => {
                let frame = (*var, restrict(&c.env, body, Some(*var)));
                let mut next = c.clone();
                match self.analysis {
                    Analysis::Sscfa => next.summary.extend([Mark::Frame(frame.clone())]),
                    Analysis::Ssgcfa => {
                        next.summary.extend(frame.1.values().cloned().map(Mark::Address));
                    }
                    _ => {}
                }
                vec![(Some(frame), self.goto(next, call))]
            }
        }
    }

    fn pop(&self, c: &Conf, (var, env): &Frame, pusher: &Conf) -> Option<Conf> {
        let Exp::Return { atom, .. } = self.exps[&c.exp] else { return None };
        let resumed = Conf { env: env.clone(), summary: pusher.summary.clone(), ..c.clone() };
        Some(self.bind(resumed, *var, eval(atom, c)))
    }

    /// Binds the variable of a λ-term or a `let`, and goes to its body.
    fn bind(&self, mut c: Conf, binder: Column, values: BTreeSet<Closure>) -> Conf {
        let (var, body) = self.binders[&binder];
        let addr = (var, c.time.clone());
        c.env.insert(var, addr.clone());
        Rc::make_mut(&mut c.store).entry(addr).or_default().extend(values);
        self.goto(c, body)
    }

    fn goto(&self, c: Conf, exp: &Exp) -> Conf {
        let mut next = Conf { exp: at(exp), env: restrict(&c.env, exp, None), ..c };
        if self.analysis == Analysis::Ssgcfa {
            let live = reachable(&next);
            Rc::make_mut(&mut next.store).retain(|addr, _| live.contains(addr));
        }
        next
    }
}

/// `ℛ(ĉ)`.
fn reachable(c: &Conf) -> BTreeSet<Addr> {
    let mut pending: Vec<&Addr> = c.env.values().collect();
    for mark in &c.summary {
        if let Mark::Address(addr) = mark {
            pending.push(addr);
        }
    }
    let mut live = BTreeSet::new();
    while let Some(addr) = pending.pop() {
        if live.insert(addr.clone()) {
            pending.extend(c.store[addr].iter().flat_map(|(_, env)| env.values()));
        }
    }
    live
}

/// `𝒜̂`.
fn eval(atom: &Atom, c: &Conf) -> BTreeSet<Closure> {
    match atom {
        Atom::Var(var) => c.store[&c.env[var]].clone(),
        Atom::Lambda { at, param, body } => [(*at, restrict(&c.env, body, Some(*param)))].into(),
    }
}

fn restrict(env: &Env, exp: &Exp, bound: Option<Column>) -> Env {
    let free = free(exp).into_iter().filter(|&var| Some(var) != bound);
    free.map(|var| (var, env[&var].clone())).collect()
}

fn free(exp: &Exp) -> BTreeSet<Column> {
    let under = |var: Column, body: &Exp| &free(body) - &[var].into();
    if let Exp::Let { var, call, body, .. } = exp {
        return &free(call) | &under(*var, body);
    }
    let in_atom = |atom: &Atom| match atom {
        Atom::Var(var) => [*var].into(),
        Atom::Lambda { param, body, .. } => under(*param, body),
    };
    atoms(exp).into_iter().flat_map(in_atom).collect()
}

fn atoms(exp: &Exp) -> Vec<&Atom> {
    match exp {
        Exp::Let { .. } => Vec::new(),
        Exp::Call { f, arg, .. } => vec![f, arg],
        Exp::Return { atom, .. } => vec![atom],
    }
}

fn at(exp: &Exp) -> Column {
    let (Exp::Let { at, .. } | Exp::Call { at, .. } | Exp::Return { at, .. }) = exp;
    *at
}
