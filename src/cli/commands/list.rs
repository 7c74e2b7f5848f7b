//! `list`.

use clap::Args;
use serde_json::json;

use crate::Handle;
use crate::cli::app::{App, Exit, Failure};
use crate::engine::calculus::catalog::SwitchKind;
use crate::report::text::layout::labelled;
use crate::report::text::verdicts::source_of;

#[derive(Args)]
pub struct List {
    /// The calculus whose claims, repairs and mutants to list
    calculus: Option<String>,
}

impl List {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        match self.calculus {
            Some(name) => items(app, app.calculus(&name)?)?,
            None => {
                let sources: Vec<_> = app
                    .calculi
                    .iter()
                    .map(|calculus| (calculus.name(), calculus.0.source.to_owned()))
                    .collect();
                app.say(&format!("calculi\n{}", labelled(&sources)))?;
                for (name, source) in sources {
                    app.emit(
                        String::new,
                        || json!({ "kind": "calculus", "id": name, "source": source }),
                    )?;
                }
            }
        }
        Ok(Exit::Clean)
    }
}

fn items(app: &App<'_>, calculus: Handle) -> Result<(), Failure> {
    app.say(&format!("{}: {}\n", calculus.name(), calculus.0.source))?;
    let mut lines = Vec::new();
    for claim in calculus.claims() {
        lines.push((
            "claim",
            claim.id,
            format!("{}{}", claim.statement, source_of(calculus, claim.id)),
        ));
        app.emit(String::new, || json!({ "kind": "claim", "id": claim.id, "source": claim.source, "description": claim.statement }))?;
    }
    for switch in calculus.switches() {
        let grade = if let SwitchKind::Repair(grade) = switch.kind
            && !calculus.is_model()
        {
            Some(grade.to_string())
        } else {
            None
        };
        let graded = grade.as_ref().map_or(String::new(), |grade| format!(" [{grade}]"));
        let replaced =
            switch.replacement.map_or(String::new(), |id| format!(" [replaced by {id}]"));
        lines.push((switch.kind(), switch.id, format!("{}{graded}{replaced}", switch.change)));
        app.emit(String::new, || json!({ "kind": switch.kind(), "id": switch.id, "grade": grade, "replaced_by": switch.replacement, "description": switch.change }))?;
    }
    for kind in ["claim", "repair", "extension", "mutant"] {
        let of_kind: Vec<_> = lines
            .iter()
            .filter(|line| line.0 == kind)
            .map(|(_, id, text)| (*id, text.clone()))
            .collect();
        if !of_kind.is_empty() {
            app.say(&format!("\n{kind}s\n{}", labelled(&of_kind)))?;
        }
    }
    Ok(())
}
