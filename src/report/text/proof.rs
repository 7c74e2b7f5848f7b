//! Derivations as indented text: each conclusion above its premises.

use crate::report::proof::{Explanation, Premise, TRUNCATED, Tree};

pub fn fits(tree: &Tree) -> bool {
    tree.height() <= 14
}

pub fn render(explanation: &Explanation) -> String {
    let mut text = String::new();
    for section in &explanation.sections {
        text += &format!("\n{}\n", section.title);
        for part in &section.parts {
            let name = part.name.map_or(String::new(), |name| format!("D{name} = "));
            write_tree(&mut text, &part.tree, &format!("  {name}"), "  ");
        }
    }
    if explanation.report.derivations.truncated { format!("{text}\n{TRUNCATED}\n") } else { text }
}

fn write_tree(text: &mut String, tree: &Tree, lead: &str, indent: &str) {
    *text += &format!("{lead}[{}] {}\n", tree.rule, tree.conclusion);
    for failure in &tree.failures {
        *text +=
            &format!("{indent}{} ✗ {failure}\n", if tree.premises.is_empty() { " " } else { "│" });
    }
    for (at, premise) in tree.premises.iter().enumerate() {
        let (branch, stem) =
            if at + 1 == tree.premises.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
        match premise {
            Premise::Inline(inner) => {
                write_tree(text, inner, &format!("{indent}{branch}"), &format!("{indent}{stem}"))
            }
            Premise::Named(name) => *text += &format!("{indent}{branch}D{name}\n"),
        }
    }
}
