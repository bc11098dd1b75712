//! The helpers of `rules/graph/refinements/narrow.rs`: what each kind of expression proves.

use std::cell::{OnceCell, RefCell};
use std::ops::Deref;

use domain::{Field, Literals, Primitive, Shape, Val, class};
use number::Number;
use smallvec::{SmallVec, smallvec};
use syntax::datum::{Datum, Form};
use syntax::ids::IdVec;
use syntax::program::{Atom, ConstId, Exp, ExpId, LambdaId, LambdaKind, VarId};
use syntax::signature::{Kind, Kinds, Sameness, Transfer};

use super::changes::{Changes, Disturbance};
use super::facts::{Facts, Path, Shapes};
use super::layout::{Layout, Target, variables};

/// Stands for the value that a `let` or a body is given.
const RESULT: VarId = VarId(u32::MAX);
/// A procedure with no more expressions than this is surveyed for each literal that it compares with.
const SMALL: usize = 24;

/// An expression, as it runs for any caller or for one `call`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Point {
    pub exp: ExpId,
    pub call: Option<ExpId>,
}

impl Point {
    pub fn to(self, exp: ExpId) -> Point {
        Point { exp, ..self }
    }

    pub fn receiver(self, prover: &Prover<'_, '_>) -> Point {
        self.to(prover.receiver[self.exp])
    }
}

pub struct Prover<'a, 'p> {
    pub disturbance: &'a Disturbance<'a, 'p>,
    sizes: &'a IdVec<LambdaId, usize>,
    pub literals: RefCell<Literals>,
    /// Memos of [`Prover::evident`].
    constants: IdVec<ConstId, OnceCell<Shape>>,
    variables: IdVec<VarId, OnceCell<Shape>>,
    /// The last place at which a variable matters. A parameter does until its procedure returns.
    needed: IdVec<VarId, u32>,
    /// Whether a variable is an operand of `eq?` or its kin.
    compared: IdVec<VarId, bool>,
}

impl<'a, 'p> Prover<'a, 'p> {
    pub fn new(
        disturbance: &'a Disturbance<'a, 'p>,
        sizes: &'a IdVec<LambdaId, usize>,
        literals: Literals,
    ) -> Self {
        let program = disturbance.program;
        let mut needed: IdVec<VarId, u32> =
            program.vars.iter().map(|(var, _)| disturbance.last_use(var)).collect();
        for clause in program.lambdas.iter().flat_map(|(_, lambda)| &lambda.clauses) {
            clause.params.iter().for_each(|&param| needed[param] = disturbance.end[clause.body]);
        }
        let mut compared: IdVec<VarId, bool> = program.vars.iter().map(|_| false).collect();
        for &e in disturbance.all() {
            if disturbance
                .primitive(e)
                .is_some_and(|p| matches!(p.signature.transfer, Transfer::Same(_)))
            {
                variables(disturbance.exp(e)).for_each(|var| compared[var] = true);
            }
        }
        Prover {
            disturbance,
            sizes,
            literals: literals.into(),
            constants: program.constants.iter().map(|_| OnceCell::new()).collect(),
            variables: program.vars.iter().map(|_| OnceCell::new()).collect(),
            needed,
            compared,
        }
    }

    /// The facts as they go on to `next`.
    fn towards(&self, facts: Facts, next: ExpId) -> Facts {
        facts.keep(|var| var != RESULT && self.needed[var] >= self.position[next])
    }

    fn forget(&self, facts: Facts, changes: Changes) -> Facts {
        if changes == Changes::NONE {
            return facts;
        }
        let facts =
            facts.keep(|var| var == RESULT || !changes.meets(self.disturbance.variable(var)));
        facts.forget(|field| changes.meets(Changes::field(field)))
    }

    fn datum(&self, datum: &'p Datum) -> Shape {
        match &datum.form {
            // A string can change, so it is not told from others.
            Form::String(_) => Shape::only(Val::top(Kind::String)),
            Form::List(items, _) if !items.is_empty() => Shape::only(Val::top(Kind::Pair)),
            Form::Vector(_) => Shape::only(Val::top(Kind::Vector)),
            _ => self.literals.borrow_mut().atom(datum).map_or(Shape::ANY, Shape::only),
        }
    }

    /// What an atom is wherever it stands. An analysis finds that out itself, so no fact repeats it.
    fn evident(&self, atom: Atom) -> Shape {
        match atom {
            Atom::Const(constant) => {
                self.constants[constant].get_or_init(|| self.by_binder(atom)).clone()
            }
            Atom::Var(var) => self.variables[var].get_or_init(|| self.by_binder(atom)).clone(),
            Atom::Lambda(_) => self.by_binder(atom),
        }
    }

    fn by_binder(&self, atom: Atom) -> Shape {
        let made_by = |var: VarId| {
            self.primitive(self.binder[var].filter(|_| !self.program.vars[var].assigned)?)
        };
        match (atom, self.constant(atom)) {
            (_, Some(datum)) => self.datum(datum),
            (Atom::Var(var), _) if self.outline.usage[var].known.is_none() => {
                match made_by(var).map(|p| (p.signature.transfer, p.record)) {
                    Some((Transfer::Scalar(kinds), _)) => Shape::of(kinds),
                    Some((Transfer::Make(kind), record)) => Shape::only(class(kind, record)),
                    Some((Transfer::Vector | Transfer::MakeVector { .. }, _)) => {
                        Shape::only(Val::top(Kind::Vector))
                    }
                    _ => Shape::ANY,
                }
            }
            _ => Shape::only(Val::top(Kind::Procedure)),
        }
    }

    fn shape(&self, facts: &Facts, atom: Atom) -> Shape {
        let evident = self.evident(atom);
        if let Atom::Var(var) = atom { evident.and(&facts.shape(var)) } else { evident }
    }

    fn assume(&self, facts: Facts, atom: Atom, shape: &Shape) -> Option<Facts> {
        if shape.is_any() {
            return Some(facts);
        }
        let evident = self.evident(atom);
        match (atom, evident.and(shape)) {
            (_, both) if both.is_none() => None,
            (Atom::Var(var), both) if both != evident => facts.assume(var, &both),
            _ => Some(facts),
        }
    }

    /// The facts for each truth of an atom.
    fn by_truth(&self, facts: &Facts, atom: Atom) -> [Option<Facts>; 2] {
        [false, true].map(|truth| self.assume(facts.clone(), atom, &Shape::of_truth(truth)))
    }

    /// Says that `var` now has the value of an atom.
    fn equate(&self, facts: Facts, var: VarId, atom: Atom) -> Option<Facts> {
        let by_truth = self.by_truth(&facts, atom);
        let facts = facts.mean(var, by_truth)?;
        Some(match atom {
            Atom::Var(root) => facts.link(var, Path { root, fields: SmallVec::new() }),
            _ => facts,
        })
    }

    /// Where `e` goes with no call and no test, and what holds there.
    pub fn steps(&self, e: ExpId, facts: &Facts) -> SmallVec<[(ExpId, Facts); 2]> {
        let facts = facts.clone();
        let (next, after) = match *self.exp(e) {
            Exp::Let { call, .. } => return smallvec![(call, facts)],
            Exp::Capture { resume, body, .. } => {
                return smallvec![
                    (resume, self.forget(facts.clone(), self.disturbance.ever)),
                    (body, facts)
                ];
            }
            Exp::Fix { body, .. } | Exp::Declare { body, .. } => (body, Some(facts)),
            Exp::Bind { var, value: value @ Atom::Var(_), body } => {
                (body, self.equate(facts, var, value))
            }
            Exp::Bind { body, .. } => (body, Some(facts)),
            Exp::Set { var, value, body } => {
                let kinds = Shape::of(self.shape(&facts, value).kinds());
                (body, facts.keep(|other| other != var).assume(var, &kinds))
            }
            Exp::Prim { body, .. } => {
                (body, self.primitive(e).and_then(|p| self.complete(e, &p, facts)))
            }
            Exp::Call { .. } | Exp::Return(_) | Exp::If { .. } => return SmallVec::new(),
        };
        after.map(|after| (next, self.towards(after, next))).into_iter().collect()
    }

    fn complete(&self, e: ExpId, p: &Primitive<'p>, mut facts: Facts) -> Option<Facts> {
        if p.operands.spread.is_none() && !p.signature.accepts_count(p.count()) {
            return None;
        }
        let own = |kinds: Kinds| match p.record {
            Some(_) if kinds != Kinds::ANY => Shape::only(class(Kind::Record, p.record)),
            _ => Shape::of(kinds),
        };
        for (index, &atom) in p.operands.args.iter().enumerate() {
            facts = self.assume(facts, atom, &own(p.signature.operand(index)))?;
        }
        let facts = self.forget(facts, self.disturbance.by_primitive(e));
        let by_truth = match (p.signature.transfer, &*p.operands.args) {
            (Transfer::Scalar(Kinds::NONE), _) => return None,
            (Transfer::Get(kind, index), &[Atom::Var(root), ref rest @ ..]) => {
                let index = if kind == Kind::Vector {
                    rest.first().and_then(|&it| self.index(it))
                } else {
                    Some(index)
                };
                let Some(index) = index else { return Some(facts) };
                let fields = smallvec![Field { of: class(kind, p.record), index }];
                return Some(facts.link(p.var, Path { root, fields }));
            }
            (Transfer::Is { may, must }, &[atom]) => [own(must).complement(), own(may)]
                .map(|shape| self.assume(facts.clone(), atom, &shape)),
            (Transfer::Same(sameness), &[a, b]) => self.compare(&facts, sameness, a, b),
            _ => return Some(facts),
        };
        facts.mean(p.var, by_truth)
    }

    /// The facts if two atoms differ, and if they are the same.
    fn compare(&self, facts: &Facts, sameness: Sameness, a: Atom, b: Atom) -> [Option<Facts>; 2] {
        let [of_a, of_b] = [a, b].map(|atom| self.shape(facts, atom).truncated(0));
        let both = |for_a: &Shape, for_b: &Shape| {
            self.assume(self.assume(facts.clone(), a, for_a)?, b, for_b)
        };
        [both(&self.all_but(&of_b, sameness), &self.all_but(&of_a, sameness)), both(&of_b, &of_a)]
    }

    /// What a value can be if it differs from one of this shape.
    fn all_but(&self, shape: &Shape, sameness: Sameness) -> Shape {
        let is_one_value = match (shape.open(), shape.listed()) {
            (Kinds::NONE, &[val]) => match self.literals.borrow().get(val).map(|datum| &datum.form)
            {
                Some(Form::Number(number)) => {
                    sameness != Sameness::Eq || matches!(number, Number::Fixnum(_))
                }
                literal => literal.is_some(),
            },
            (kinds, []) => {
                [Kind::False, Kind::True, Kind::Null].iter().any(|&it| kinds == Kinds::of(&[it]))
            }
            _ => false,
        };
        if is_one_value { shape.complement() } else { Shape::ANY }
    }

    pub fn branch(&self, facts: &Facts, test: Atom, truth: bool, arm: ExpId) -> Option<Facts> {
        Some(self.towards(self.assume(facts.clone(), test, &Shape::of_truth(truth))?, arm))
    }

    /// What holds in the body of a closure that is made with these facts, whenever it runs.
    pub fn inside(&self, facts: &Facts, body: ExpId) -> Facts {
        let is_free = |var: VarId| {
            self.outline.usage[var].captured && self.needed[var] >= self.position[body]
        };
        self.forget(facts.clone().keep(is_free), self.disturbance.ever)
    }

    /// The facts, with [`RESULT`], after an atom or a call that has no [`callee`](Self::callee).
    pub fn result(&self, e: ExpId, facts: &Facts) -> Option<Facts> {
        match *self.exp(e) {
            Exp::Return(atom) => self.equate(facts.clone(), RESULT, atom),
            Exp::Call { f, .. } if self.clause(e).is_none() => {
                let facts =
                    self.assume(facts.clone(), f, &Shape::only(Val::top(Kind::Procedure)))?;
                Some(self.forget(facts, self.disturbance.across(e)))
            }
            _ => None,
        }
    }

    pub fn receive(&self, facts: &Facts, var: VarId, body: ExpId) -> Facts {
        self.towards(facts.clone().rename(RESULT, var), body)
    }

    /// What the callers of a body can use.
    pub fn summary(&self, facts: &Facts, body: ExpId) -> Facts {
        let is_parameter = |var: VarId| {
            self.binder[var].is_none()
                && !self.program.vars[var].assigned
                && self.outline.usage[var].owner == self.outline.owner[body]
        };
        facts.clone().keep(|var| var == RESULT || is_parameter(var))
    }

    /// Each parameter that the call `e` binds, and its operand.
    fn operands(&self, e: ExpId) -> impl Iterator<Item = (VarId, Atom)> + Clone + use<'p> {
        let args: &[Atom] =
            if let Exp::Call { operands, .. } = self.exp(e) { &operands.args } else { &[] };
        let params: &[VarId] = self.clause(e).map_or(&[], |clause| &clause.params);
        params.iter().copied().zip(args.iter().copied())
    }

    pub fn callee(&self, e: ExpId) -> Option<Point> {
        let (clause, lambda) = (self.clause(e)?, self.known_callee(e)?);
        let is_literal =
            |(param, atom): (VarId, Atom)| self.compared[param] && self.constant(atom).is_some();
        let is_apart = self.sizes[lambda] <= SMALL && self.operands(e).any(is_literal);
        Some(Point { exp: clause.body, call: is_apart.then_some(e) })
    }

    pub fn literal_operands(&self, call: ExpId) -> Facts {
        let literals = self
            .operands(call)
            .filter_map(|(param, atom)| Some((param, self.datum(self.constant(atom)?))));
        literals.fold(Facts::default(), |facts, (param, shape)| {
            facts.assume(param, &shape).unwrap_or_default()
        })
    }

    /// The facts, with [`RESULT`], after the call `e` of a procedure that has `proved` these.
    pub fn returned(&self, e: ExpId, facts: &Facts, proved: &Facts) -> Option<Facts> {
        let changes = self.disturbance.across(e);
        // An operand that was assigned meanwhile is no longer what the parameter was.
        let operand = |param: VarId| {
            let (_, atom) = self.operands(e).find(|&(other, _)| other == param)?;
            (!matches!(atom, Atom::Var(var) if changes.meets(self.disturbance.variable(var))))
                .then_some(atom)
        };
        let learn = |facts: Facts, shapes: &Shapes| {
            let mut known =
                shapes.iter().filter_map(|(param, shape)| Some((operand(*param)?, shape)));
            known.try_fold(facts, |facts, (atom, shape)| self.assume(facts, atom, shape))
        };
        let mut facts = learn(self.forget(facts.clone(), changes), proved.shapes())?;
        if let Some(by_truth) = self.membership(e, &facts) {
            facts = facts.mean(RESULT, by_truth)?;
        } else if let Some(meaning) = proved.meaning(RESULT) {
            let by_truth = meaning.each_ref().map(|shapes| learn(facts.clone(), shapes.as_ref()?));
            facts = facts.mean(RESULT, by_truth)?;
        }
        Some(match proved.path(RESULT).map(|path| (operand(path.root), path)) {
            Some((Some(Atom::Var(root)), path)) => {
                facts.link(RESULT, Path { root, ..path.clone() })
            }
            _ => facts,
        })
    }

    /// The facts for each truth of `(memq x '(a b))` or its kin, if nothing can have changed the list.
    fn membership(&self, e: ExpId, facts: &Facts) -> Option<[Option<Facts>; 2]> {
        let lambda = &self.program.lambdas[self.known_callee(e)?];
        let name = lambda.name.filter(|_| lambda.kind == LambdaKind::Builtin)?;
        let sameness = match self.program.names.resolve(&name) {
            "memq" => Sameness::Eq,
            "memv" | "member" => Sameness::Eqv,
            _ => return None,
        };
        let Exp::Call { operands, .. } = self.exp(e) else { return None };
        let &[item, list] = &*operands.args else { return None };
        let Form::List(members, None) = &self.constant(list)?.form else { return None };
        let of_pair = |index: u32| Changes::field(Field { of: Val::top(Kind::Pair), index });
        let is_private = matches!(list, Atom::Const(_)) && self.is_only_tested(e);
        if !is_private && self.disturbance.ever.meets(of_pair(0).or(of_pair(1))) {
            return None;
        }
        let (mut none, mut any) = (Shape::ANY, Shape::NONE);
        for shape in members.iter().map(|member| self.datum(member)) {
            (none, any) = (none.and(&self.all_but(&shape, sameness)), any.or(&shape));
        }
        Some([none, any].map(|shape| self.assume(facts.clone(), item, &shape)))
    }

    /// Whether the value of `e` goes to an `if` and nowhere else.
    fn is_only_tested(&self, e: ExpId) -> bool {
        let Exp::Let { var, body, .. } = *self.exp(self.receiver[e]) else { return false };
        let is_test = matches!(*self.exp(body), Exp::If { test, .. } if test == Atom::Var(var));
        self.target[e] == Target::Let && self.uses[var].len() == 1 && is_test
    }
}

impl<'p> Deref for Prover<'_, 'p> {
    type Target = Layout<'p>;

    fn deref(&self) -> &Layout<'p> {
        self.disturbance
    }
}
