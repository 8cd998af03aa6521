//! Just enough of JavaScript's syntax to tell code from comments and text.

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    /// The inside of a string, or a piece of a template.
    Text(&'a str),
    Pattern,
    Mark(char),
}

fn is_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '$'
}

/// Splits at the first of `ends` that is not escaped: what came before, which it was, and the rest.
fn until<'a>(text: &'a str, ends: &[&'static str]) -> (&'a str, &'static str, &'a str) {
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        if let Some(end) = ends.iter().find(|end| text[at..].starts_with(**end)) {
            return (&text[..at], end, &text[at + end.len()..]);
        }
        if c == '\\' {
            chars.next();
        }
    }
    (text, "", "")
}

fn after_pattern(mut rest: &str) -> &str {
    loop {
        match until(rest, &["/", "\n", "["]) {
            (_, "[", class) => rest = until(class, &["]", "\n"]).2,
            (_, _, rest) => return rest,
        }
    }
}

fn can_divide(last: Option<&Token>) -> bool {
    match last {
        Some(Token::Word(word)) => !["return", "case", "typeof"].contains(word),
        Some(Token::Mark(mark)) => ")]}".contains(*mark),
        other => other.is_some(),
    }
}

pub fn tokens(mut source: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    // For each open brace, whether its end goes back into a template.
    let mut braces = Vec::new();
    while let Some(c) = source.chars().next() {
        let rest = &source[c.len_utf8()..];
        let resumes_template = c == '}' && braces.pop() == Some(true);
        let (token, rest) = match c {
            '/' if rest.starts_with('/') => (None, rest.split_once('\n').unwrap_or_default().1),
            '/' if rest.starts_with('*') => {
                (None, rest[1..].split_once("*/").unwrap_or_default().1)
            }
            '/' if !can_divide(tokens.last()) => (Some(Token::Pattern), after_pattern(rest)),
            '"' | '\'' => {
                let (text, _, rest) = until(rest, &[if c == '"' { "\"" } else { "'" }, "\n"]);
                (Some(Token::Text(text)), rest)
            }
            _ if c == '`' || resumes_template => {
                let (text, end, rest) = until(rest, &["`", "${"]);
                braces.extend((end == "${").then_some(true));
                (Some(Token::Text(text)), rest)
            }
            _ if is_word(c) => {
                let (word, rest) =
                    source.split_at(source.find(|c| !is_word(c)).unwrap_or(source.len()));
                (Some(Token::Word(word)), rest)
            }
            _ => {
                braces.extend((c == '{').then_some(false));
                ((!c.is_whitespace()).then_some(Token::Mark(c)), rest)
            }
        };
        tokens.extend(token);
        source = rest;
    }
    tokens
}
