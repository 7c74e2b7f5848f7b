//! Reads the blocks of Ott files.

use super::scanner::{Scanner, unquoted};
use super::spec::*;
use crate::Span;
use crate::model::reading::{Problem, RuleText, Text};

#[rustfmt::skip]
const KEYWORDS: &[&str] = &[
    "metavar", "indexvar", "grammar", "subrules", "contextrules", "substitutions", "freevars", "parsing", "homs",
    "embed", "defns", "defn", "funs", "fun", "begincoqsection", "endcoqsection", "coqvariable",
];

type Read<T = ()> = Result<T, Problem>;

struct Reader<'a> {
    scanner: Scanner<'a>,
    spec: &'a mut Spec,
}

pub fn read(files: &[Text]) -> Read<Spec> {
    let mut spec = Spec::default();
    for file in files {
        let mut reader = Reader { scanner: Scanner::new(file), spec: &mut spec };
        while !reader.scanner.peek().is_empty() {
            reader.block()?;
        }
    }
    Ok(spec)
}

impl Reader<'_> {
    fn block(&mut self) -> Read {
        let keyword = self.scanner.name("a block, such as `grammar`")?;
        match keyword.text.as_str() {
            "metavar" | "indexvar" => {
                let roots = self.roots()?;
                self.scanner.expect("::=", "after the roots")?;
                let (is_index, homs) = (keyword.text == "indexvar", self.scanner.homs()?);
                self.spec.metavars.push(Metavar { roots, is_index, homs });
            }
            "grammar" => self.each(Self::nonterminal)?,
            "subrules" => self.each(|this| {
                let names = this.row(&["<::"], "in `subrules`")?;
                this.spec.subrules.push(names);
                Ok(())
            })?,
            "contextrules" => self.each(|this| {
                let names = this.row(&["_::", "::"], "in `contextrules`")?;
                this.spec.contexts.push(names);
                Ok(())
            })?,
            "substitutions" => self.each(|this| {
                let [.., name] = this.row::<4>(&["", "", "::"], "in `substitutions`")?;
                this.spec.substitutions.push(name.text);
                Ok(())
            })?,
            "freevars" => {
                self.each(|this| this.row::<3>(&["", "::"], "in `freevars`").map(drop))?
            }
            "parsing" => self.each(Self::priority)?,
            "homs" => self.later_homs()?,
            "embed" => drop(self.scanner.homs()?),
            "defns" | "funs" => self.definitions(keyword.text == "funs")?,
            "begincoqsection" | "endcoqsection" | "coqvariable" => drop(self.scanner.word()),
            _ => {
                let blocks = KEYWORDS.iter().copied().filter(|word| **word != keyword.text);
                return Err(Problem::unknown("block", &keyword, blocks));
            }
        }
        Ok(())
    }

    /// Reads entries up to the next block.
    fn each(&mut self, mut entry: impl FnMut(&mut Self) -> Read) -> Read {
        loop {
            let next = self.scanner.peek();
            if next.is_empty() || KEYWORDS.contains(&next.split("{{").next().unwrap_or(next)) {
                return Ok(());
            }
            entry(self)?;
        }
    }

    /// Names with these symbols between them.
    fn row<const N: usize>(&mut self, symbols: &[&str], place: &str) -> Read<[Text; N]> {
        let mut names = [(); N].map(|()| Text::default());
        for (name, symbol) in names.iter_mut().zip([""].iter().chain(symbols)) {
            self.scanner.expect(symbol, place)?;
            *name = self.scanner.name(&format!("a name {place}"))?;
        }
        self.scanner.homs()?;
        Ok(names)
    }

    fn priority(&mut self) -> Read {
        let pair: [Text; 3] = self.row(&["", ""], "in `parsing`")?;
        let kinds = ["<=", "left", "right", "non"];
        if !kinds.contains(&&*pair[1].text) {
            return Err(Problem::unknown("priority", &pair[1], kinds));
        }
        self.spec.parsing.push(pair);
        Ok(())
    }

    fn roots(&mut self) -> Read<Vec<Text>> {
        let mut roots = Vec::new();
        while roots.is_empty() || self.scanner.eats(",") {
            roots.push(self.scanner.name("a root")?);
            self.scanner.homs()?;
        }
        Ok(roots)
    }

    /// `:: prefix ::=`.
    fn prefix(&mut self) -> Read<String> {
        self.scanner.expect("::", "and a prefix")?;
        let prefix = self.scanner.name("a prefix, or `''`")?.text;
        self.scanner.expect("::=", "after the prefix")?;
        self.scanner.homs().map(|_| prefix)
    }

    fn nonterminal(&mut self) -> Read {
        let (roots, prefix, mut productions) = (self.roots()?, self.prefix()?, Vec::new());
        while self.scanner.eats("|") {
            let (mut production, flags) = self.production(&prefix)?;
            production.is_meta = flags.iter().any(|flag| matches!(&*flag.text, "M" | "S"));
            production.homs = self.scanner.homs()?;
            while let Some(binding) = self.scanner.between("(+", "+)")? {
                production.bindings.push(binding);
                production.homs.append(&mut self.scanner.homs()?);
            }
            productions.push(production);
        }
        self.spec.nonterminals.push(Nonterminal { roots, productions });
        Ok(())
    }

    /// `elements :: flags :: name`.
    fn production(&mut self, prefix: &str) -> Read<(Production, Vec<Text>)> {
        let (mut elements, mut flags) = (Vec::new(), Vec::new());
        while !self.scanner.peek().starts_with("::") {
            if matches!(self.scanner.peek(), "" | "{{" | "(+") {
                return Err(self.scanner.expected("`:: :: NAME` to end the production"));
            }
            elements.push(self.scanner.word());
        }
        if self.scanner.peek().starts_with("::=") {
            return Err(self.scanner.expected("`:: :: NAME` to end the production"));
        }
        self.scanner.eats("::");
        while !self.scanner.eats("::") {
            flags.push(self.scanner.name("`::` and the name of the production")?);
        }
        let name = self.scanner.name("the name of the production")?;
        let span = match (elements.first(), elements.last()) {
            (Some(first), Some(last)) => Span::new(first.span.bytes().start..last.span.bytes().end),
            _ => name.span,
        };
        let production = Production {
            name: format!("{prefix}{}", name.text),
            elements: elements.into_iter().map(|element| element.text).collect(),
            is_meta: false,
            bindings: Vec::new(),
            homs: Vec::new(),
            span,
        };
        Ok((production, flags))
    }

    /// A `homs` block, which adds to productions that came earlier.
    fn later_homs(&mut self) -> Read {
        let prefix = self.scanner.name("a prefix")?.text;
        while self.scanner.eats("::") {
            let name = format!("{prefix}{}", self.scanner.name("the name of a production")?.text);
            let mut homs = self.scanner.homs()?;
            let mut all = self.spec.nonterminals.iter_mut().flat_map(|of| &mut of.productions);
            if let Some(production) = all.find(|production| production.name == name) {
                production.homs.append(&mut homs);
            }
        }
        Ok(())
    }

    fn definitions(&mut self, are_functions: bool) -> Read {
        self.scanner.name("a name for these definitions")?;
        let shared = match self.scanner.eats("::=") {
            true => self.scanner.homs().map(|_| String::new())?,
            false => self.prefix()?,
        };
        while self.scanner.peek() == if are_functions { "fun" } else { "defn" } {
            self.scanner.word();
            let (head, flags) = self.production("")?;
            let prefix = match self.scanner.eats("::") {
                true => format!("{shared}{}", self.scanner.name("a prefix, or `''`")?.text),
                false => shared.clone(),
            };
            self.scanner.homs()?;
            self.scanner.expect("by", "before the rules")?;
            let lines = std::iter::from_fn(|| self.scanner.line(|word| KEYWORDS.contains(&word)));
            let lines: Vec<Text> = lines.collect();
            self.spec.definitions.push(match are_functions {
                true => function(head, flags, lines)?,
                false => {
                    let rules = lines.split(|line| line.text.is_empty());
                    let rules = rules.filter(|lines| !lines.is_empty());
                    let rules = rules.map(|lines| rule(lines, &prefix)).collect::<Read<_>>()?;
                    Definition { head, returns: None, rules }
                }
            });
        }
        Ok(())
    }
}

fn function(head: Production, mut result: Vec<Text>, lines: Vec<Text>) -> Read<Definition> {
    let missing = || Problem::new(head.span, "expected `:: RESULT :: NAME` after this `fun`");
    let returns = Some(result.pop().ok_or_else(missing)?);
    let clause = |conclusion| RuleText { name: None, premises: Vec::new(), conclusion };
    let rules = lines.into_iter().filter(|line| !line.text.is_empty()).map(clause).collect();
    Ok(Definition { head, returns, rules })
}

fn rule(lines: &[Text], prefix: &str) -> Read<RuleText> {
    let at = lines.iter().position(|line| line.text.starts_with("----")).ok_or_else(|| {
        Problem::new(lines[0].span, "this rule has no line of four or more dashes")
    })?;
    let bar = &lines[at];
    let name = bar.text.split_once("::").and_then(|(_, after)| {
        after.split(|c: char| c.is_whitespace() || c == '{').find(|word| !word.is_empty())
    });
    let name = name.ok_or_else(|| Problem::new(bar.span, "expected `:: NAME` after the dashes"))?;
    let name = Some(Text { text: format!("{prefix}{}", unquoted(name)), span: bar.span });
    match &lines[at + 1..] {
        [conclusion] => {
            Ok(RuleText { name, premises: lines[..at].to_vec(), conclusion: conclusion.clone() })
        }
        [] => Err(Problem::new(bar.span, "expected a conclusion under this line")),
        [_, more, ..] => Err(Problem::new(more.span, "expected a blank line after the conclusion")),
    }
}
