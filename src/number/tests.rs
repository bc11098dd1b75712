//! Tests of the tower.
