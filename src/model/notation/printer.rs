//! Prints terms with few parentheses, and with more where the text would not read back.

use super::words::starts_word;
use super::*;
use crate::Span;
use crate::model::reading::Text;

/// Above this size a term that does not read back gets every parenthesis at once.
const MENDED_IN_PLACE: usize = 300;

struct Printer<'a> {
    signature: &'a Signature,
    text: String,
}

impl Signature {
    /// With the parentheses that precedence asks for.
    pub fn print(&self, term: &Term) -> String {
        let mut printer = Printer { signature: self, text: String::new() };
        printer.term(term);
        printer.text
    }

    /// A form as it was declared.
    pub fn print_form(&self, form: &Form) -> String {
        let mut printer = Printer { signature: self, text: String::new() };
        printer.form(form, &form.parameters);
        printer.text.replace('#', "")
    }

    /// What kind of thing the outermost node is.
    pub fn print_head(&self, term: &Term) -> String {
        let sort = &self.sorts[self.sort_of(term)].name;
        match term.form().map(|form| &self.forms[form]) {
            Some(form) if form.is_injection() => self.print_head(&term.parts[0]),
            Some(Form { role: Role::Builtin(_), .. }) => "the built-in".to_owned(),
            Some(form) if form.sort == PREMISE => format!("`{}`", self.print_form(form)),
            Some(form) => format!("`{}` of `{sort}`", self.print_form(form)),
            None => format!("a `{sort}`"),
        }
    }

    /// Whether parentheses around a term could make a difference.
    fn is_groupable(&self, term: &Term) -> bool {
        let Some(form) = term.form().map(|form| &self.forms[form]) else {
            return term.head == Head::Marked;
        };
        let is_terminal = |piece: Option<&Piece>| {
            piece.is_some_and(|piece| matches!(piece.kind, PieceKind::Terminal(_)))
        };
        match form.role {
            Role::Glue | Role::Plug(_) => false,
            _ if form.is_injection() => self.is_groupable(&term.parts[0]),
            _ => !is_terminal(form.layout.first()) || !is_terminal(form.layout.last()),
        }
    }

    /// With parentheses around every operand.
    pub fn grouped(&self, term: &Term) -> Term {
        let is_injection = term.form().is_some_and(|form| self.forms[form].is_injection());
        let part = |part: &Term| match !is_injection && self.is_groupable(part) {
            true => Term::new(Head::Grouped, vec![self.grouped(part)]),
            false => self.grouped(part),
        };
        Term::new(term.head, deep(|| term.parts.iter().map(part).collect()))
    }
}

impl Grammar {
    /// A text that reads back as this term, if any does.
    pub fn print(&self, signature: &Signature, term: &Term) -> String {
        let large = term.nodes().count() > MENDED_IN_PLACE;
        signature.print(&match self.reads_back(signature, term, term) {
            true => return signature.print(term),
            false if large => signature.grouped(term),
            false => self.mended(signature, term),
        })
    }

    fn reads_back(&self, signature: &Signature, shown: &Term, term: &Term) -> bool {
        let text = Text { text: signature.print(shown), span: Span::NONE };
        let parsed = self.parse(signature, &text, signature.sort_of(term), Mode::Program);
        parsed.is_ok_and(|parsed| parsed == *term)
    }

    /// Adds parentheses and marks, from the leaves up, where a part does not read back.
    fn mended(&self, signature: &Signature, term: &Term) -> Term {
        let bare = Term::new(
            term.head,
            term.parts.iter().map(|part| self.mended(signature, part)).collect(),
        );
        let Some(form) =
            term.form().filter(|form| signature.forms[*form].role == Role::Constructor)
        else {
            return bare;
        };
        // Lists and their items have no parentheses of their own.
        fn group_inside(signature: &Signature, part: &Term) -> Term {
            match part.head {
                Head::Form(form) if signature.forms[form].role != Role::Glue => {
                    Term::new(Head::Grouped, vec![part.clone()])
                }
                Head::Form(_) | Head::List(_) => Term::new(
                    part.head,
                    part.parts.iter().map(|part| group_inside(signature, part)).collect(),
                ),
                Head::Marked => Term::new(Head::Grouped, vec![part.clone()]),
                _ => part.clone(),
            }
        }
        let grouping = |chosen: &dyn Fn(usize) -> bool| {
            let parts = bare.parts.iter().enumerate();
            Term::new(
                bare.head,
                parts
                    .map(
                        |(at, part)| {
                            if chosen(at) { group_inside(signature, part) } else { part.clone() }
                        },
                    )
                    .collect(),
            )
        };
        let singly = (0..signature.forms[form].slots.len()).map(|slot| grouping(&|at| at == slot));
        let tries: Vec<Term> =
            [bare.clone()].into_iter().chain(singly).chain([grouping(&|_| true)]).collect();
        let marked = tries.iter().map(|shown| Term::new(Head::Marked, vec![shown.clone()]));
        tries
            .iter()
            .cloned()
            .chain(marked)
            .find(|shown| self.reads_back(signature, shown, term))
            .unwrap_or(bare)
    }
}

impl Printer<'_> {
    /// Writes text, after a blank if it would otherwise join what came before.
    fn put(&mut self, text: &str) {
        if let (Some(before), Some(next)) = (self.text.chars().next_back(), text.chars().next()) {
            let is_symbol =
                |c: char| !starts_word(c) && !c.is_whitespace() && !"()[]{},;'".contains(c);
            let ends_word = before.is_ascii_alphanumeric() || matches!(before, '_' | '\'');
            if (ends_word && starts_word(next)) || (is_symbol(before) && is_symbol(next)) {
                self.text.push(' ');
            }
        }
        self.text.push_str(text);
    }

    fn space(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with([' ', '(']) {
            self.text.push(' ');
        }
    }

    /// Gives the loosest level at which the text is open to the right.
    fn term(&mut self, term: &Term) -> u32 {
        let signature = self.signature;
        match term.head {
            Head::Form(form) => return deep(|| self.form(&signature.forms[form], &term.parts)),
            Head::Name(_, name) | Head::Meta(_, name) => self.put(&name.to_string()),
            Head::Number(number) => self.put(&number.to_string()),
            Head::List(_) | Head::Dots | Head::Repeat(_) => self.items(term, ", "),
            Head::Grouped => self.in_parentheses(&term.parts[0]),
            Head::Marked => {
                let name = term.parts[0].form().map_or("", |form| &signature.forms[form].name);
                self.put(&format!(":{name}: "));
                return self.term(&term.parts[0]);
            }
        }
        0
    }

    fn in_parentheses(&mut self, term: &Term) {
        self.text.push('(');
        self.term(term);
        self.text.push(')');
    }

    fn items(&mut self, term: &Term, between: &str) {
        let at = |index: char| {
            term.parts[0].replacing(&mut |node| match node.head {
                Head::Meta(root, name) => Some(Term::leaf(Head::Meta(root, at_index(name, index)))),
                _ => None,
            })
        };
        let (parts, between) = match term.head {
            Head::List(_) => (&term.parts, between.to_owned()),
            Head::Dots => (&term.parts, format!("{between}...{between}")),
            Head::Repeat(index) => {
                return self.items(&Term::new(Head::Dots, vec![at('1'), at(index)]), between);
            }
            _ => {
                self.term(term);
                return;
            }
        };
        for (at, part) in parts.iter().enumerate() {
            self.text.push_str(if at == 0 { "" } else { &between });
            self.items(part, &between);
        }
    }

    fn form(&mut self, form: &Form, parts: &[Term]) -> u32 {
        let (mut parts, mut open) = (parts.iter(), 0);
        let is_call =
            matches!(form.role, Role::Relation(_) | Role::Notation(_)) && form.sort != PREMISE;
        for (at, piece) in form.layout.iter().enumerate() {
            let part =
                if matches!(piece.kind, PieceKind::Terminal(_)) { None } else { parts.next() };
            let is_empty = part
                .is_some_and(|list| matches!(list.head, Head::List(_)) && list.parts.is_empty());
            if piece.spaced && !is_empty {
                self.space();
            }
            match (&piece.kind, part) {
                (PieceKind::Terminal(text), _) => self.put(text),
                (PieceKind::List(separator), Some(list)) if !is_empty => {
                    self.text.push_str(if separator.leads {
                        separator.shown.trim_start()
                    } else {
                        ""
                    });
                    self.items(list, &separator.shown);
                    self.text.push_str(if separator.trails {
                        separator.shown.trim_end()
                    } else {
                        ""
                    });
                }
                (PieceKind::Slot, Some(part)) if at == 0 && form.is_left_open() => {
                    self.left_operand(form, part)
                }
                (PieceKind::Slot, Some(part))
                    if at + 1 == form.layout.len() && form.is_right_open() =>
                {
                    open = form.level.max(self.right_operand(form, part));
                }
                // A call binds tighter than any form, of any sort.
                (PieceKind::Slot, Some(part))
                    if is_call
                        && (at == 0 || at + 1 == form.layout.len())
                        && self.signature.is_groupable(part) =>
                {
                    self.in_parentheses(part)
                }
                (PieceKind::Slot, Some(part)) => {
                    self.term(part);
                }
                _ => {}
            }
        }
        open
    }

    fn form_of(&self, term: &Term) -> Option<&Form> {
        let term = if term.head == Head::Marked { &term.parts[0] } else { term };
        term.form().map(|form| &self.signature.forms[form])
    }

    fn left_operand(&mut self, form: &Form, operand: &Term) {
        let limit = form.level - u32::from(form.associativity != Associativity::Left);
        let is_loose = |inner: &Form| {
            inner.level > form.level
                && !inner.is_injection()
                && self.signature.is_groupable(operand)
        };
        let (is_loose, start) = (self.form_of(operand).is_some_and(is_loose), self.text.len());
        if self.term(operand) > limit || is_loose {
            let start = start + usize::from(self.text[start..].starts_with(' '));
            self.text.insert(start, '(');
            self.text.push(')');
        }
    }

    fn right_operand(&mut self, form: &Form, operand: &Term) -> u32 {
        let limit = form.level - u32::from(form.associativity != Associativity::Right);
        // `f (\x. x)` needs no parentheses to be parsed, but it does to be read.
        let is_argument = form.layout.len() == 2;
        let needs_them = self.form_of(operand).is_some_and(|inner| match inner.is_left_open() {
            true => inner.level > limit,
            false => {
                is_argument
                    && !inner.is_injection()
                    && self.signature.is_groupable(operand)
                    && inner.layout.iter().any(|piece| piece.spaced)
            }
        });
        if needs_them {
            self.in_parentheses(operand);
            return 0;
        }
        self.term(operand)
    }
}
