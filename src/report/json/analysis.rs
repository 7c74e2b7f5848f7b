//! What `analyze` says of one file.

use serde_json::{Map, Value, json};

use crate::engine::calculus::analysis::{Analysis, CellUse};

pub fn analysis(Analysis { dead, cells }: &Analysis) -> Value {
    let by_cell = |of: fn(&CellUse) -> Value| -> Map<String, Value> {
        cells.iter().map(|cell| (cell.made.name.clone(), of(cell))).collect()
    };
    json!({
        "outcome": "analyzed",
        "dead": Vec::from_iter(dead.iter().map(|mark| &mark.name)),
        "aliases": by_cell(|cell| json!(cell.aliases)),
        "last_uses": by_cell(|cell| cell.last_uses.iter().map(|(label, _)| *label).collect()),
    })
}
