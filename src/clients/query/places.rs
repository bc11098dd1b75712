//! The places that queries speak of, and the calls among them.

use domain::{Conf, Interner, Primitive, Text, Val};
use engine::graph::Graph;
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::ids::ids;
use syntax::program::{Atom, Exp, ExpId, LambdaId, LambdaKind, Operator, VarId};
use syntax::signature::Kind;
use syntax::source::Span;

use crate::calls::Calls;
use crate::holders::Holder;
use crate::view::View;
use crate::why;

ids! {
    /// A call, a procedure, a variable, an operand, or anything else that can have a value.
    Place;
}

/// An expression and, if it is in built-in code, the user's call that it works for.
pub type Site = (ExpId, Option<ExpId>);

/// How many operands a spread is taken to stand for.
const SPREAD: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// As a holder of values, it has the call's result.
    Call(Site),
    Operand(Site, usize),
    Procedure(LambdaId),
    Holder(Holder),
    /// What is written to a value of this kind at that place.
    Inside(Place, Kind),
    /// Whatever can be a current port.
    Ports,
}

/// A call in the user's code, or one that a built-in procedure makes of a procedure that it is given.
pub struct Call {
    pub place: Place,
    pub site: Site,
    pub point: Conf,
    /// Which gives the result. It is not `point` for `cadr` and the like.
    pub last: Conf,
    pub callees: Vec<Text>,
    pub has_builtin_callee: bool,
}

impl Call {
    pub fn blame(&self) -> ExpId {
        self.site.1.unwrap_or(self.site.0)
    }
}

pub struct Places {
    pub nodes: Interner<Place, Node>,
    /// Those that are reached. They have the first places, in this order.
    pub calls: Vec<Call>,
}

pub fn site(m: &View, c: Conf) -> Site {
    (m.confs[c].exp, m.times[m.confs[c].time].site)
}

impl Places {
    pub fn of(m: &View, graph: &Graph, calls: &Calls) -> Places {
        let mut places = Places { nodes: Interner::default(), calls: Vec::new() };
        let program = m.program;
        let mut paths: FxHashMap<ExpId, Place> = FxHashMap::default();
        for &(c, e) in calls.point.iter().filter(|&&(c, e)| m.is_users(c) && m.is_written(e)) {
            let node = &program.exps[e];
            let place = match (&node.exp, node.written, paths.get(&e)) {
                (.., Some(&place)) => place,
                (Exp::Call { .. }, ..) | (_, Some(_), _) => places.add_call(m, c),
                _ => continue,
            };
            let call = &mut places.calls[place.0 as usize];
            call.last = c;
            if let (Some(Operator::Builtin(name)), true) = (node.written, call.callees.is_empty()) {
                call.callees.push(builtin(program.names.resolve(&name)));
            }
            let next = Primitive::of(&node.exp).map(|p| p.body).filter(|&it| {
                (program.exps[it].span, program.exps[it].written) == (node.span, node.written)
            });
            paths.extend(next.map(|it| (it, place)));
        }
        let (mut labels, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for &(c, f) in &graph.callee {
            let Some(closure) = m.procedure(f) else { continue };
            let is_listed = m.is_users(c) || is_callback(m, c, f);
            if !(is_listed && m.is_written(m.blame(c)) && seen.insert((site(m, c), f))) {
                continue;
            }
            let place = places.add_call(m, m.point(c));
            let call = &mut places.calls[place.0 as usize];
            let label: &Text = labels.entry(f).or_insert_with(|| label(m, f));
            call.callees.push(label.clone());
            call.has_builtin_callee |= !program.lambdas[closure.lambda].kind.is_user_code();
        }
        let unbound: FxHashMap<_, _> =
            calls.point.iter().filter_map(|it| unbound(m, it.1)).collect();
        for call in &mut places.calls {
            if let Exp::Call { f: Atom::Var(f), .. } = program.exps[call.site.0].exp {
                call.callees.extend(unbound.get(&f).cloned());
            }
            call.callees.sort_unstable();
            call.callees.dedup();
        }
        places
    }

    fn add_call(&mut self, m: &View, point: Conf) -> Place {
        let site = site(m, point);
        let place = self.nodes.intern(Node::Call(site));
        if place.0 as usize == self.calls.len() {
            let callees = Vec::new();
            self.calls.push(Call {
                place,
                site,
                point,
                last: point,
                callees,
                has_builtin_callee: false,
            });
        }
        place
    }

    /// The call that `c` is at.
    pub fn call_at(&self, m: &View, c: Conf) -> Option<Place> {
        m.is_call(c).then(|| self.nodes.find(&Node::Call(site(m, c))))?
    }

    pub fn holder(&mut self, holder: Holder) -> Place {
        self.nodes.intern(Node::Holder(holder))
    }

    /// Each operand of each call: the call's index, the operand's, its place and its atom.
    pub fn operands(&mut self, m: &View) -> Vec<(usize, usize, Place, Atom)> {
        let mut all = Vec::new();
        for (number, call) in self.calls.iter().enumerate() {
            let (Exp::Call { operands, .. } | Exp::Prim { operands, .. }) =
                &m.program.exps[call.site.0].exp
            else {
                continue;
            };
            let spread = operands.spread.iter().flat_map(|it| [it.element; SPREAD]);
            for (index, atom) in operands.args.iter().copied().chain(spread).enumerate() {
                all.push((number, index, self.nodes.intern(Node::Operand(call.site, index)), atom));
            }
        }
        all
    }

    /// Where a place is in the user's code.
    pub fn span(&self, m: &View, place: Place) -> Option<Span> {
        let program = m.program;
        let span = match self.nodes[place] {
            Node::Call((e, site)) | Node::Operand((e, site), _) => {
                program.exps[site.unwrap_or(e)].span
            }
            Node::Procedure(lambda) => program.lambdas[lambda].span,
            Node::Holder(holder) => why::place(m, holder)?,
            Node::Inside(place, _) => self.span(m, place)?,
            Node::Ports => return None,
        };
        Some(span).filter(|&it| !program.sources.is_builtin(it))
    }
}

/// Whether built-in code at `c` calls `f` as a procedure that the program gave it.
fn is_callback(m: &View, c: Conf, f: Val) -> bool {
    let is_named = |lambda: LambdaId| match m.program.lambdas[lambda].kind {
        LambdaKind::Hook => false,
        LambdaKind::Builtin => {
            let name = m.program.lambdas[lambda].name.map(|it| m.program.names.resolve(&it));
            m.outline.parent[lambda].is_none() && name.is_some_and(|it| !it.starts_with('%'))
        }
        _ => true,
    };
    m.known_callee(m.confs[c].exp).is_none() && m.closure(f).is_none_or(|it| is_named(it.lambda))
}

pub const BUILTIN: &str = "builtin:";
pub const UNKNOWN: &str = "unknown:";

/// The variable that `e` binds to a name with no definition, and that as a value.
fn unbound(m: &View, e: ExpId) -> Option<(VarId, Text)> {
    let p = Primitive::of(&m.program.exps[e].exp).filter(|p| p.is("%unbound"))?;
    let &[Atom::Const(name)] = &*p.operands.args else { return None };
    Some((p.var, Text::from(&*format!("{UNKNOWN}{}", m.program.constants[name]))))
}

fn builtin(name: &str) -> Text {
    Text::from(&*format!("{BUILTIN}{name}"))
}

fn label(m: &View, f: Val) -> Text {
    let label = m.label(f);
    match label.strip_prefix(BUILTIN) {
        Some(name) => domain::callee_name(name).map_or_else(|| Text::from("unknown"), builtin),
        None => Text::from(&*label),
    }
}
