//! The numeric tower.

#[derive(Clone, Debug)]
pub enum Number {
    Fixnum(i64),
}
