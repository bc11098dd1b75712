//! From core terms to A-normal form, with no more nodes or temporaries than evaluation order needs.
//!
//! Every expression gets a greater `ExpId` than those inside it, λ-bodies included.

mod block;
mod growing;

use self::block::{Block, Prim, Step, Value};
pub use self::growing::Growing;
use super::datum::{Datum, Form};
use super::dependency::{Dependencies, Stage};
use super::limits::deeper;
use super::program::{
    Atom, Clause, ConstId, Exp, ExpId, Lambda, LambdaId, Landmarks, Name, Node, Operands, Origin,
    Program, Spread, VarId, Variable,
};
use super::source::Span;
use super::term::{Callee, Core, Entry, Item, Shape, TermId};
use crate::ids::IdVec;

/// The name of every variable that holds an intermediate result.
pub const TEMPORARY: &str = "t";

/// Gives the code to `program`. It speaks of the names, constants and records of `core`.
pub fn normalize(core: &mut Core, entry: &Entry, program: Program) -> Program {
    let span = core.terms[entry.root].span;
    let mut normalizer = Normalizer {
        unspecified: core.constants.push(Datum { form: Form::Unspecified, span }),
        temporary: core.names.get_or_intern_static(TEMPORARY),
        meanings: core.vars.iter().map(|_| None).collect(),
        core,
        exps: IdVec::default(),
        vars: IdVec::default(),
        lambdas: IdVec::default(),
        references: Vec::new(),
        hoisted: Vec::new(),
    };
    let root = normalizer.tail(entry.root);
    let renamed = |var: Option<VarId>| var.map(|var| normalizer.var(var));
    let (on_failure, on_unknown) = (renamed(entry.on_failure), renamed(entry.on_unknown));
    let landmarks = Landmarks {
        reserve: renamed(entry.landmarks.reserve),
        unknown_code: renamed(entry.landmarks.unknown_code),
        any_handler: renamed(entry.landmarks.any_handler),
        handlers: renamed(entry.landmarks.handlers),
        handler: renamed(entry.landmarks.handler),
        winders: renamed(entry.landmarks.winders),
        port: renamed(entry.landmarks.port),
        irritants: renamed(entry.landmarks.irritants),
        printer: renamed(entry.landmarks.printer),
    };
    let hoisted = normalizer.hoisted.iter().map(|&(var, e)| (normalizer.var(var), e)).collect();
    let Normalizer { exps, vars, lambdas, references, .. } = normalizer;
    Program {
        exps,
        vars,
        lambdas,
        root,
        on_failure,
        on_unknown,
        landmarks,
        references,
        hoisted,
        ..program
    }
}

struct Normalizer<'a> {
    core: &'a Core,
    /// What each variable of `core` has become. An internal one may be replaced by its value.
    meanings: IdVec<VarId, Option<Atom>>,
    exps: IdVec<ExpId, Node>,
    vars: IdVec<VarId, Variable>,
    lambdas: IdVec<LambdaId, Lambda>,
    references: Vec<(Span, Span)>,
    /// As in `Program`, but of the variables of `core`.
    hoisted: Vec<(VarId, ExpId)>,
    unspecified: ConstId,
    temporary: Name,
}

impl Normalizer<'_> {
    /// `term` in tail position.
    fn tail(&mut self, term: TermId) -> ExpId {
        let mut block = Block::default();
        let (value, span) = self.lower(term, &mut block);
        let last = match value {
            Value::Serious(exp) => exp,
            Value::Atom(atom) => self.node(Exp::Return(atom), span),
            value => {
                let var = self.temporary(value, span, &mut block);
                self.node(Exp::Return(Atom::Var(var)), span)
            }
        };
        block.close(last, &mut self.exps, &mut self.hoisted)
    }

    /// Adds all but the last computation of `term` to `block`.
    fn lower(&mut self, term: TermId, block: &mut Block) -> (Value, Span) {
        deeper(|| self.lower_shape(term, block))
    }

    fn lower_shape(&mut self, term: TermId, block: &mut Block) -> (Value, Span) {
        let span = self.core.terms[term].span;
        let value = match self.core.terms[term].shape {
            Shape::Const(constant) => Value::Atom(Atom::Const(constant)),
            Shape::Var(var) => {
                let Variable { origin, span: binding, .. } = self.core.vars[var];
                self.references.extend((origin == Origin::User).then_some((span, binding)));
                Value::Atom(self.meaning(var))
            }
            Shape::Lambda(_) => Value::Atom(Atom::Lambda(self.lambda(term))),
            Shape::If { test, then, otherwise, arms } => {
                let test = self.atom(test, block);
                let (then, otherwise) = (self.tail(then), self.tail(otherwise));
                Value::Serious(self.node(Exp::If { test, then, otherwise, arms }, span))
            }
            Shape::Or { first, otherwise, arms } => {
                let (test, at) = match self.lower(first, block) {
                    (Value::Atom(atom @ (Atom::Var(_) | Atom::Const(_))), at) => (atom, at),
                    (value, at) => (Atom::Var(self.temporary(value, at, block)), at),
                };
                let (then, otherwise) = (self.node(Exp::Return(test), at), self.tail(otherwise));
                Value::Serious(self.node(Exp::If { test, then, otherwise, arms }, span))
            }
            Shape::Apply { callee: Callee::Op(op), ref args, spread, written } => {
                let operands = operands(self.atoms(args, block), spread);
                Value::Prim(Prim { op, operands, written })
            }
            Shape::Apply { callee: Callee::Term(f), ref args, spread, written } => {
                let mut atoms = self.atoms(&[&[f], &args[..]].concat(), block);
                let exp = Exp::Call { f: atoms.remove(0), operands: operands(atoms, spread) };
                Value::Serious(self.exps.push(Node { exp, span, written }))
            }
            Shape::Set { var, value } => {
                let value = self.atom(value, block);
                block.push(Step::Set(self.var(var), value), span);
                Value::Atom(Atom::Const(self.unspecified))
            }
            Shape::Let { ref bindings, body } => {
                self.bindings(bindings, span, block);
                return self.lower(body, block);
            }
            Shape::Body { ref items, result } => {
                self.items(items, span, block);
                return self.lower(result, block);
            }
            Shape::Mark { name, body } => Value::Marked(name, self.tail(body)),
            Shape::Capture { var, body } => {
                let (var, result) = (self.introduce(var), self.fresh(span));
                let resume = self.node(Exp::Return(Atom::Var(result)), span);
                let body = self.tail(body);
                Value::Serious(self.node(Exp::Capture { var, result, resume, body }, span))
            }
        };
        (value, span)
    }

    fn atom(&mut self, term: TermId, block: &mut Block) -> Atom {
        match self.lower(term, block) {
            (Value::Atom(atom), _) => atom,
            (value, span) => Atom::Var(self.temporary(value, span, block)),
        }
    }

    /// Evaluates `terms` from left to right.
    fn atoms(&mut self, terms: &[TermId], block: &mut Block) -> Vec<Atom> {
        let last_loud = terms.iter().rposition(|&term| !self.core.terms[term].quiet).unwrap_or(0);
        let mut atoms = Vec::with_capacity(terms.len());
        for (position, &term) in terms.iter().enumerate() {
            atoms.push(match position < last_loud {
                true => self.lasting_atom(term, block),
                false => self.atom(term, block),
            });
        }
        atoms
    }

    /// An atom that keeps its value whatever is assigned later.
    fn lasting_atom(&mut self, term: TermId, block: &mut Block) -> Atom {
        match self.lower(term, block) {
            (Value::Atom(atom), _) if !self.is_assigned(atom) => atom,
            (value, span) => Atom::Var(self.temporary(value, span, block)),
        }
    }

    fn is_assigned(&self, atom: Atom) -> bool {
        matches!(atom, Atom::Var(var) if self.vars[var].assigned)
    }

    fn bindings(&mut self, bindings: &[(VarId, TermId)], span: Span, block: &mut Block) {
        let last_loud = bindings.iter().rposition(|&(_, init)| !self.core.terms[init].quiet);
        // If a later initializer returns twice, an assigned variable must get a new location twice.
        let mut late = Vec::new();
        for (position, &(var, init)) in bindings.iter().enumerate() {
            if self.core.vars[var].assigned && Some(position) < last_loud {
                late.push((var, self.lasting_atom(init, block)));
            } else {
                let value = self.lower(init, block);
                self.bind(var, value, span, block);
            }
        }
        for (var, atom) in late {
            self.bind(var, (Value::Atom(atom), span), span, block);
        }
    }

    fn items(&mut self, items: &[Item], span: Span, block: &mut Block) {
        let dependencies = Dependencies::new(items, self.core);
        let declared: Box<[VarId]> = (0..items.len())
            .filter(|&i| dependencies.is_declared(i))
            .filter_map(|i| items[i].var)
            .map(|var| self.introduce(var))
            .collect();
        if !declared.is_empty() {
            declared.iter().for_each(|&var| self.vars[var].assigned = true);
            block.push(Step::Declare(declared), span);
        }
        let core = self.core;
        let hoisted = |i: usize| {
            items[i].var.filter(|var| dependencies.is_hoisted(i) && core.sequenced.contains(var))
        };
        let mut passed = 0;
        for stage in dependencies.stages() {
            match stage {
                Stage::Procedures(members) => {
                    let vars = members.iter().filter_map(|&i| items[i].var);
                    let vars: Vec<VarId> = vars.map(|var| self.introduce(var)).collect();
                    let lambdas = members.iter().map(|&i| self.lambda(items[i].init));
                    let step = Step::Fix(vars.into_iter().zip(lambdas).collect());
                    block.push(step, self.core.terms[items[members[0]].init].span);
                }
                Stage::Effect(i) => {
                    (passed..i).filter_map(hoisted).for_each(|var| block.define(var));
                    passed = i;
                    self.item(&items[i], dependencies.is_declared(i), block);
                }
            }
        }
        (passed..items.len()).filter_map(hoisted).for_each(|var| block.define(var));
    }

    fn item(&mut self, item: &Item, declared: bool, block: &mut Block) {
        match item.var {
            Some(var) if declared => {
                let value = self.atom(item.init, block);
                block.push(Step::Set(self.var(var), value), self.core.vars[var].span);
            }
            Some(var) => {
                let value = self.lower(item.init, block);
                self.bind(var, value, self.core.vars[var].span, block);
            }
            None => match self.lower(item.init, block) {
                (Value::Atom(Atom::Var(_) | Atom::Const(_)), _) => {}
                // An unused λ-term stays, since results list its variables and calls.
                (value, span) => _ = self.temporary(value, span, block),
            },
        }
    }

    /// Gives the core variable `var` its value. `at` is the place of the binding form.
    fn bind(&mut self, var: VarId, (value, span): (Value, Span), at: Span, block: &mut Block) {
        let Variable { origin, assigned, .. } = self.core.vars[var];
        match value {
            Value::Atom(atom @ (Atom::Var(_) | Atom::Const(_)))
                if origin == Origin::Internal && !assigned && !self.is_assigned(atom) =>
            {
                self.meanings[var] = Some(atom);
            }
            value => {
                // A primitive's node is the call itself, and an atom's is the only one it has.
                let span = if matches!(value, Value::Serious(_)) { at } else { span };
                let var = self.introduce(var);
                block.push(self.step(var, value), span);
            }
        }
    }

    fn temporary(&mut self, value: Value, span: Span, block: &mut Block) -> VarId {
        let var = self.fresh(span);
        block.push(self.step(var, value), span);
        var
    }

    fn step(&self, var: VarId, value: Value) -> Step {
        match value {
            Value::Atom(Atom::Lambda(lambda)) if !self.vars[var].assigned => {
                Step::Fix(Box::new([(var, lambda)]))
            }
            Value::Atom(atom) => Step::Bind(var, atom),
            Value::Prim(prim) => Step::Prim(var, prim),
            Value::Serious(call) => Step::Let(var, call, None),
            Value::Marked(mark, call) => Step::Let(var, call, Some(mark)),
        }
    }

    fn lambda(&mut self, term: TermId) -> LambdaId {
        let term = &self.core.terms[term];
        let Shape::Lambda(procedure) = &term.shape else {
            unreachable!("callers have checked that the term is a λ-term")
        };
        let clauses = procedure.cases.iter().map(|case| Clause {
            params: case.formals.params.iter().map(|&var| self.introduce(var)).collect(),
            rest: case.formals.rest.map(|var| self.introduce(var)),
            body: self.tail(case.body),
        });
        let clauses = clauses.collect();
        let (name, kind) = (procedure.name, procedure.kind);
        self.lambdas.push(Lambda { clauses, span: term.span, name, kind })
    }

    /// Makes the program's variable for a core variable, at its binding.
    fn introduce(&mut self, var: VarId) -> VarId {
        let new = self.vars.push(Variable { ..self.core.vars[var] });
        self.meanings[var] = Some(Atom::Var(new));
        new
    }

    fn fresh(&mut self, span: Span) -> VarId {
        let name = self.temporary;
        self.vars.push(Variable { name, span, origin: Origin::Internal, assigned: false })
    }

    fn meaning(&self, var: VarId) -> Atom {
        self.meanings[var].expect("dependency analysis binds a variable before its uses")
    }

    fn var(&self, var: VarId) -> VarId {
        match self.meaning(var) {
            Atom::Var(var) => var,
            _ => unreachable!("assigned and library variables are never replaced"),
        }
    }

    fn node(&mut self, exp: Exp, span: Span) -> ExpId {
        self.exps.push(Node { exp, span, written: None })
    }
}

fn operands(mut args: Vec<Atom>, spread: bool) -> Operands {
    let spread = match args[..] {
        [.., vector, element] if spread => Some(Spread { vector, element }),
        _ => None,
    };
    args.truncate(args.len() - if spread.is_some() { 2 } else { 0 });
    Operands { args: args.into(), spread }
}
