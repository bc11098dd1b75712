//! A key for each part of a program, which edits elsewhere leave as it is.
//!
//! A procedure is known by its name, and a step by what it does to which variables. A variable has the
//! key of the step that binds it, so all that is computed from a changed value is new too.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::Each;
use crate::ids::{Id, IdVec};
use crate::program::{Atom, ConstId, Exp, ExpId, LambdaId, Name, Op, Program, VarId};
use crate::source::{FileId, Span};

/// Keeps what it is given. A hash table's own hash is too weak to stand for the thing.
#[derive(Default, PartialEq)]
pub struct Bytes(Vec<u8>);

impl Bytes {
    /// Stands for all that it was given, which it forgets.
    pub fn take_digest(&mut self) -> u64 {
        let digest = self.finish();
        self.0.clear();
        digest
    }
}

impl Hasher for Bytes {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_64(&self.0)
    }
}

/// A part that has yet to be met has this.
const NO_KEY: u64 = 0;

struct Walk<'p> {
    program: &'p Program,
    keys: Each<Vec<u64>>,
    texts: IdVec<ConstId, u64>,
    files: IdVec<FileId, u64>,
    /// How many parts have been alike so far.
    alike: FxHashMap<u64, u32>,
    bytes: Bytes,
    /// Expressions, each with the key of the procedure around it.
    pending: Vec<(ExpId, u64)>,
}

pub(super) fn of(program: &Program) -> Each<Vec<u64>> {
    let mut walk = Walk {
        program,
        keys: Each {
            exps: vec![NO_KEY; program.exps.len()],
            vars: vec![NO_KEY; program.vars.len()],
            lambdas: vec![NO_KEY; program.lambdas.len()],
            constants: vec![NO_KEY; program.constants.len()],
            records: Vec::new(),
        },
        texts: program.constants.iter().map(|_| NO_KEY).collect(),
        files: program.sources.files.iter().map(|it| xxh3_64(it.1.name.as_bytes())).collect(),
        alike: FxHashMap::with_capacity_and_hasher(program.exps.len(), Default::default()),
        bytes: Bytes::default(),
        pending: vec![(program.root, NO_KEY)],
    };
    for (_, record) in program.records.iter() {
        let fields = Vec::from_iter(record.fields.iter().map(|&it| walk.text(it)));
        let key = walk.distinct((walk.text(record.name), fields, record.builtin));
        walk.keys.records.push(key);
    }
    while let Some((e, owner)) = walk.pending.pop() {
        walk.expression(e, owner);
    }
    // The expander leaves constants that nothing uses.
    let unused = walk.keys.constants.iter_mut().filter(|it| **it == NO_KEY);
    unused.zip(1..).for_each(|(key, number)| *key = number);
    walk.keys
}

impl<'p> Walk<'p> {
    fn text(&self, name: Name) -> &'p str {
        self.program.names.resolve(&name)
    }

    fn key(&mut self, parts: impl Hash) -> u64 {
        parts.hash(&mut self.bytes);
        self.bytes.take_digest()
    }

    /// Parts that are alike are told apart by their order.
    fn distinct(&mut self, parts: impl Hash) -> u64 {
        let key = self.key(parts);
        let earlier = self.alike.entry(key).and_modify(|it| *it += 1).or_default();
        key.wrapping_add(u64::from(*earlier))
    }

    /// The top levels of all libraries are one body, so there the file stands in for the procedure.
    fn scope(&self, owner: u64, span: Span) -> u64 {
        if owner == NO_KEY { self.files[span.file] } else { owner }
    }

    fn spelling(&self, var: VarId) -> impl Hash + use<'p> {
        let var = &self.program.vars[var];
        (self.text(var.name), var.assigned, discriminant(&var.origin))
    }

    fn expression(&mut self, e: ExpId, owner: u64) {
        let node = &self.program.exps[e];
        let (exp, scope) = (&node.exp, self.scope(owner, node.span));
        // What a `let` waits for may be long, and its first step stands for it.
        let mut step = exp;
        while let Exp::Let { call, .. } = *step {
            step = &self.program.exps[call].exp;
        }
        let action = self.action(step, owner);
        let bound = exp.binds();
        let first = bound.first().filter(|_| !matches!(exp, Exp::Declare { .. }));
        let key =
            self.distinct((scope, discriminant(exp), action, first.map(|&it| self.spelling(it))));
        self.keys.exps[e.index()] = key;
        for (index, &var) in bound.iter().enumerate() {
            self.keys.vars[var.index()] = match exp {
                Exp::Fix { procedures, .. } => self.lambda(procedures[index].1, owner),
                Exp::Declare { .. } => self.distinct((owner, self.spelling(var))),
                _ => self.key((key, index)),
            };
        }
        for (index, atom) in exp.atoms().into_iter().enumerate() {
            if let Atom::Const(it) = atom
                && self.keys.constants[it.index()] == NO_KEY
            {
                self.keys.constants[it.index()] = self.key((key, index));
            }
        }
        self.pending.extend(exp.children().into_iter().rev().map(|it| (it, owner)));
    }

    /// What a step does, and to what.
    fn action(&mut self, exp: &Exp, owner: u64) -> u64 {
        let atoms: smallvec::SmallVec<[u64; 4]> =
            exp.atoms().into_iter().map(|it| self.atom(it, owner)).collect();
        let (records, mut detail, mut primitive) = (&self.keys.records, (0, 0), "");
        let operands = match *exp {
            Exp::Prim { op, ref operands, .. } => {
                match op {
                    Op::Primitive(id) => primitive = id.name(),
                    Op::MakeRecord(it) | Op::IsRecord(it) => detail = (records[it.index()], 0),
                    Op::GetField(it, at) | Op::SetField(it, at) => {
                        detail = (records[it.index()], at)
                    }
                }
                Some((Some(discriminant(&op)), operands.args.len()))
            }
            Exp::Call { ref operands, .. } => Some((None, operands.args.len())),
            Exp::Fix { ref procedures, .. } => {
                detail.0 = self.lambda(procedures[0].1, owner);
                None
            }
            _ => None,
        };
        self.key((discriminant(exp), primitive, detail, operands, &atoms[..]))
    }

    fn atom(&mut self, atom: Atom, owner: u64) -> u64 {
        match atom {
            Atom::Var(var) => self.keys.vars[var.index()],
            Atom::Lambda(lambda) => self.lambda(lambda, owner),
            Atom::Const(id) => {
                let datum = &self.program.constants[id];
                if self.texts[id] == NO_KEY {
                    self.texts[id] = self.key((discriminant(&datum.form), datum.to_string()));
                }
                // A pair or a vector that is used again is that very object.
                let object =
                    if datum.has_cells() { self.keys.constants[id.index()] } else { NO_KEY };
                self.texts[id] ^ object
            }
        }
    }

    fn lambda(&mut self, id: LambdaId, owner: u64) -> u64 {
        if self.keys.lambdas[id.index()] != NO_KEY {
            return self.keys.lambdas[id.index()];
        }
        let lambda = &self.program.lambdas[id];
        let params = lambda.clauses.iter().flat_map(|it| it.params.iter().chain(&it.rest));
        let names: Vec<&str> = match lambda.name {
            Some(name) => vec![self.text(name)],
            None => params.map(|&it| self.text(self.program.vars[it].name)).collect(),
        };
        let scope = self.scope(owner, lambda.span);
        let key = self.distinct((scope, discriminant(&lambda.kind), lambda.name.is_some(), names));
        self.keys.lambdas[id.index()] = key;
        for clause in &lambda.clauses {
            for &var in clause.params.iter().chain(&clause.rest) {
                self.keys.vars[var.index()] = self.distinct((key, self.spelling(var)));
            }
            self.pending.push((clause.body, key));
        }
        key
    }
}
