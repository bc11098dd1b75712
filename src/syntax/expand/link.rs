//! Built-in names. Calls of primitives are open-coded, and the rest is linked when referred to.

use std::collections::VecDeque;
use std::rc::Rc;

use number::Number;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use super::body::{Pending, Target};
use super::dormant::Dormant;
use super::keyword::Keyword;
use super::meaning::{Binding, Env, Ident, TopId};
use super::{Expander, Result};
use crate::datum::Form;
use crate::prelude::{NOWHERE, Prelude};
use crate::program::{LambdaKind, Landmarks, Name, Op, Operator, Origin, RecordId, VarId};
use crate::source::Span;
use crate::term::{Callee, Case, Entry, Formals, Item, Procedure, Shape, TermId};

/// A variadic primitive used as a value has a clause for each count of operands up to this.
const EXACT_OPERANDS: usize = 3;

/// A program of more terms than this can have millions of pairs of a call and a callee.
const LARGE: usize = 5_000;

/// The primitives that a built-in applies, innermost first.
type Ops = SmallVec<[Op; 4]>;

/// What the top levels define, kept so that it can be expanded on demand.
#[derive(Default)]
pub struct Definitions {
    pub dormant: FxHashMap<(TopId, Name), Rc<Dormant>>,
    pub variables: FxHashMap<VarId, Pending>,
    /// The expressions and second definitions of each built-in top level.
    pub effects: FxHashMap<TopId, Vec<Pending>>,
    /// The operation and operand count of each record procedure of a built-in library. Its calls
    /// there are open-coded, or one user's call would merge all the records that it looks into.
    /// So are those of the prelude's constructors, so that a handler makes its errors itself.
    pub operations: FxHashMap<VarId, (Op, usize)>,
    /// What the definitions of a record type with one uid share, if their fields agree.
    pub shared_types: FxHashMap<(Name, Vec<Name>), RecordId>,
    pub shared_variables: FxHashMap<Name, VarId>,
}

#[derive(Default)]
pub struct Linker {
    /// The built-in definition being expanded.
    pub definition: Option<Name>,
    /// The variables that are referred to, and those of them that have yet to be expanded.
    seen: FxHashSet<VarId>,
    pub wanted: VecDeque<VarId>,
    /// Some code makes a value of unknown code.
    pub is_open: bool,
    /// All is linked, and such code is part of it.
    pub has_unknown_code: bool,
    /// It is to be linked as if some did.
    pub stays_open: bool,
    pub is_open_by_request: bool,
    /// What has been expanded, and the top levels whose effects are among that.
    linked: Vec<Linked>,
    started: FxHashSet<TopId>,
    lender: Option<Pending>,
    is_large: Option<bool>,
}

struct Linked {
    /// The prelude's definitions need no order. A library's keep theirs.
    order: Option<(u32, usize)>,
    item: Item,
    /// Only the reserve needed it, so it did not count if it opens the program.
    is_in_reserve: bool,
}

impl Linker {
    /// Whether these `uses`, or other built-in code, have come to need what only the reserve did.
    pub fn draws_on_reserve(&self, uses: &[VarId]) -> bool {
        let (reserve, others): (Vec<_>, Vec<_>) =
            self.linked.iter().partition(|it| it.is_in_reserve);
        let reserve: FxHashSet<VarId> = reserve.iter().filter_map(|it| it.item.var).collect();
        let mut all = others.iter().flat_map(|it| &it.item.uses).chain(uses);
        !self.has_unknown_code && all.any(|it| reserve.contains(it))
    }
}

/// The `a`s and `d`s of `cadr` and its kin.
fn path(name: &str) -> Option<&str> {
    let path = name.strip_prefix('c')?.strip_suffix('r')?;
    ((2..=4).contains(&path.len()) && path.chars().all(|c| c == 'a' || c == 'd')).then_some(path)
}

/// Every built-in variable and keyword, those that start with `%` included.
pub fn builtin_names(prelude: &Prelude) -> Vec<String> {
    let letter = |bits: u32, i: u32| if bits >> i & 1 == 0 { 'a' } else { 'd' };
    let paths = (2..=4).flat_map(|length| {
        (0..1 << length).map(move |bits| (0..length).map(|i| letter(bits, i)).collect::<String>())
    });
    let listed = prelude.names().chain(Keyword::NAMES.iter().copied()).map(String::from);
    listed.chain(paths.map(|path| format!("c{path}r"))).collect()
}

impl Expander {
    /// What `name` means in the prelude.
    pub(super) fn builtin_binding(&self, name: Name, by_user: bool) -> Binding {
        let (text, prelude) = (self.text(name), self.files.prelude);
        match Keyword::named(text) {
            Some(keyword) => Binding::Keyword(keyword),
            None if self.open_coding(name).is_some() => Binding::Builtin { name, by_user },
            None if prelude.defines_macro(text) => Binding::Dormant(TopId::PRELUDE, name),
            None if prelude.definition(text).is_some() => Binding::Builtin { name, by_user },
            None => Binding::Unbound(name),
        }
    }

    /// What a built-in was defined as, whatever an import calls it.
    pub(super) fn builtin_name(&self, binding: Binding) -> Option<&str> {
        match binding {
            Binding::Builtin { name, .. } | Binding::Doubtful(name) | Binding::Dormant(_, name) => {
                Some(self.text(name))
            }
            Binding::Var(var, _) if self.core.vars[var].origin == Origin::Library => {
                Some(self.text(self.core.vars[var].name))
            }
            _ => None,
        }
    }

    /// The primitives that a call of the built-in `name` is replaced by.
    pub(super) fn open_coding(&self, name: Name) -> Option<Ops> {
        let text = self.text(name);
        let step = |letter| self.primitive(if letter == 'a' { "car" } else { "cdr" });
        match path(text) {
            Some(path) => Some(path.chars().rev().map(step).collect()),
            None => Some(smallvec![Op::Primitive(self.files.prelude.primitive(text)?)]),
        }
    }

    pub(super) fn open_coded(
        &mut self,
        ops: &[Op],
        mut args: Vec<TermId>,
        written: Option<Operator>,
        span: Span,
    ) -> TermId {
        if let (Some(Operator::Builtin(name)), 2..) = (written, ops.len()) {
            self.intent.written.paths.insert(name, ops.len());
        }
        for &op in ops {
            let is_unknown = |name| matches!(name, "%escape" | "%unbound" | "%unknown");
            self.linker.is_open |= matches!(op, Op::Primitive(it) if is_unknown(it.name()));
            let shape = Shape::Apply { callee: Callee::Op(op), args, spread: false, written };
            args = vec![self.core.push(shape, span)];
        }
        args[0]
    }

    /// A reference to the built-in variable `name`, whatever the user has defined.
    pub(super) fn builtin(&mut self, name: Name, span: Span) -> Result<TermId> {
        let binding = self.wake(TopId::PRELUDE, name)?;
        self.value_of(binding, span)
    }

    pub(super) fn call_builtin(
        &mut self,
        name: &str,
        args: Vec<TermId>,
        span: Span,
    ) -> Result<TermId> {
        let name = self.intern(name);
        let f = self.builtin(name, span)?;
        Ok(self.call(f, args, span))
    }

    /// Notes a use of `var`, so that a built-in one is linked.
    pub(super) fn refer(&mut self, var: VarId, depth: usize) {
        let is_wanted = match self.stage.boundary {
            Some(_) => depth == 0,
            None => self.core.vars[var].origin == Origin::Library,
        };
        if depth > 0 || !self.is_expanding() {
            self.scopes.note_use(var, depth);
        }
        if is_wanted && self.linker.seen.insert(var) {
            self.linker.wanted.push_back(var);
        }
    }

    /// The λ-term that stands for an open-coded built-in where it is not called directly.
    pub(super) fn primitive_as_value(&mut self, name: Name) -> Result<TermId> {
        let ops = self.open_coding(name).unwrap_or_default();
        let Op::Primitive(first) = ops[0] else { unreachable!("only primitives are open-coded") };
        let signature = first.signature();
        let fewest = signature.required.len();
        let listed = fewest + signature.optional.len();
        let most = if signature.rest.is_some() { listed.max(EXACT_OPERANDS) } else { listed };

        let mut cases = Vec::new();
        if self.text(name) == "list" {
            let rest = self.temporary(NOWHERE);
            let formals = Formals { params: Vec::new(), rest: Some(rest) };
            cases.push(Case { formals, body: self.var(rest, NOWHERE) });
        } else {
            for count in fewest..=most {
                let params = self.temporaries(count, NOWHERE);
                let args = self.vars(&params, NOWHERE);
                let body = self.open_coded(&ops, args, None, NOWHERE);
                cases.push(Case { formals: Formals { params, rest: None }, body });
            }
            if signature.rest.is_some() {
                cases.push(self.spreading_case(ops[0], most)?);
            }
        }
        let shown = self.text(name).trim_start_matches('%').to_owned();
        let procedure =
            Procedure { cases, name: Some(self.intern(&shown)), kind: LambdaKind::Builtin };
        Ok(self.core.push(Shape::Lambda(procedure), NOWHERE))
    }

    /// The clause for more than `count` operands.
    fn spreading_case(&mut self, op: Op, count: usize) -> Result<Case> {
        let params = self.temporaries(count, NOWHERE);
        let (rest, vector) = (self.temporary(NOWHERE), self.temporary(NOWHERE));
        let list = self.var(rest, NOWHERE);
        let converted = self.call_builtin("list->vector", vec![list], NOWHERE)?;
        let elements = self.var(vector, NOWHERE);
        let zero = self.constant(Form::Number(Number::Fixnum(0)), NOWHERE);
        let mut args = self.vars(&params, NOWHERE);
        args.extend([elements, self.prim("vector-ref", vec![elements, zero], NOWHERE)]);
        let shape = Shape::Apply { callee: Callee::Op(op), args, spread: true, written: None };
        let applied = self.core.push(shape, NOWHERE);
        let body = self.let_one(vector, converted, applied, NOWHERE);
        Ok(Case { formals: Formals { params, rest: Some(rest) }, body })
    }

    /// Puts every built-in definition that the program needs around its `body`.
    pub(super) fn link_around(&mut self, body: TermId) -> Result<Entry> {
        let is_large = *self.linker.is_large.get_or_insert(self.core.terms.len() > LARGE);
        let mut has_reserve = false;
        loop {
            while let Some(var) = self.linker.wanted.pop_front() {
                let pending = self.definitions.variables[&var].clone();
                // It asks whether the program is open, which only the rest can tell.
                if self.text(self.core.vars[var].name) == "%lend" {
                    self.linker.lender = Some(pending);
                    continue;
                }
                let top = pending.env.top;
                let is_first = self.linker.started.insert(top);
                let effects = self.definitions.effects.get(&top).filter(|_| is_first).cloned();
                for pending in effects.into_iter().flatten().chain([pending]) {
                    let order = (pending.time > 0).then_some((pending.time, pending.serial));
                    let item = self.builtin_item(pending)?;
                    self.linker.linked.push(Linked { order, item, is_in_reserve: has_reserve });
                }
            }
            let handles = self.linked("with-exception-handler").is_some();
            if self.linker.stays_open && !self.linker.is_open {
                (self.linker.is_open, self.linker.is_open_by_request) = (true, true);
            }
            // The model makes values of unknown code, but does not open a program by being there.
            let is_open = self.linker.is_open && !has_reserve;
            let on_failure = self.hook("%handler", handles || is_open)?;
            let any_handler = self.hook("%any-handler", handles)?;
            let on_unknown = self.hook("%unknown-call", is_open)?;
            has_reserve = is_large && !is_open && (has_reserve || self.linker.wanted.is_empty());
            let reserve = self.hook("%unknown-call", has_reserve)?;
            if self.linker.wanted.is_empty() {
                self.linker.has_unknown_code = is_open;
                let mut linked =
                    Vec::from_iter(self.linker.linked.iter().map(|it| (it.order, it.item.clone())));
                if let Some(pending) = self.linker.lender.clone() {
                    linked.push((None, self.builtin_item(pending)?));
                }
                self.linker.is_open = is_open;
                linked.sort_by_key(|&(order, _)| order);
                let mut items = linked.into_iter().map(|(_, item)| item).collect();
                self.move_inward(&mut items, body);
                return Ok(Entry {
                    root: self.with_items(items, body, NOWHERE),
                    on_failure,
                    on_unknown,
                    landmarks: Landmarks {
                        reserve,
                        unknown_code: self.linked("%unknown-code"),
                        any_handler,
                        handlers: self.linked("%handlers"),
                        handler: self.linked("%handler"),
                        winders: self.linked("%winders"),
                        port: self.linked("%port"),
                        irritants: self.linked("error-object-irritants"),
                        printer: self.linked("%uncaught"),
                    },
                });
            }
        }
    }

    pub(super) fn builtin_item(&mut self, pending: Pending) -> Result<Item> {
        let name = match pending.target {
            Target::Define(var) | Target::Redefine(var, _) => self.core.vars[var].name,
            Target::Nothing => self.intern("library"),
        };
        self.linker.definition = Some(name);
        self.item(pending)
    }

    /// The prelude's variable `name`, if anything refers to it so far.
    pub(super) fn linked(&mut self, name: &str) -> Option<VarId> {
        let ident = Ident::plain(self.intern(name));
        match self.scopes.lookup(ident, Env::at_top(TopId::PRELUDE)) {
            Ok(Binding::Var(var, _)) if self.linker.seen.contains(&var) => Some(var),
            _ => None,
        }
    }

    pub(super) fn hook(&mut self, name: &str, needed: bool) -> Result<Option<VarId>> {
        let name = self.intern(name);
        let Some(Binding::Var(var, _)) =
            needed.then(|| self.wake(TopId::PRELUDE, name)).transpose()?
        else {
            return Ok(None);
        };
        self.refer(var, 0);
        Ok(Some(var))
    }
}
