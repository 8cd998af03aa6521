//! Reads what goes to the browser for ways out of its frame.
//!
//! The frame's sandbox is the defence. This finds a plain attempt, not a disguised one.

mod script;

use super::{Checked, Fault, passed};
use crate::Files;
use cyoa_schemes::Definition;
use script::Token::{self, Mark, Text, Word};

const NETWORK: &str = "reaches the network";
const NAVIGATION: &str = "navigates";
const PARENT: &str = "reaches for the parent page";

/// Names that have no innocent use.
const FORBIDDEN: [(&str, &str); 11] = [
    ("fetch", NETWORK),
    ("XMLHttpRequest", NETWORK),
    ("WebSocket", NETWORK),
    ("WebTransport", NETWORK),
    ("EventSource", NETWORK),
    ("RTCPeerConnection", NETWORK),
    ("webkitRTCPeerConnection", NETWORK),
    ("sendBeacon", NETWORK),
    ("importScripts", NETWORK),
    ("postMessage", PARENT),
    ("frameElement", PARENT),
];

/// Ordinary words, which count only as the window's own.
const GLOBALS: [(&str, &str); 10] = [
    ("import", NETWORK),
    ("Worker", NETWORK),
    ("location", NAVIGATION),
    ("navigation", NAVIGATION),
    ("history", NAVIGATION),
    ("open", NAVIGATION),
    ("parent", PARENT),
    ("top", PARENT),
    ("opener", PARENT),
    ("frames", PARENT),
];
const WINDOWS: [&str; 5] = ["window", "self", "globalThis", "document", "defaultView"];

const NAMESPACES: [&str; 4] = [
    "http://www.w3.org/2000/svg",
    "http://www.w3.org/1999/xlink",
    "http://www.w3.org/1999/xhtml",
    "http://www.w3.org/XML/1998/namespace",
];

pub fn check(definition: &Definition, files: &Files) -> Checked {
    if let Some(page) = &definition.page {
        let tokens = script::tokens(&page.script);
        no_forbidden_name(&tokens)?;
        for token in tokens {
            if let Text(text) = token {
                no_address("page.js", text)?;
            }
        }
        no_address("page.css", &without(&page.style, "/*", "*/"))?;
    }
    picture("icon.svg", &definition.icon)?;
    for (path, content) in files {
        if path.starts_with("assets/") && path.to_ascii_lowercase().ends_with(".svg") {
            picture(path, &String::from_utf8_lossy(content))?;
        }
    }
    passed("it names no outside address, and no way to the network, another page or the parent")
}

fn no_forbidden_name(tokens: &[Token]) -> Checked<()> {
    let declares = |name, pair: &[Token]| matches!(pair, [Word("const" | "let" | "var" | "function"), Word(word)] if *word == name);
    let shadowed = GLOBALS.map(|(name, _)| tokens.windows(2).any(|pair| declares(name, pair)));
    for (at, token) in tokens.iter().enumerate() {
        let (Word(name) | Text(name)) = *token else { continue };
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        let is_member = matches!(before.last(), Some(Mark('.' | '[')));
        let is_code = matches!(token, Word(_));
        let forbidden = FORBIDDEN.iter().find(|(n, _)| *n == name && (is_code || is_member));
        let global = GLOBALS.iter().zip(shadowed).find(|((global, _), is_shadowed)| {
            *global == name
                && (is_of_window(before) || is_code && !is_shadowed && is_used(name, before, after))
        });
        if let Some((name, effect)) = forbidden.or(global.map(|(global, _)| global)) {
            return Err(Fault(
                format!("page.js uses `{name}`, which {effect}"),
                "Talk only through `cyoa.onView` and `cyoa.send`. If the name is your own, rename it.",
            ));
        }
    }
    Ok(())
}

fn is_of_window(before: &[Token]) -> bool {
    match before {
        [.., Word(owner), Mark('.' | '[')] | [.., Word(owner), Mark('?'), Mark('.')] => {
            WINDOWS.contains(owner)
        }
        _ => false,
    }
}

/// As an object or a function, rather than as a key, a member or a number such as CSS `top`.
fn is_used(name: &str, before: &[Token], after: &[Token]) -> bool {
    match (before.last(), after) {
        (Some(Mark('.')), _) => false,
        (_, [Mark('.' | '[' | '('), ..] | [Mark('?'), Mark('.'), ..]) => true,
        (_, [Mark('='), ..]) => name == "location",
        (Some(Mark('=')), [Mark(';'), ..]) => name != "top",
        _ => name == "import" && !matches!(after.first(), Some(Mark(':'))),
    }
}

fn without(text: &str, start: &str, end: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, inside)) = rest.split_once(start) {
        kept.push_str(before);
        rest = inside.split_once(end).unwrap_or_default().1;
    }
    kept + rest
}

fn picture(path: &str, svg: &str) -> Checked<()> {
    let svg = without(svg, "<!--", "-->");
    if svg.to_ascii_lowercase().contains("<script") {
        return Err(Fault(format!("{path} holds a script"), "Take the script out of the picture."));
    }
    no_address(path, &without(&svg, "<!DOCTYPE", ">"))
}

fn no_address(path: &str, text: &str) -> Checked<()> {
    let mut previous = "";
    let is_edge = |c: char| c.is_whitespace() || "\"'()<>=\\".contains(c);
    for piece in text.split(is_edge).filter(|piece| !piece.is_empty()) {
        let is_namespace = previous.starts_with("xmlns") || NAMESPACES.contains(&piece);
        let lacks_scheme = piece.strip_prefix("//").is_some_and(|host| host.contains('.'));
        if (piece.contains("://") || lacks_scheme) && !is_namespace {
            return Err(Fault(
                format!("{path} names the outside address {piece:.80}"),
                "Put what the page needs in assets/, and credits in README.md or a comment.",
            ));
        }
        previous = piece;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cause(checked: Checked<()>) -> String {
        checked.err().map(|fault| fault.0).unwrap_or_default()
    }

    #[test]
    fn a_way_out_is_found_and_an_ordinary_word_is_not() {
        for (source, name) in [
            ("navigator.sendBeacon(a)", "`sendBeacon`"),
            ("window['fetch'](a)", "`fetch`"),
            ("const a = `${b({})} ${fetch(c)}`", "`fetch`"),
            ("/['/]/.test(a); top.focus()", "`top`"),
            ("const top = 1; window?.top", "`top`"),
            ("a = b / 2; location = c", "`location`"),
            ("const outer = parent;", "`parent`"),
            ("await import(a)", "`import`"),
            ("// fetch the parent.\n/* open(top) */ say('open (the top)', `fetch`)", ""),
            ("const {left, top} = box; a.style.top = top + box.top; b = {top: 1, open: true}", ""),
            ("const history = []; history.push(details.open, node.parent.name)", ""),
        ] {
            let cause = cause(no_forbidden_name(&script::tokens(source)));
            assert!(
                cause.contains(name) && cause.is_empty() == name.is_empty(),
                "{source}: {cause}"
            );
        }
    }

    #[test]
    fn a_picture_may_name_only_namespaces() {
        for (svg, found) in [
            (r#"<svg xmlns:a="https://a.invalid/ns"><!-- https://a.invalid --></svg>"#, ""),
            (
                r#"<image href="https://a.invalid/b.png"/>"#,
                "a.svg names the outside address https://a.invalid/b.png",
            ),
            (
                r#"<g style="fill:url(//a.invalid)"/>"#,
                "a.svg names the outside address //a.invalid",
            ),
            ("<svg><SCRIPT/></svg>", "a.svg holds a script"),
        ] {
            assert_eq!(cause(picture("a.svg", svg)), found);
        }
    }
}
