//! Words and punctuation with their places, for the readers of GAMS and AMPL data.

use super::Fault;
use crate::error::quoted;
use crate::model::Number;

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
    /// Where it begins, with a tab stop every 8 columns.
    pub column: usize,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::Dialect(format!("line {}: {cause}", self.line))
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        self.fault(format!("expected {wanted}, found {}", quoted(self.text)))
    }

    pub fn value(&self) -> Result<Value, Fault> {
        match self.text.trim_start_matches('+').to_lowercase().as_str() {
            "inf" | "infinity" => Ok(Value::PlusInfinity),
            "-inf" | "-infinity" => Ok(Value::MinusInfinity),
            _ => self
                .text
                .parse()
                .map(Value::Finite)
                .map_err(|cause| self.fault(cause)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    Finite(Number),
    PlusInfinity,
    MinusInfinity,
}

impl Value {
    pub const ZERO: Self = Self::Finite(Number::ZERO);

    /// `None` for the infinity that means no limit. `what` names the value in a message.
    pub fn limit(
        self,
        unlimited: Self,
        what: impl Fn() -> String,
    ) -> Result<Option<Number>, Fault> {
        if self == unlimited {
            Ok(None)
        } else {
            self.finite(what).map(Some)
        }
    }

    pub fn finite(self, what: impl Fn() -> String) -> Result<Number, Fault> {
        match self {
            Self::Finite(number) => Ok(number),
            _ => Err(Fault::Network(format!("{} is infinite", what()))),
        }
    }
}

/// Splits at white space and around each of `marks`. Quotes count as white space, and `#` begins a
/// comment.
pub fn split<'a>(line: usize, content: &'a str, marks: &str, tokens: &mut Vec<Token<'a>>) {
    let content = content.split('#').next().unwrap_or("");
    let mut word: Option<(usize, usize)> = None;
    let mut column = 0;
    for (at, character) in content.char_indices().chain([(content.len(), ' ')]) {
        let is_mark = marks.contains(character);
        if !is_mark && !character.is_whitespace() && !['\'', '"'].contains(&character) {
            word.get_or_insert((at, column));
        } else if let Some((start, column)) = word.take() {
            tokens.push(Token {
                text: &content[start..at],
                line,
                column,
            });
        }
        if is_mark {
            tokens.push(Token {
                text: &content[at..=at],
                line,
                column,
            });
        }
        column = if character == '\t' {
            column / 8 * 8 + 8
        } else {
            column + 1
        };
    }
}

/// The statements, without their semicolons. A last one that has none may have been cut short.
pub fn statements<'t, 'a>(
    tokens: &'t [Token<'a>],
) -> Result<impl Iterator<Item = &'t [Token<'a>]>, Fault> {
    match tokens.last() {
        Some(last) if !last.is(";") => {
            Err(last.fault("the last statement has no `;`; is the file cut short?"))
        }
        _ => Ok(tokens
            .split(|token| token.is(";"))
            .filter(|statement| !statement.is_empty())),
    }
}
