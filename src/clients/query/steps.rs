//! The relation `step`: the moves of `why`, and the ways in which one value is made from another.

use domain::{Class, Conf, Place as Location, Primitive, Val};
use engine::graph::Graph;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::program::{Atom, ExpId};
use syntax::signature::{Effect, Kind, Kinds, Transfer};

use super::changes::{CHANGEABLE, Changes};
use super::places::{Node, Place, Places};
use super::trail::{Crossing, Relation, Step};
use crate::calls::Calls;
use crate::holders::{self, Holder, Move};
use crate::view::View;
use crate::why;

struct Steps<'a, 'm, 'p> {
    m: &'a mut View<'m, 'p>,
    places: &'a mut Places,
    all: Vec<(Place, Place, Step)>,
    /// The call through which each user's expression gives a holder its value.
    results: FxHashMap<(ExpId, Holder), Place>,
    changes: Changes,
    /// What unknown code holds.
    held: Place,
}

pub fn all(
    m: &mut View,
    graph: &Graph,
    calls: &Calls,
    places: &mut Places,
) -> Vec<(Place, Place, Step)> {
    let moves = why::steps(m, graph, calls);
    let held = places.holder(holders::escaped(m));
    let mut steps = Steps {
        m,
        places,
        all: Vec::new(),
        results: FxHashMap::default(),
        changes: Changes::default(),
        held,
    };
    steps.changes.fresh.insert(held, CHANGEABLE);
    steps.calls();
    let mut origins = FxHashSet::default();
    for (from, to, how, e) in moves {
        steps.moved(from, to, how, e);
        if matches!(from, Holder::Made(..)) && origins.insert(from) {
            steps.origin(from);
        }
    }
    for &(c, e) in &calls.point {
        steps.m.primitive(c).into_iter().for_each(|p| steps.primitive(c, e, &p));
    }
    if steps.m.on_unknown.is_some() {
        CHANGEABLE.iter().for_each(|kind| steps.change(held, kind, [held]));
    }
    steps.finish()
}

impl Steps<'_, '_, '_> {
    fn add(&mut self, from: Place, to: Place, relation: Relation, crossing: Crossing) {
        let is_shared = match self.places.nodes[to] {
            Node::Holder(Holder::Place(addr)) => match self.m.place(addr) {
                Location::Variable(var, _) => {
                    self.m.outline.usage[var].captured || self.m.program.vars[var].assigned
                }
                _ => true,
            },
            node => node == Node::Ports,
        };
        self.changes.moves.extend((relation == Relation::Same).then_some((from, to)));
        // Unknown code can take apart whatever it is given.
        let relation = if to == self.held { Relation::Computes } else { relation };
        self.all.push((from, to, Step { relation, crossing, is_shared }));
    }

    fn within(&mut self, from: Place, to: Place, relation: Relation) {
        self.add(from, to, relation, Crossing::Stays);
    }

    fn atom(&mut self, c: Conf, atom: Atom) -> Place {
        self.places.holder(holders::holder(self.m, c, atom))
    }

    /// Where a value goes that the user's expression `e` gives to a holder as its result.
    fn result(&mut self, e: ExpId, to: Holder) -> Place {
        self.results.get(&(e, to)).copied().unwrap_or_else(|| self.places.holder(to))
    }

    /// Each operand's place gets its value, and each call's gives its own.
    fn calls(&mut self) {
        for index in 0..self.places.calls.len() {
            let call = &self.places.calls[index];
            let (place, c, e) = (call.place, call.last, call.blame());
            let to = match self.m.primitive(c) {
                Some(p) => holders::variable(self.m, c, p.var),
                None => holders::receiver(self.m, c),
            };
            self.results.insert((e, to), place);
            let to = self.places.holder(to);
            self.within(place, to, Relation::Same);
        }
        for (call, _, operand, atom) in self.places.operands(self.m) {
            let call = &self.places.calls[call];
            let (c, e, is_builtin) = (call.point, call.blame(), call.has_builtin_callee);
            let from = self.atom(c, atom);
            self.within(from, operand, Relation::Same);
            // A signature's model makes up its result, and other built-in code can branch on an operand.
            if is_builtin {
                let computed = self.places.holder(Holder::Computed(e));
                self.within(from, computed, Relation::Computes);
            }
        }
    }

    fn moved(&mut self, from: Holder, to: Holder, how: Move, e: ExpId) {
        let is_users_variable = |m: &View| {
            let Holder::Place(addr) = to else { return false };
            matches!(m.place(addr), Location::Variable(_, time) if m.times[time].site.is_none())
        };
        let crossing = match (how, from) {
            (Move::Argument, _) if is_users_variable(self.m) => Crossing::Enters(e),
            (Move::Result, Holder::Result(callee)) if callee.is_users() => Crossing::Returns(e),
            _ => Crossing::Stays,
        };
        let to = match how {
            Move::Result | Move::Load | Move::Bind => self.result(e, to),
            _ => self.places.holder(to),
        };
        let from = self.places.holder(from);
        self.add(from, to, Relation::Same, crossing);
        if let (Move::Throw, Some(last)) = (how, self.all.last_mut()) {
            last.2.is_shared = true;
        }
    }

    /// An object has what its fields do, and `unknown` is whatever unknown code holds.
    fn origin(&mut self, origin: Holder) {
        let Holder::Made(set, _) = origin else { return };
        let to = self.places.holder(origin);
        for val in self.m.sets[set].clone().iter() {
            if val == Val::UNKNOWN {
                self.within(self.held, to, Relation::Same);
            }
            for index in self.m.fields(val) {
                let field = self.places.holder(holders::field(self.m, val, index));
                self.within(field, to, Relation::Wraps);
            }
        }
    }

    fn primitive(&mut self, c: Conf, e: ExpId, p: &Primitive<'_>) {
        let (transfer, effect) = (p.signature.transfer, p.signature.effect);
        if let (Transfer::Get(..), Some(&object)) = (transfer, p.operands.args.first()) {
            let (from, to) = (self.atom(c, object), holders::variable(self.m, c, p.var));
            let to = self.result(e, to);
            self.within(from, to, Relation::Selects);
        }
        if p.class() != Class::Scalar {
            return;
        }
        let computed = self.places.holder(Holder::Computed(e));
        let operands: Vec<Place> = p.operands.atoms().map(|atom| self.atom(c, atom)).collect();
        let kinds = if let Transfer::Scalar(kinds) = transfer { kinds } else { Kinds::ANY };
        let is_void = kinds.without(Kinds::of(&[Kind::Unspecified])) == Kinds::NONE;
        let relation = if effect == Effect::None { Relation::Selects } else { Relation::Computes };
        for &operand in operands.iter().filter(|_| !is_void) {
            self.within(operand, computed, relation);
        }
        if matches!(transfer, Transfer::Scalar(_) | Transfer::Datum) && kinds.meets(CHANGEABLE) {
            let fresh = self.changes.fresh.entry(computed).or_default();
            *fresh = fresh.or(kinds);
        }
        let ports = self.places.nodes.intern(Node::Ports);
        let call = self.places.nodes.find(&Node::Call((e, None)));
        let data = |target: usize| {
            let others = operands.iter().enumerate().filter(move |it| it.0 != target);
            others.map(|it| *it.1).chain(call)
        };
        match (&operands[..], p.port()) {
            _ if matches!(transfer, Transfer::Unknown) => {
                self.within(self.held, computed, Relation::Same)
            }
            _ if p.is("%current-port") => self.within(ports, computed, Relation::Same),
            (&[_, port], _) if p.is("%set-current-port!") => {
                self.within(port, ports, Relation::Same)
            }
            (&[target, ..], _) if effect == Effect::Writes || p.is("read-bytevector!") => {
                let kinds = p.signature.operand(0).iter().filter(|&it| CHANGEABLE.has(it));
                kinds.for_each(|kind| self.change(target, kind, data(0)));
            }
            (_, Some(index)) if is_void => {
                self.change(operands.get(index).copied().unwrap_or(ports), Kind::Port, data(index));
            }
            _ => {}
        }
    }

    /// The `data` are written to a value of this `kind` at `target`.
    fn change(&mut self, target: Place, kind: Kind, data: impl IntoIterator<Item = Place>) {
        self.changes.writes.extend(data.into_iter().map(|it| (it, kind, target)));
    }

    fn finish(mut self) -> Vec<(Place, Place, Step)> {
        let how = Step { relation: Relation::Computes, crossing: Crossing::Stays, is_shared: true };
        let back = self.changes.steps(self.places);
        self.all.extend(back.into_iter().map(|(from, to)| (from, to, how)));
        self.all
    }
}
