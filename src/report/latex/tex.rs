//! Turns Unicode notation into LaTeX in which no character of the input is a command.

/// Characters with the math-mode commands that print them.
#[rustfmt::skip]
const SYMBOLS: &[(char, &str)] = &[
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"), ('η', r"\eta"),
    ('θ', r"\theta"), ('κ', r"\kappa"), ('λ', r"\lambda"), ('μ', r"\mu"), ('ν', r"\nu"), ('π', r"\pi"), ('ρ', r"\rho"),
    ('σ', r"\sigma"), ('τ', r"\tau"), ('φ', r"\varphi"), ('ψ', r"\psi"), ('ω', r"\omega"), ('Γ', r"\Gamma"),
    ('Δ', r"\Delta"), ('Λ', r"\Lambda"), ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Υ', r"\Upsilon"), ('Φ', r"\Phi"),
    ('Ψ', r"\Psi"), ('Ω', r"\Omega"), ('ℓ', r"\ell"), ('Ŝ', r"\hat{S}"), ('⊢', r"\vdash"), ('⊨', r"\models"),
    ('⊭', r"\nvDash"), ('⊬', r"\nvdash"), ('⊩', r"\Vdash"), ('⊮', r"\nVdash"), ('▷', r"\triangleright"),
    ('◁', r"\triangleleft"), ('→', r"\to"), ('⟶', r"\longrightarrow"), ('←', r"\leftarrow"), ('↦', r"\mapsto"),
    ('⇒', r"\Rightarrow"), ('⟹', r"\Longrightarrow"), ('⇓', r"\Downarrow"), ('↓', r"\downarrow"), ('↑', r"\uparrow"),
    ('↠', r"\twoheadrightarrow"), ('⇝', r"\rightsquigarrow"), ('∅', r"\emptyset"), ('∈', r"\in"), ('∉', r"\notin"),
    ('⊆', r"\subseteq"), ('⊈', r"\nsubseteq"), ('⊇', r"\supseteq"), ('⊑', r"\sqsubseteq"), ('⋢', r"\not\sqsubseteq"),
    ('∪', r"\cup"), ('∩', r"\cap"), ('⊔', r"\sqcup"), ('⊓', r"\sqcap"), ('∖', r"\setminus"), ('≤', r"\leq"), ('≰', r"\nleq"),
    ('≥', r"\geq"), ('≠', r"\neq"), ('≡', r"\equiv"), ('∼', r"\sim"), ('∥', r"\parallel"), ('⊤', r"\top"), ('⊥', r"\bot"),
    ('♮', r"\natural"), ('⟨', r"\langle"), ('⟩', r"\rangle"), ('∀', r"\forall"), ('∃', r"\exists"), ('¬', r"\neg"),
    ('∧', r"\wedge"), ('∨', r"\vee"), ('×', r"\times"), ('·', r"\cdot"), ('•', r"\bullet"), ('∘', r"\circ"), ('…', r"\ldots"),
    ('−', "-"), ('–', "-"), ('′', r"{}^\prime"), ('⟦', r"[\![{}"), ('⟧', r"]\!]"), ('§', r"\S"), ('↪', r"\hookrightarrow"),
    ('{', r"\{"), ('}', r"\}"), ('<', "<"), ('>', ">"), ('|', "|"), ('⁻', "{}^-"), ('ᵖ', "{}^p"), ('ᵢ', "{}_i"), ('ₙ', "{}_n"),
    ('≔', ":="), ('ζ', r"\zeta"), ('ι', r"\iota"), ('ξ', r"\xi"), ('υ', r"\upsilon"), ('χ', r"\chi"), ('Θ', r"\Theta"),
    ('Ξ', r"\Xi"), ('𝜆', r"\lambda"),
];

const COMBINING_HAT: char = '\u{302}';
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// The symbol or word that a little LaTeX prints. Anything else gives none, and so is never run.
pub fn plain_text(latex: &str) -> Option<String> {
    #[rustfmt::skip]
    const SYNONYMS: &[(&str, &str)] = &[
        (r"\rightarrow", r"\to"), (r"\varnothing", r"\emptyset"), (r"\le", r"\leq"), (r"\ge", r"\geq"),
        (r"\leadsto", r"\rightsquigarrow"), (r"\land", r"\wedge"), (r"\lor", r"\vee"), (r"\epsilon", r"\varepsilon"),
    ];
    let latex =
        [r"\!", r"\,", r"\;", " "].iter().fold(latex.to_owned(), |it, gap| it.replace(gap, ""));
    let fonts =
        [r"\mathsf{", r"\mathbf{", r"\mathrm{", r"\mathit{", r"\textbf{", r"\textsf{", r"\texttt{"];
    if let Some(word) = fonts.iter().find_map(|font| latex.strip_prefix(font)?.strip_suffix('}')) {
        return word.chars().all(|c| c.is_ascii_alphanumeric()).then(|| word.to_owned());
    }
    let usual = SYNONYMS.iter().find(|(other, _)| *other == latex).map_or(&*latex, |(_, it)| it);
    SYMBOLS.iter().find(|(_, command)| *command == usual).map(|(symbol, _)| symbol.to_string())
}

enum Piece {
    /// Letters and digits.
    Word(String),
    /// Safe both in text and in math.
    Plain(char),
    Math(String),
    /// In a typewriter font, which has all of ASCII.
    Verbatim(String),
}

fn verbatim(c: char) -> String {
    match (c, SYMBOLS.iter().find(|(symbol, _)| *symbol == c)) {
        (' ', _) => r"\ ".to_owned(),
        _ if c.is_ascii_alphanumeric() || ".,:;()+*/=@".contains(c) => c.to_string(),
        _ if c.is_ascii_graphic() => format!(r"\symbol{{{}}}", u32::from(c)),
        // The accented letters that LaTeX can build without a font package.
        ('À'..='ÿ', None) if !"ÐÞðþ÷".contains(c) => c.to_string(),
        (_, Some((_, command))) => format!(r"\ensuremath{{{command}}}"),
        (_, None) => format!("(U+{:04X})", u32::from(c)),
    }
}

fn pieces(text: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut scanner = unscanny::Scanner::new(text);
    let digits_in = |script: &str, run: &str| -> String {
        run.chars()
            .filter_map(|c| script.chars().position(|digit| digit == c))
            .map(|digit| digit.to_string())
            .collect()
    };
    while let Some(c) = scanner.peek() {
        let start = scanner.cursor();
        let piece = if c.is_ascii_alphanumeric() {
            Piece::Word(scanner.eat_while(|c: char| c.is_ascii_alphanumeric()).to_owned())
        } else if SUPERSCRIPTS.contains(c) {
            Piece::Math(format!(
                "{{}}^{{{}}}",
                digits_in(SUPERSCRIPTS, scanner.eat_while(|c| SUPERSCRIPTS.contains(c)))
            ))
        } else if SUBSCRIPTS.contains(c) {
            Piece::Math(format!(
                "{{}}_{{{}}}",
                digits_in(SUBSCRIPTS, scanner.eat_while(|c| SUBSCRIPTS.contains(c)))
            ))
        } else {
            scanner.eat();
            match (c, SYMBOLS.iter().find(|(symbol, _)| *symbol == c)) {
                ('"', _) => {
                    scanner.eat_until('"');
                    scanner.eat();
                    Piece::Verbatim(scanner.from(start).chars().map(verbatim).collect())
                }
                ('^', _) if scanner.at(char::is_ascii_digit) => {
                    Piece::Math(format!("{{}}^{{{}}}", scanner.eat_while(char::is_ascii_digit)))
                }
                // Backquotes only set off code in a message.
                ('`', _) => continue,
                (COMBINING_HAT, _) => {
                    let Some(Piece::Word(under) | Piece::Math(under)) = pieces.last() else {
                        continue;
                    };
                    let hatted = Piece::Math(format!(r"\hat{{{under}}}"));
                    pieces.pop();
                    hatted
                }
                (_, Some((_, command))) => Piece::Math((*command).to_owned()),
                _ if " .,:;()[]+-*/=@!?'".contains(c) => Piece::Plain(c),
                _ => Piece::Verbatim(verbatim(c)),
            }
        };
        pieces.push(piece);
    }
    pieces
}

/// For math mode. Symbols are braced, so that the only spaces are those of the input.
pub fn math(text: &str) -> String {
    let piece = |piece| match piece {
        Piece::Word(word) if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) => {
            word
        }
        Piece::Word(word) => format!(r"\mathsf{{{word}}}"),
        Piece::Plain(' ') => r"\;".to_owned(),
        Piece::Plain('-') => r"\text{-}".to_owned(),
        Piece::Plain(c @ ('(' | ')' | '.')) => c.to_string(),
        Piece::Plain(c) => format!("{{{c}}}"),
        Piece::Math(command) if command.starts_with("{}") => command,
        Piece::Math(command) => format!("{{{command}}}"),
        Piece::Verbatim(text) => format!(r"\texttt{{{text}}}"),
    };
    pieces(text).into_iter().map(piece).collect()
}

/// For text mode.
pub fn prose(text: &str) -> String {
    let piece = |piece| match piece {
        Piece::Word(word) => word,
        // Braces keep a bracket from being read as an optional argument, and hyphens from joining.
        Piece::Plain(c @ ('[' | ']')) => format!("{{{c}}}"),
        Piece::Plain('-') => "-{}".to_owned(),
        Piece::Plain(c) => c.to_string(),
        Piece::Math(command) => format!(r"\({command}\)"),
        Piece::Verbatim(text) => format!(r"\texttt{{{text}}}"),
    };
    pieces(text).into_iter().map(piece).collect()
}

/// Source text, character for character. It can break at spaces, and within a very long word.
pub fn code(text: &str) -> String {
    let word = |word: &str| {
        let characters: Vec<String> = word.chars().map(verbatim).collect();
        characters.chunks(40).map(<[String]>::concat).collect::<Vec<_>>().join(r"\allowbreak{}")
    };
    format!(r"\texttt{{{}}}", text.split_inclusive(' ').map(word).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn notation_becomes_math() {
        assert_eq!(math("Γ ⊢ x^4 : κ⁰"), r"{\Gamma}\;{\vdash}\;x{}^{4}\;{:}\;{\kappa}{}^{0}");
        assert_eq!(math("V̂β̂"), r"{\hat{V}}{\hat{\beta}}");
    }

    #[test]
    fn special_characters_stay_text() {
        assert_eq!(math("a_b"), r"a\texttt{\symbol{95}}b");
        let string = r"\texttt{\symbol{34}\symbol{60}\symbol{38}\symbol{37}\symbol{92}x\symbol{94}1\symbol{34}}";
        for convert in [math, prose, code] {
            assert_eq!(convert(r#""<&%\x^1""#), string);
        }
    }
}
