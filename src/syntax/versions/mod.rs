//! Ids that last from one version of a program to the next.
//!
//! Whatever has the key that something had in the last version takes its id. The rest get new ids, and
//! those that nothing takes are *retired* for good. A wrong match costs time and precision, but not
//! soundness: the engine compares the procedures themselves.

mod keys;
mod permute;
mod units;

use rustc_hash::FxHashMap;

pub use self::keys::Bytes;
pub use self::units::{Redone, spread};
use crate::ids::Id;
use crate::program::{ConstId, ExpId, LambdaId, Program};

/// Something for each of the tables of a program.
struct Each<T> {
    exps: T,
    vars: T,
    lambdas: T,
    constants: T,
    records: T,
}

impl<T> Each<T> {
    fn with<U, V>(&self, other: &Each<U>, mut f: impl FnMut(&T, &U) -> V) -> Each<V> {
        Each {
            exps: f(&self.exps, &other.exps),
            vars: f(&self.vars, &other.vars),
            lambdas: f(&self.lambdas, &other.lambdas),
            constants: f(&self.constants, &other.constants),
            records: f(&self.records, &other.records),
        }
    }

    fn map<V>(&self, mut f: impl FnMut(&T) -> V) -> Each<V> {
        self.with(self, |it, _| f(it))
    }
}

/// The ids of one table in one version.
struct Table {
    by_key: FxHashMap<u64, u32>,
    /// For each id in the program as it was loaded, its lasting one.
    lasting: Vec<Option<u32>>,
    /// The other way round. A retired id has none.
    loaded: Vec<Option<u32>>,
}

impl Table {
    /// `spare` ids are retired from the start.
    fn first(keys: &[u64], spare: usize) -> Table {
        let lasting = Vec::from_iter((0..keys.len() as u32).map(Some));
        let loaded = lasting.iter().copied().chain(vec![None; spare]).collect();
        Table { by_key: keys.iter().copied().zip(0..).collect(), lasting, loaded }
    }

    fn next(&self, keys: &[u64]) -> Table {
        let mut by_key = FxHashMap::with_capacity_and_hasher(keys.len(), Default::default());
        let (mut lasting, mut loaded) = (Vec::new(), vec![None; self.loaded.len()]);
        for (&key, id) in keys.iter().zip(0..) {
            let kept = self.by_key.get(&key).copied().filter(|&it| loaded[it as usize].is_none());
            let now = kept.unwrap_or(loaded.len() as u32);
            loaded.resize(loaded.len().max(now as usize + 1), None);
            loaded[now as usize] = Some(id);
            lasting.push(Some(now));
            by_key.insert(key, now);
        }
        Table { by_key, lasting, loaded }
    }

    fn is_retired(&self, id: impl Id) -> bool {
        self.loaded[id.index()].is_none()
    }
}

/// The lasting ids of one version.
pub struct Numbering {
    tables: Each<Table>,
    /// An expression that was retired from the start.
    pub nowhere: ExpId,
}

impl Numbering {
    /// A first version keeps the ids that it has.
    pub fn of(program: &Program) -> Numbering {
        let tables = keys::of(program).map(|keys| Table::first(keys, 1));
        Numbering { tables, nowhere: ExpId::new(program.exps.len()) }
    }

    pub fn next(&self, program: &Program) -> Numbering {
        Numbering {
            tables: self.tables.with(&keys::of(program), |it, keys| it.next(keys)),
            ..*self
        }
    }

    /// Calls `with` while `program`, which is this version, has its lasting ids. A retired id has
    /// built-in code that nothing leads to.
    pub fn lend<T>(&self, program: &mut Program, with: impl FnOnce(&Program) -> T) -> T {
        permute::apply(program, &self.tables, |it| (&it.lasting, it.loaded.len()));
        let result = with(program);
        permute::apply(program, &self.tables, |it| (&it.loaded, it.lasting.len()));
        result
    }

    /// Whether everything has the id that it was loaded with, and nothing has been retired since the first version.
    pub fn is_plain(&self) -> bool {
        let mut is_plain = true;
        self.tables.map(|it| {
            is_plain &= it.loaded.len() == it.lasting.len() + 1
                && it.lasting.iter().zip(0..).all(|(&it, id)| it == Some(id));
        });
        is_plain
    }

    pub fn has_retired(&self, e: ExpId) -> bool {
        self.tables.exps.is_retired(e)
    }

    pub fn has_retired_lambda(&self, lambda: LambdaId) -> bool {
        self.tables.lambdas.is_retired(lambda)
    }

    pub fn has_retired_constant(&self, constant: ConstId) -> bool {
        self.tables.constants.is_retired(constant)
    }
}
