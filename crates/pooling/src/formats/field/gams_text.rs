//! The parts of a GAMS file that hold no data: comments, `$` directives, aliases and the heads of
//! declarations. They are checked, so that no data hides in one and none changes the data unseen.

use super::tokens::{Fault, Token, Tokens};
use crate::error::quoted;

/// These change no statement of this file, so they get only a warning. Nor do any that begin with
/// `off`.
const HARMLESS: [&str; 18] = [
    "include",
    "batinclude",
    "libinclude",
    "set",
    "setglobal",
    "setlocal",
    "stitle",
    "eject",
    "hidden",
    "log",
    "onempty",
    "onlisting",
    "onsymlist",
    "onsymxref",
    "onuellist",
    "ondigit",
    "oneolcom",
    "onwarning",
];

pub fn tokens<'a>(text: &'a str, warnings: &mut Vec<String>) -> Result<Vec<Token<'a>>, Fault> {
    let mut tokens = Tokens::new(";/(),=*$", false);
    let mut open_comment = None;
    for (line, content) in (1..).zip(text.lines()) {
        let directive = content.trim().strip_prefix('$').map(str::to_lowercase);
        let words = directive
            .as_deref()
            .map(|written| written.split_whitespace().collect::<Vec<_>>());
        let unfollowed = || format!("line {line}: {} is not followed", quoted(content.trim()));
        match words.as_deref() {
            Some(["ontext", ..]) => open_comment = Some(line),
            Some(["offtext", ..]) => open_comment = None,
            _ if open_comment.is_some() || content.starts_with('*') => {}
            // The collection's files include the model, which holds no data.
            Some(["eolcom" | "title", ..] | ["include", "xmodel.gms"]) => {}
            Some([word, ..]) if word.starts_with("off") || HARMLESS.contains(word) => {
                warnings.push(unfollowed());
            }
            Some(_) => {
                return Err(Fault::Dialect(format!(
                    "{}, and may change the data",
                    unfollowed()
                )));
            }
            None => tokens.split(line, content),
        }
    }
    match open_comment {
        Some(line) => Err(Fault::Dialect(format!(
            "line {line}: this $ontext has no $offtext"
        ))),
        None => tokens.finish(),
    }
}

/// Lists of names in brackets. Without its semicolon, an alias would swallow the next statement.
pub fn check_alias(statement: &[Token]) -> Result<(), Fault> {
    let mut is_inside = false;
    for token in &statement[1..] {
        if token.is("(") || token.is(")") {
            is_inside = token.is("(");
        } else if !token.is(",") && (!is_inside || token.label().is_err()) {
            return Err(token.unexpected("`;` after the alias"));
        }
    }
    Ok(())
}

/// A keyword, the `name`, perhaps its domain, and perhaps a description. A second name there would
/// be the one that the data belongs to.
pub fn check_head(name: &str, head: &[Token]) -> Result<(), Fault> {
    let [_, named, rest @ ..] = head else {
        return Err(head[0].fault("expected a name on this line"));
    };
    let has_domain = rest.first().is_some_and(|token| token.is("("));
    let end = rest.iter().position(|token| has_domain && token.is(")"));
    let (domain, description) = rest.split_at(end.map_or(0, |end| end + 1));
    if name != "k" && domain.get(1).is_some_and(|first| first.is("k")) {
        return Err(named.fault(format!(
            "{name} must have the nodes first, not the qualities"
        )));
    }
    let is_another = |token: &&Token| token.is(",") || token.line > named.line && !token.is_quoted;
    match description.iter().find(is_another) {
        Some(token) => Err(token.fault(format!("expected only {name} in this statement"))),
        None => Ok(()),
    }
}
