//! The JSON in the page, whose shape `assets/data.js` declares.

use serde::Serialize;

use super::index::{Index, SetId};
use super::items::{Item, Remark};
use super::pictures::Graphs;
use super::scopes::Scopes;

#[derive(Serialize)]
pub struct Data<'a> {
    #[serde(flatten)]
    pub index: &'a Index<'a>,
    pub items: &'a [Item],
    pub scopes: &'a Scopes,
    pub runs: &'a [Run],
}

/// What belongs to one analysis alone.
#[derive(Serialize)]
pub struct Run {
    pub name: String,
    pub settings: String,
    pub complete: bool,
    pub configurations: usize,
    pub edges: usize,
    pub result: SetId,
    pub escaped: SetId,
    pub remarks: Vec<Remark>,
    pub graphs: Graphs,
}
