//! Values and addresses with their contexts merged: the nodes of `rules/clients/reach.rs`.

use domain::{Addr, Closure, Conf, Domain, Home, OBJECTS, Place, Set, Site, Tag, Time, Val, Vals};
use smallvec::SmallVec;
use syntax::program::{Atom, Exp, LambdaId, LambdaKind, Origin, VarId};
use syntax::signature::{Kind, Transfer};

use super::view::View;

impl View<'_, '_> {
    /// The node of a value, if it can hold anything.
    pub fn node(&mut self, val: Val) -> Option<Val> {
        if let Some(&node) = self.node_of.get(&val) {
            return node;
        }
        let node = merge(self, val);
        self.node_of.insert(val, node);
        node
    }

    pub fn nodes(&mut self, set: Set) -> Vals {
        if let Some(nodes) = self.nodes_of.get(&set) {
            return nodes.clone();
        }
        let nodes: Vals = self.sets[set].clone().iter().filter_map(|val| self.node(val)).collect();
        self.nodes_of.insert(set, nodes.clone());
        nodes
    }

    /// The nodes of an atom's values at `c`.
    pub fn atom_nodes(&mut self, c: Conf, atom: Atom) -> Vals {
        let set = self.eval(c, atom);
        self.nodes(set)
    }

    /// The nodes of what the store at `c` writes.
    pub fn stored_nodes(&mut self, c: Conf) -> Vals {
        let value = self.primitive(c).and_then(|p| p.operands.args.last());
        value.map(|&atom| self.atom_nodes(c, atom)).unwrap_or_default()
    }

    /// The sites among `objects` whose field the load or the store at `c` works on.
    pub fn accessed(&mut self, c: Conf, objects: &Vals) -> Vec<Val> {
        let Some(p) = self.primitive(c) else { return Vec::new() };
        let (Transfer::Get(kind, _) | Transfer::Put(kind, _)) = p.signature.transfer else {
            return Vec::new();
        };
        self.targets(&p, kind, objects).into_iter().filter_map(|it| self.node(it)).collect()
    }

    pub fn place_node(&mut self, addr: Addr) -> Val {
        match self.place(addr) {
            Place::Variable(_, Time::START) => Val::reference(addr.twin()),
            _ => self.node(Val::reference(addr)).expect("a reference has a node"),
        }
    }

    /// The place of a closure's free variable.
    pub fn captured(&mut self, closure: Closure, var: VarId) -> Val {
        self.place_node(self.lookup(&self.envs[closure.env], var))
    }

    fn variable_node(&mut self, c: Conf, var: VarId) -> Val {
        self.place_node(self.lookup(&self.envs[self.confs[c].env], var))
    }

    /// The location of a variable at `c`. The library's own variables say which handlers and
    /// `dynamic-wind`s are under way: they belong to the stack, and are no locations.
    pub fn location(&mut self, c: Conf, var: VarId) -> Option<Val> {
        (self.program.vars[var].origin != Origin::Library).then(|| self.variable_node(c, var))
    }

    /// The place that gets the value of a throw to `resume`.
    pub fn thrown(&mut self, resume: Conf) -> Val {
        let Some(&Exp::Return(Atom::Var(result))) = self.exp(resume) else {
            unreachable!("a throw goes to the return of a variable")
        };
        self.variable_node(resume, result)
    }

    /// The user's procedure of which `place` is a parameter.
    pub fn parameter_of(&self, place: Val) -> Option<LambdaId> {
        let var = (place.tag() == Tag::Reference).then(|| self.variable(place.referent()))??;
        self.outline.usage[var].owner.filter(|_| self.text.is_parameter[var])
    }

    /// The closures and constants that `c` evaluates. They need not be bound anywhere.
    pub fn made_at(&mut self, c: Conf) -> SmallVec<[Val; 4]> {
        let mut made = SmallVec::new();
        for atom in self.exp(c).map(Exp::atoms).unwrap_or_default() {
            if !matches!(atom, Atom::Var(var) if self.outline.usage[var].known.is_none()) {
                made.extend(self.atom_nodes(c, atom).iter());
            }
        }
        made
    }
}

fn merge(m: &mut Domain<'_>, val: Val) -> Option<Val> {
    if let Some(closure) = m.closure(val) {
        let lambda = closure.lambda;
        let is_users = m.program.lambdas[lambda].kind.is_user_code();
        // A top-level procedure was made by no call, and all its free variables are global.
        let is_top_level = m.outline.parent[lambda].is_none();
        return (!is_top_level)
            .then(|| if is_users { m.new_closure(Closure::bare(lambda)) } else { val });
    }
    match val.tag() {
        _ if val.is_crowd() => Some(val),
        _ if m.unfiltered(val) != val => merge(m, m.unfiltered(val)),
        Tag::Of(kind) if OBJECTS.has(kind) => {
            let object = m.object(val);
            let site = match object.site {
                Site::Allocated(e, time) => Site::Allocated(m.allocator(e, time), Time::START),
                Site::Read(e, time) => Site::Read(m.allocator(e, time), Time::START),
                site => site,
            };
            Some(m.new_object(kind, site, 0, object.record))
        }
        Tag::Reference => {
            let place = match m.place(val.referent()) {
                Place::Variable(var, time) => Place::Variable(var, m.timeless(time)),
                Place::Cell(object, field) => {
                    Place::Cell(merge(m, object)?, m.base_field(object, field))
                }
                Place::CrowdWrite(crowd, field) => {
                    Place::CrowdWrite(crowd, m.base_field(crowd, field))
                }
                place => place,
            };
            Some(Val::reference(m.address(place, Home::Shared).twin()))
        }
        Tag::Continuation | Tag::Unknown => Some(val),
        Tag::Of(_) | Tag::Frame | Tag::Remark => None,
    }
}

/// The node of a field of a site.
pub fn field(m: &mut Domain<'_>, site: Val, field: u32) -> Val {
    Val::reference(m.cell(site, field).twin())
}

/// The fields of an object. The pairs and vectors of one datum hold each other from the start.
pub fn parts(m: &mut Domain<'_>, node: Val) -> SmallVec<[Val; 4]> {
    let mut parts: SmallVec<_> = m.fields(node).map(|index| field(m, node, index)).collect();
    if node.is_one_of(OBJECTS)
        && let site @ (Site::Constant(_) | Site::Read(..)) = m.object(node).site
    {
        parts.extend([Kind::Pair, Kind::Vector].map(|kind| m.new_object(kind, site, 0, None)));
    }
    parts
}

/// The site that a node is, if it is one.
pub fn site(m: &mut Domain<'_>, node: Val) -> Option<Val> {
    let Some(closure) = m.closure(node) else {
        return (node.tag() != Tag::Reference).then_some(node);
    };
    match m.program.lambdas[closure.lambda].kind {
        LambdaKind::User | LambdaKind::Wrapper => Some(node),
        LambdaKind::Labelled => {
            Some(m.new_closure(Closure { site: closure.site, ..Closure::bare(closure.lambda) }))
        }
        LambdaKind::Record | LambdaKind::Builtin | LambdaKind::Hook => None,
    }
}

/// The user's procedure whose call makes a site, itself or through a built-in one.
pub fn maker(m: &Domain<'_>, site: Val) -> Option<LambdaId> {
    let owner = if let Some(closure) = m.closure(site) {
        closure.site.map_or(m.outline.parent[closure.lambda], |e| m.outline.owner[e])
    } else if site.is_one_of(OBJECTS) {
        let (Site::Allocated(e, _) | Site::Read(e, _)) = m.object(site).site else { return None };
        m.outline.owner[e]
    } else if site.tag() == Tag::Reference
        && let Place::Variable(var, time) = m.place(site.referent())
    {
        m.times[time].site.map_or(m.outline.usage[var].owner, |e| m.outline.owner[e])
    } else {
        None
    };
    owner.filter(|&lambda| m.program.lambdas[lambda].kind.is_user_code())
}

/// Whether any procedure can get at this node, whatever it is given.
pub fn is_global(m: &Domain<'_>, node: Val) -> bool {
    node.tag() == Tag::Reference
        && match m.place(node.referent()) {
            Place::Variable(var, _) => {
                m.outline.usage[var].owner.is_none() && m.outline.usage[var].captured
            }
            Place::Cell(object, _) => matches!(m.object(object).site, Site::Constant(_)),
            place => place == Place::Escaped,
        }
}

/// Whether a call that can find the sites `found` may find an instance of `site` older than itself.
pub fn can_be_old(m: &Domain<'_>, found: &Vals, site: Val) -> bool {
    found.contains(site) || maker(m, site).is_none()
}
