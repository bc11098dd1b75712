//! Random programs in the paper's calculus.

use proptest::prelude::*;

/// A program is one line, so a column names an expression, a λ-term or a variable.
pub type Column = usize;

#[derive(Debug)]
pub enum Exp {
    Let { at: Column, var: Column, call: Box<Exp>, body: Box<Exp> },
    Call { at: Column, f: Atom, arg: Atom },
    Return { at: Column, atom: Atom },
}

#[derive(Debug)]
pub enum Atom {
    Var(Column),
    Lambda { at: Column, param: Column, body: Box<Exp> },
}

pub struct Program {
    pub text: String,
    pub root: Exp,
}

impl std::fmt::Debug for Program {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

/// Closed programs that define two procedures, then make a few calls that are not in tail position.
pub fn programs() -> impl Strategy<Value = Program> {
    prop::collection::vec(any::<u8>(), 96).prop_map(|choices| {
        let mut writer = Writer { choices, text: String::new(), scope: Vec::new() };
        let root = writer.definitions(2);
        Program { text: writer.text, root }
    })
}

/// Writes a program and builds its tree together. The choice 0 is always the simplest, so that
/// shrinking the choices shrinks the program.
struct Writer {
    choices: Vec<u8>,
    text: String,
    scope: Vec<Column>,
}

impl Writer {
    fn choose(&mut self, options: usize) -> usize {
        usize::from(self.choices.pop().unwrap_or(0)) * options / 256
    }

    /// Writes some text, and returns where it starts.
    fn write(&mut self, text: &str) -> Column {
        self.text.push_str(text);
        self.text.len() - text.len() + 1
    }

    fn binder(&mut self) -> Column {
        self.write(&format!("v{}", self.text.len() + 1))
    }

    fn with(&mut self, var: Column, body: impl FnOnce(&mut Self) -> Exp) -> Box<Exp> {
        self.write(") ");
        self.scope.push(var);
        let body = body(self);
        self.scope.pop();
        self.write(")");
        Box::new(body)
    }

    fn definitions(&mut self, count: usize) -> Exp {
        if count == 0 {
            let lets = 2 + self.choose(3);
            return self.exp(lets, 2);
        }
        let at = self.write("(");
        let f = self.lambda(|writer| writer.definitions(count - 1));
        self.write(" ");
        let arg = self.lambda(|writer| writer.body(1));
        self.write(")");
        Exp::Call { at, f, arg }
    }

    fn body(&mut self, depth: usize) -> Exp {
        let lets = if depth == 0 { 0 } else { self.choose(5) / 2 };
        self.exp(lets, depth)
    }

    fn exp(&mut self, lets: usize, depth: usize) -> Exp {
        if lets > 0 {
            let at = self.write("(let ((");
            let var = self.binder();
            self.write(" ");
            let call = Box::new(self.call(depth));
            self.write(")");
            let body = self.with(var, |writer| writer.exp(lets - 1, depth));
            Exp::Let { at, var, call, body }
        } else if self.choose(5) == 4 {
            self.call(depth)
        } else {
            Exp::Return { at: self.write(""), atom: self.atom(depth, 3) }
        }
    }

    fn call(&mut self, depth: usize) -> Exp {
        let at = self.write("(");
        let f = self.atom(depth, 6);
        self.write(" ");
        let arg = self.atom(depth, 2);
        self.write(")");
        Exp::Call { at, f, arg }
    }

    /// One in `rarity` is a λ-term.
    fn atom(&mut self, depth: usize, rarity: usize) -> Atom {
        if depth > 0 && self.choose(rarity) == rarity - 1 {
            return self.lambda(|writer| writer.body(depth - 1));
        }
        let outward = self.choose(self.scope.len());
        let var = self.scope[self.scope.len() - 1 - outward];
        self.write(&format!("v{var}"));
        Atom::Var(var)
    }

    fn lambda(&mut self, body: impl FnOnce(&mut Self) -> Exp) -> Atom {
        let at = self.write("(lambda (");
        let param = self.binder();
        Atom::Lambda { at, param, body: self.with(param, body) }
    }
}
