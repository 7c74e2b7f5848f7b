//! `explain`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use serde_json::json;

use crate::cli::app::{App, Exit, Failure};
use crate::cli::flags::PropertyFlags;
use crate::cli::input::CalculusFlag;
use crate::model::Model;
use crate::report::proof::Explanation;
use crate::report::text::{proof, verdicts};
use crate::report::{json, latex};

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// Indented trees
    Text,
    /// A whole document, set with ebproof
    Latex,
}

#[derive(Args)]
pub struct Explain {
    /// The program; - is standard input
    file: PathBuf,
    #[command(flatten)]
    calculus: CalculusFlag,
    #[command(flatten)]
    property: PropertyFlags,
    /// How to write the derivations
    #[arg(long, default_value = "text")]
    format: Format,
}

impl Explain {
    pub fn run(self, app: &App<'_>) -> Result<Exit, Failure> {
        self.calculus.for_each(app, std::slice::from_ref(&self.file), "verdict", |source| {
            let property = self.property.property_for(source)?;
            source.note_other_rules(app, property.rules());
            let (explanation, text) = match self.format {
                Format::Text => {
                    let explanation = Explanation::new(property, &source.program, &proof::fits);
                    let verdicts =
                        verdicts::text(&explanation.report, property, &source.path, &source.text);
                    let text = verdicts + &proof::render(&explanation);
                    (explanation, text)
                }
                Format::Latex => {
                    let mut explanation = Explanation::new(property, &source.program, &latex::fits);
                    if let Some(model) = Model::of(property.calculus()) {
                        explanation.respell(&|text| model.typeset(text, latex::plain_text));
                    }
                    let text = latex::render(&explanation, property, &source.program);
                    (explanation, text)
                }
            };
            let fields = || {
                json::joined([
                    json::report(&explanation.report, &source.text),
                    json!({ "explanation": text }),
                ])
            };
            app.emit(|| text.clone(), || source.json(property.rules(), fields()))?;
            Ok(explanation.report.verdict.into())
        })
    }
}
