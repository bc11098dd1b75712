//! What is known of the variables at one point: the lattice of `narrow`. Less is higher.

use std::rc::Rc;

use ascent::Lattice;
use domain::{Field, Shape};
use smallvec::SmallVec;
use syntax::program::VarId;

/// Shapes are kept for this many variables. The oldest go first.
const MOST: usize = 16;

/// The shapes of some variables, sorted. Any other variable can be anything.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shapes(Option<Rc<Sorted>>);

type Sorted = SmallVec<[(VarId, Shape); 4]>;

impl Shapes {
    pub fn iter(&self) -> impl Iterator<Item = &(VarId, Shape)> {
        self.0.as_deref().map_or(&[][..], SmallVec::as_slice).iter()
    }

    fn get(&self, var: VarId) -> Shape {
        self.iter().find(|(other, _)| *other == var).map_or(Shape::ANY, |(_, shape)| shape.clone())
    }

    fn set(&mut self, var: VarId, shape: Shape) {
        let shapes = Rc::make_mut(self.0.get_or_insert_default());
        match shapes.binary_search_by_key(&var, |&(var, _)| var) {
            Ok(at) => shapes[at].1 = shape,
            Err(at) => shapes.insert(at, (var, shape)),
        }
        if shapes.len() > MOST {
            shapes.remove(0);
        }
    }

    /// Most edits change nothing, and then the shapes stay shared.
    fn edit(&mut self, edit: &impl Fn(VarId, &Shape) -> Shape) {
        let (mut edited, mut differs) = (SmallVec::new(), false);
        for (var, shape) in self.iter() {
            let after = edit(*var, shape);
            differs |= after != *shape || after.is_any();
            if !after.is_any() {
                edited.push((*var, after));
            }
        }
        if differs {
            self.0 = (!edited.is_empty()).then(|| Rc::new(edited));
        }
    }

    fn or(mut self, other: &Shapes) -> Shapes {
        if self != *other {
            self.edit(&|var, shape| shape.or(&other.get(var)));
        }
        self
    }
}

/// A variable, or a field of a field of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    pub root: VarId,
    pub fields: SmallVec<[Field; 3]>,
}

/// What holds if a variable is false, and if it is not. `None` if it cannot be.
pub type Meaning = [Option<Shapes>; 2];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
struct Known {
    shapes: Shapes,
    /// Variables that are what a path has now.
    paths: SmallVec<[(VarId, Path); 1]>,
    meanings: Vec<(VarId, Meaning)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Facts(Rc<Known>);

impl Facts {
    fn known(&mut self) -> &mut Known {
        Rc::make_mut(&mut self.0)
    }

    pub fn shapes(&self) -> &Shapes {
        &self.0.shapes
    }

    pub fn path(&self, var: VarId) -> Option<&Path> {
        self.0.paths.iter().find(|(other, _)| *other == var).map(|(_, path)| path)
    }

    pub fn meaning(&self, var: VarId) -> Option<&Meaning> {
        self.0.meanings.iter().find(|(other, _)| *other == var).map(|(_, meaning)| meaning)
    }

    pub fn shape(&self, var: VarId) -> Shape {
        let own = self.0.shapes.get(var);
        let Some(path) = self.path(var) else { return own };
        own.and(&path.fields.iter().fold(self.shape(path.root), |shape, &field| shape.field(field)))
    }

    /// These facts, and that `var` has this shape. `None` if it cannot.
    pub fn assume(mut self, var: VarId, shape: &Shape) -> Option<Facts> {
        let before = self.shape(var);
        let after = before.and(shape);
        if after.is_none() {
            return None;
        }
        if after == before {
            return Some(self);
        }
        self.known().shapes.set(var, after.clone());
        if let Some(Path { root, fields }) = self.path(var).cloned() {
            let whole =
                fields.iter().rfold(after.clone(), |inner, &field| Shape::holding(field, &inner));
            self = self.assume(root, &whole)?;
        }
        let truth =
            [false, true].into_iter().find(|&it| after.and(&Shape::of_truth(!it)).is_none());
        match (truth, self.0.meanings.iter().position(|(other, _)| *other == var)) {
            (Some(truth), Some(at)) => {
                let (_, meaning) = self.known().meanings.remove(at);
                self.assume_all(meaning[usize::from(truth)].as_ref()?)
            }
            _ => Some(self),
        }
    }

    fn assume_all(self, shapes: &Shapes) -> Option<Facts> {
        shapes.iter().try_fold(self, |facts, (var, shape)| facts.assume(*var, shape))
    }

    /// Says that `var`, which was just bound, is what `path` has.
    pub fn link(mut self, var: VarId, path: Path) -> Facts {
        let shape =
            path.fields.iter().fold(self.shape(path.root), |shape, &field| shape.field(field));
        if !shape.is_any() {
            self.known().shapes.set(var, shape);
        }
        if self.0.paths.len() >= MOST {
            self.known().paths.remove(0);
        }
        self.known().paths.push((var, path));
        self
    }

    /// Says what holds if `var`, which was just bound, is false and if it is not.
    pub fn mean(mut self, var: VarId, by_truth: [Option<Facts>; 2]) -> Option<Facts> {
        let meaning = by_truth.map(|facts| facts.map(|facts| facts.0.shapes.clone()));
        if meaning.iter().all(Option::is_none) {
            return None;
        }
        if meaning.iter().any(|shapes| shapes.as_ref() != Some(&self.0.shapes)) {
            if self.0.meanings.len() >= MOST {
                self.known().meanings.remove(0);
            }
            self.known().meanings.push((var, meaning));
        }
        Some(self)
    }

    /// Gives what is said of `from` to `to`, but for its own shape, which an analysis finds anyway.
    pub fn rename(mut self, from: VarId, to: VarId) -> Facts {
        let known = self.known();
        let linked = known
            .paths
            .iter_mut()
            .map(|it| &mut it.0)
            .chain(known.meanings.iter_mut().map(|it| &mut it.0));
        linked.filter(|var| **var == from).for_each(|var| *var = to);
        self.keep(|var| var != from)
    }

    fn mentions(&self, is: impl Fn(VarId) -> bool) -> bool {
        let Known { shapes, paths, meanings } = &*self.0;
        let in_shapes = |shapes: &Shapes| shapes.iter().any(|&(var, _)| is(var));
        in_shapes(shapes)
            || paths.iter().any(|(var, path)| is(*var) || is(path.root))
            || meanings.iter().any(|(var, it)| is(*var) || it.iter().flatten().any(in_shapes))
    }

    fn edit_shapes(&mut self, edit: impl Fn(VarId, &Shape) -> Shape) {
        let Known { shapes, meanings, .. } = self.known();
        shapes.edit(&edit);
        for (_, meaning) in meanings {
            meaning.iter_mut().flatten().for_each(|shapes| shapes.edit(&edit));
        }
    }

    /// Only what is said of the variables that are `kept`. A path through another goes on to its root.
    pub fn keep(mut self, kept: impl Fn(VarId) -> bool) -> Facts {
        if !self.mentions(|var| !kept(var)) {
            return self;
        }
        let through = |(var, path): &(VarId, Path)| {
            let mut path = kept(*var).then(|| path.clone())?;
            while !kept(path.root) {
                let inner = self.path(path.root)?;
                path.fields.insert_from_slice(0, &inner.fields);
                path.root = inner.root;
            }
            (path.fields.len() <= Shape::DEEPEST).then_some((*var, path))
        };
        let paths = self.0.paths.iter().filter_map(through).collect();
        self.known().paths = paths;
        self.known().meanings.retain(|&(var, _)| kept(var));
        self.edit_shapes(|var, shape| if kept(var) { shape.clone() } else { Shape::ANY });
        self
    }

    /// Without what depends on the fields that may have `changed`.
    pub fn forget(mut self, changed: impl Fn(Field) -> bool) -> Facts {
        let Known { shapes, paths, meanings } = &*self.0;
        if paths.is_empty()
            && meanings.is_empty()
            && shapes.iter().all(|(_, it)| it.fields().is_empty())
        {
            return self;
        }
        self.known().paths.retain(|(_, path)| !path.fields.iter().any(|&field| changed(field)));
        self.edit_shapes(|_, shape| shape.forget(&changed));
        self
    }

    /// What holds for each truth of `var`, as far as this records it.
    fn given(&self, var: VarId) -> Meaning {
        let possible = |truth: bool| !self.0.shapes.get(var).and(&Shape::of_truth(truth)).is_none();
        let plain = || [false, true].map(|truth| possible(truth).then(|| self.0.shapes.clone()));
        self.meaning(var).cloned().unwrap_or_else(plain)
    }
}

impl PartialOrd for Facts {
    fn partial_cmp(&self, other: &Facts) -> Option<std::cmp::Ordering> {
        let below = |a: &Facts, b: &Facts| !b.clone().join_mut(a.clone());
        domain::order(below(self, other), below(other, self))
    }
}

impl Lattice for Facts {
    fn join_mut(&mut self, other: Facts) -> bool {
        if *self == other {
            return false;
        }
        let theirs = other.0.meanings.iter().filter(|(var, _)| self.meaning(*var).is_none());
        let meaning = |&(var, _): &(VarId, Meaning)| {
            let (mut ours, theirs) = (self.given(var), other.given(var));
            for (ours, theirs) in ours.iter_mut().zip(theirs) {
                *ours = match (ours.take(), theirs) {
                    (Some(ours), Some(theirs)) => Some(ours.or(&theirs)),
                    (ours, theirs) => ours.or(theirs),
                };
            }
            (var, ours)
        };
        let joined = Known {
            shapes: self.0.shapes.clone().or(&other.0.shapes),
            paths: self
                .0
                .paths
                .iter()
                .filter(|link| other.0.paths.contains(link))
                .cloned()
                .collect(),
            meanings: self.0.meanings.iter().chain(theirs).map(meaning).collect(),
        };
        let grew = joined != *self.0;
        if grew {
            self.0 = Rc::new(joined);
        }
        grew
    }

    fn meet_mut(&mut self, _: Facts) -> bool {
        unreachable!("rules only join")
    }
}
