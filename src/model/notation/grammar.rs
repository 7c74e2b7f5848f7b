//! The context-free grammar that a signature stands for.

use super::earley::Chart;
use super::lexer::Terminals;
use super::*;
use crate::model::reading::{Problem, Text};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Rule,
    Program,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Symbol {
    Terminal(usize),
    /// A sort, or after those a part of a list.
    Nonterminal(usize),
    /// A metavariable of this sort that is no context.
    Meta(SortId),
    /// A metavariable of this context.
    Context(usize),
    Name(SortId),
    Number,
}

#[derive(Clone, Copy, PartialEq, Hash)]
pub enum Action {
    Build(FormId),
    /// Gives its one part.
    Pass,
    /// A list of its parts.
    List(SortId),
    /// A list with one more item.
    Extend,
    Dots,
}

pub struct Production {
    pub left: usize,
    pub right: Vec<Symbol>,
    pub action: Action,
    /// A reading that needs fewer of these is the only one.
    pub penalty: u32,
    /// The form whose precedence it has.
    pub form: Option<FormId>,
    pub only_in: Option<Mode>,
}

#[derive(Default)]
pub struct Grammar {
    pub productions: Vec<Production>,
    /// The productions of each nonterminal.
    pub of: Vec<Vec<usize>>,
    pub terminals: Terminals,
    /// For each nonterminal, the sort that messages name it by.
    pub sorts: Vec<SortId>,
}

impl Grammar {
    /// With `prefers_holes`, `[]` and `E` are read as such where the text also has another reading.
    pub fn new(signature: &Signature, prefers_holes: bool) -> Grammar {
        let sorts: Vec<SortId> = (0..signature.sorts.len()).collect();
        let mut grammar =
            Grammar { of: vec![Vec::new(); sorts.len()], sorts, ..Grammar::default() };
        let keeps_holes =
            signature.forms.iter().any(|form| form.role == Role::Constructor && form.shielded != 0);
        for sort in (0..signature.sorts.len()).filter(|sort| ![ANY, UNIT].contains(sort)) {
            grammar.add_sort(signature, sort, prefers_holes);
        }
        let is_written = |form: &Form| !form.layout.is_empty() || form.role != Role::Glue;
        for (id, form) in signature.forms.iter().enumerate().filter(|(_, form)| is_written(form)) {
            match form.role {
                Role::Hole if !keeps_holes && !prefers_holes => {}
                _ => grammar.add_form(signature, id, prefers_holes),
            }
        }
        if signature.dialect.is_ott {
            grammar.add(PREMISE, &[Symbol::Meta(PREMISE)], Action::Pass, Some(Mode::Rule));
            grammar.add_comprehension(PREMISE, PREMISE);
        }
        grammar.terminals.add_spellings(signature);
        grammar
    }

    /// Reads a text as a term of a sort.
    pub fn parse(
        &self,
        signature: &Signature,
        text: &Text,
        sort: SortId,
        mode: Mode,
    ) -> Result<Term, Problem> {
        let tokens = self.terminals.tokenize(signature, text, mode)?;
        let chart = |uses_precedence| {
            Chart::parse(self, signature, text, &tokens, (sort, mode), uses_precedence)
        };
        // Precedence only chooses between readings, so it must not leave none.
        let retries = tokens.len() < 100;
        let parsed = chart(true).or_else(|problem| {
            if retries { chart(false).map_err(|_| problem) } else { Err(problem) }
        });
        parsed?.only_reading()
    }

    /// Whether a premise has one reading only thanks to precedence.
    pub fn needs_precedence(&self, signature: &Signature, text: &Text) -> bool {
        let tokens = self.terminals.tokenize(signature, text, Mode::Rule).unwrap_or_default();
        let chart = Chart::parse(self, signature, text, &tokens, (PREMISE, Mode::Rule), false);
        chart.is_ok_and(|chart| chart.only_reading().is_err())
    }

    /// `</ first ... last />`, as Ott's comprehensions are translated. It needs no separator.
    fn add_comprehension(&mut self, left: usize, item: SortId) {
        let [open, dots, close] = ["</", "...", "/>"].map(|it| self.terminal(it, Some(Mode::Rule)));
        let item = Symbol::Nonterminal(item);
        self.add(left, &[open, item, dots, item, close], Action::Dots, Some(Mode::Rule));
    }

    fn add(
        &mut self,
        left: usize,
        right: &[Symbol],
        action: Action,
        only_in: Option<Mode>,
    ) -> &mut Production {
        let at = self.productions.len();
        self.of[left].push(at);
        self.productions.push(Production {
            left,
            right: right.to_vec(),
            action,
            penalty: 0,
            form: None,
            only_in,
        });
        &mut self.productions[at]
    }

    fn terminal(&mut self, text: &str, only_in: Option<Mode>) -> Symbol {
        Symbol::Terminal(self.terminals.add(text, only_in.is_none()))
    }

    fn nonterminal(&mut self, sort: SortId) -> usize {
        self.of.push(Vec::new());
        self.sorts.push(sort);
        self.of.len() - 1
    }

    fn add_sort(&mut self, signature: &Signature, sort: SortId, prefers_holes: bool) {
        let (itself, in_rules) = (Symbol::Nonterminal(sort), Some(Mode::Rule));
        match signature.sorts[sort].kind {
            // For a case that gives a list.
            Kind::List(item)
                if item == ANY
                    || matches!(
                        signature.sorts[item].kind,
                        Kind::Names(_) | Kind::Numbers | Kind::Syntax
                    ) =>
            {
                let commas = Separator { text: ",".to_owned(), ..Separator::default() };
                let list = self.list(signature, sort, &commas, None);
                self.add(sort, &[list], Action::Pass, None);
                return;
            }
            Kind::List(_) | Kind::Item => return,
            Kind::Names(_) => {
                self.add(sort, &[Symbol::Name(sort)], Action::Pass, Some(Mode::Program));
            }
            Kind::Numbers => {
                self.add(sort, &[Symbol::Number], Action::Pass, None);
            }
            Kind::Internal | Kind::Syntax => {}
        }
        let grouped = [self.terminal("(", None), itself, self.terminal(")", None)];
        self.add(sort, &grouped, Action::Pass, None);
        if sort != PREMISE {
            self.add(sort, &[Symbol::Meta(sort)], Action::Pass, in_rules);
            self.add(ANY, &[itself], Action::Pass, in_rules);
        }
        let mut contexts: Vec<usize> = (signature.roots.iter())
            .filter_map(|root| root.subset.filter(|_| root.is_context && root.sort == sort))
            .collect();
        contexts.dedup();
        for context in contexts {
            self.add(sort, &[Symbol::Context(context)], Action::Pass, in_rules).penalty =
                u32::from(!prefers_holes);
        }
    }

    fn add_form(&mut self, signature: &Signature, id: FormId, prefers_holes: bool) {
        let form = &signature.forms[id];
        let is_term =
            matches!(form.role, Role::Constructor | Role::Glue | Role::Hole | Role::Notation(_));
        let only_in = (!is_term || form.sort == PREMISE).then_some(Mode::Rule);
        let mut slots = form.slots.iter();
        let mut right = Vec::new();
        for piece in &form.layout {
            right.push(match &piece.kind {
                PieceKind::Terminal(text) => self.terminal(text, only_in),
                PieceKind::Slot => Symbol::Nonterminal(*slots.next().unwrap_or(&ANY)),
                PieceKind::List(separator) => {
                    self.list(signature, *slots.next().unwrap_or(&ANY), separator, only_in)
                }
            });
        }
        let looks_grouped = right.first() == Some(&self.terminal("(", None))
            && right.last() == Some(&self.terminal(")", None));
        let mut action = Action::Build(id);
        let penalty = match form.role {
            Role::Plug(context) => {
                right[0] = Symbol::Context(context);
                prefers_holes
            }
            Role::Builtin(Builtin::Every) => {
                action = Action::Dots;
                false
            }
            // An Ott file knows nothing of our `not`, and seldom means two premises on a line.
            Role::Builtin(Builtin::Not) => signature.dialect.is_ott,
            Role::Builtin(Builtin::And) => form.terminals().next().is_none(),
            // Where a variable could be of several sorts, it is of that of the whole.
            Role::Builtin(Builtin::Subst) => form.slots[0] != form.slots[2],
            // The model's own `=` hides ours.
            Role::Builtin(builtin) => matches!(builtin, Builtin::Equal | Builtin::Differ),
            Role::Hole => !prefers_holes,
            _ if prefers_holes && form.terminals().eq(["[", "]"]) => true,
            // A list of one item only embeds it.
            _ if matches!(form.layout[..], [Piece { kind: PieceKind::List(_), .. }]) => true,
            _ => looks_grouped && form.role == Role::Constructor,
        };
        let production = self.add(form.sort, &right, action, only_in);
        (production.penalty, production.form) = (u32::from(penalty), Some(id));
        if !form.name.is_empty() {
            let (mark, unmarked) =
                (self.terminal(&format!(":{}:", form.name), only_in), self.nonterminal(form.sort));
            self.add(unmarked, &right, action, only_in).form = Some(id);
            self.add(form.sort, &[mark, Symbol::Nonterminal(unmarked)], Action::Pass, only_in);
        }
    }

    fn list(
        &mut self,
        signature: &Signature,
        sort: SortId,
        separator: &Separator,
        only_in: Option<Mode>,
    ) -> Symbol {
        let [whole, items, segment] = [(); 3].map(|()| self.nonterminal(sort - 1));
        let [item, some, one] = [sort - 1, items, segment].map(Symbol::Nonterminal);
        let between = Vec::from_iter(
            (!separator.text.is_empty()).then(|| self.terminal(&separator.text, only_in)),
        );
        let dots = self.terminal("...", Some(Mode::Rule));
        self.add(segment, &[item], Action::Pass, only_in);
        if signature.dialect.is_ott {
            self.add_comprehension(segment, sort - 1);
        }
        self.add(
            segment,
            &[&[item][..], &between, &[dots], &between, &[item]].concat(),
            Action::Dots,
            Some(Mode::Rule),
        );
        self.add(items, &[one], Action::List(sort), only_in);
        self.add(items, &[&[some][..], &between, &[one]].concat(), Action::Extend, only_in);
        let end = |is_there: bool| &between[..usize::from(is_there)];
        self.add(
            whole,
            &[end(separator.leads), &[some], end(separator.trails)].concat(),
            Action::Pass,
            only_in,
        );
        self.add(whole, &[], Action::List(sort), only_in).penalty = u32::from(separator.leads);
        Symbol::Nonterminal(whole)
    }
}
