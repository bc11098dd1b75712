//! The store: a slab of objects, and a mark-and-sweep collector over it.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::frame::SavedFrame;
use super::stamps::Births;
use super::{Failure, Fallible, Port, Ref, Value};
use number::Number;
use syntax::ids::IdVec;
use syntax::program::{ExpId, LambdaId, RecordId};

/// Bytes that may be allocated between two collections, however little is live.
const NURSERY: usize = 1 << 20;

#[derive(Debug)]
pub enum Object {
    Free,
    Pair([Value; 2]),
    Vector(Box<[Value]>),
    Record(RecordId, Box<[Value]>),
    /// The list of the values.
    Values(Value),
    Location(Value),
    /// The λ-term, and the bindings of its free variables.
    Closure(LambdaId, Box<[Value]>),
    /// The `Capture` that made it, and the top of its stack.
    Continuation(ExpId, Option<Ref>),
    Frame(Box<SavedFrame>),
    Number(Box<Number>),
    Port(Box<Port>),
    String {
        characters: Box<[char]>,
        mutable: bool,
    },
    Symbol(Rc<str>),
    Bytevector(Box<[u8]>),
}

impl Object {
    /// The values that it holds.
    #[inline]
    pub fn fields(&self) -> &[Value] {
        match self {
            Object::Pair(fields) => fields,
            Object::Vector(fields) | Object::Record(_, fields) | Object::Closure(_, fields) => {
                fields
            }
            Object::Values(field) | Object::Location(field) => std::slice::from_ref(field),
            Object::Frame(saved) => &saved.values,
            _ => &[],
        }
    }

    #[inline]
    pub fn fields_mut(&mut self) -> &mut [Value] {
        match self {
            Object::Pair(fields) => fields,
            Object::Vector(fields) | Object::Record(_, fields) | Object::Closure(_, fields) => {
                fields
            }
            Object::Values(field) | Object::Location(field) => std::slice::from_mut(field),
            _ => &mut [],
        }
    }

    /// The stack that it keeps alive.
    fn stack(&self) -> Option<Ref> {
        match self {
            Object::Continuation(_, top) => *top,
            Object::Frame(saved) => saved.below,
            _ => None,
        }
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<Object>()
            + match self {
                Object::Pair(_) => 0,
                Object::String { characters, .. } => size_of_val(&**characters),
                Object::Frame(saved) => size_of::<SavedFrame>() + size_of_val(&*saved.values),
                Object::Number(number) => size_of::<Number>() + number.bits() as usize / 8,
                Object::Port(port) => size_of::<Port>() + port.bytes(),
                Object::Symbol(name) => name.len(),
                Object::Bytevector(bytes) => bytes.len(),
                other => size_of_val(other.fields()),
            }
    }
}

/// Collection happens only between steps of the machine, so a primitive need not protect anything.
#[derive(Debug)]
pub struct Heap {
    objects: Vec<Object>,
    free: Vec<Ref>,
    /// Weak: a symbol that nothing refers to is dropped.
    symbols: FxHashMap<Rc<str>, Ref>,
    /// Bytes that may yet be allocated before a collection is due.
    allowance: isize,
    limit: usize,
    /// For each type of record, whether it is of the R6RS, and so has its descriptor first.
    pub(super) described: IdVec<RecordId, bool>,
    /// Kept only when the run is observed.
    pub(super) births: Option<Births>,
}

impl Heap {
    /// A heap in which no single object may take more than `limit` bytes.
    pub fn new(limit: usize) -> Self {
        Self {
            objects: Vec::new(),
            free: Vec::new(),
            symbols: FxHashMap::default(),
            allowance: NURSERY as isize,
            limit,
            described: IdVec::default(),
            births: None,
        }
    }

    #[inline]
    pub fn allocate(&mut self, object: Object) -> Ref {
        self.charge(object.bytes());
        let place = if let Some(place) = self.free.pop() {
            // The old object is `Free`, so there is nothing to drop.
            std::mem::forget(std::mem::replace(&mut self[place], object));
            place
        } else {
            self.objects.push(object);
            Ref(self.objects.len() as u32 - 1)
        };
        if let Some(births) = &mut self.births {
            births.record(place);
        }
        place
    }

    /// The most bytes that a run may use.
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// Flushes every port, and reports the first that fails.
    pub(super) fn flush_ports(&mut self) -> std::io::Result<()> {
        let flushed = self.objects.iter_mut().map(|object| match object {
            Object::Port(port) => port.flush(),
            _ => Ok(()),
        });
        flushed.reduce(Result::and).unwrap_or(Ok(()))
    }

    /// Counts memory that was taken outside the slab, so that it brings a collection nearer.
    #[inline]
    pub fn charge(&mut self, bytes: usize) {
        self.allowance -= bytes as isize;
    }

    /// Fails unless `count` items of type `T` fit in memory. Ask before building a large object.
    pub fn reserve<T>(&self, count: usize) -> Fallible<()> {
        match count.checked_mul(size_of::<T>()) {
            Some(bytes) if bytes <= self.limit => Ok(()),
            _ => Err(Failure::new(format!("not enough memory for {count} elements"), &[])),
        }
    }

    /// The symbol with this name.
    pub fn intern(&mut self, name: &str) -> Value {
        if let Some(&symbol) = self.symbols.get(name) {
            return Value::Symbol(symbol);
        }
        let name = Rc::<str>::from(name);
        let symbol = self.allocate(Object::Symbol(name.clone()));
        self.symbols.insert(name, symbol);
        Value::Symbol(symbol)
    }

    pub(super) fn is_interned(&self, symbol: Ref) -> bool {
        matches!(&self[symbol], Object::Symbol(name) if self.symbols.get(name) == Some(&symbol))
    }

    #[inline]
    pub fn collection_is_due(&self) -> bool {
        self.allowance < 0
    }

    /// Frees whatever `roots` do not reach, and returns the bytes still in use.
    pub fn collect(&mut self, roots: Vec<Ref>) -> usize {
        // Finding the roots is work too, so a deep stack makes collections rarer.
        let root_bytes = roots.len() * size_of::<Value>();
        let (marked, live) = self.mark(roots);
        self.sweep(&marked);
        let slab = self.objects.len() * size_of::<Object>();
        let allowance = (live + root_bytes).max(slab / 2).min(self.limit / 4);
        self.allowance = allowance.max(NURSERY) as isize;
        live
    }

    fn mark(&self, mut pending: Vec<Ref>) -> (Vec<bool>, usize) {
        let mut marked = vec![false; self.objects.len()];
        let mut live = 0;
        while let Some(next) = pending.pop() {
            if !std::mem::replace(&mut marked[next.index()], true) {
                let object = &self[next];
                live += object.bytes();
                pending.extend(object.stack());
                pending.extend(object.fields().iter().rev().filter_map(|field| field.reference()));
            }
        }
        (marked, live)
    }

    fn sweep(&mut self, marked: &[bool]) {
        self.symbols.retain(|_, symbol| marked[symbol.index()]);
        self.objects.truncate(marked.iter().rposition(|&mark| mark).map_or(0, |last| last + 1));
        self.free.clear();
        // Backwards, so that allocation fills the slab from its start.
        for (index, object) in self.objects.iter_mut().enumerate().rev() {
            if !marked[index] {
                *object = Object::Free;
                self.free.push(Ref(index as u32));
            }
        }
    }
}

impl Index<Ref> for Heap {
    type Output = Object;

    #[inline]
    fn index(&self, place: Ref) -> &Object {
        &self.objects[place.index()]
    }
}

impl IndexMut<Ref> for Heap {
    #[inline]
    fn index_mut(&mut self, place: Ref) -> &mut Object {
        &mut self.objects[place.index()]
    }
}
