//! Words and punctuation with their places, for the readers of GAMS and AMPL data.

use crate::error::quoted;
use crate::model::Number;

/// Why a file of a known language was not read.
pub enum Fault {
    /// It is not in the collection's dialect.
    Dialect(String),
    /// It is, but what it describes is no standard network.
    Network(String),
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
    /// Where it begins, with a tab stop every 8 columns.
    pub column: usize,
    /// In quotes, nothing is a mark or a keyword.
    pub is_quoted: bool,
}

impl Token<'_> {
    pub fn is(&self, word: &str) -> bool {
        !self.is_quoted && self.text.eq_ignore_ascii_case(word)
    }

    /// A set's member. Stray punctuation must not become one.
    pub fn label(&self) -> Result<&str, Fault> {
        let is_plain = |character: char| character.is_alphanumeric() || "_+-.".contains(character);
        let is_word = self.text.chars().all(is_plain) && self.text.contains(char::is_alphanumeric);
        if self.is_quoted || is_word && !self.text.contains("..") {
            Ok(self.text)
        } else {
            Err(self.unexpected("a name"))
        }
    }

    pub fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::Dialect(format!("line {}: {cause}", self.line))
    }

    /// The file is in the dialect, but wrong.
    pub fn contradiction(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::Network(format!("line {}: {cause}", self.line))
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

/// The tokens of a file, a line at a time.
pub struct Tokens<'a> {
    all: Vec<Token<'a>>,
    marks: &'static str,
    /// Whether `/*` begins a comment.
    has_block_comments: bool,
    /// The line on which such a comment began.
    open_comment: Option<usize>,
}

impl<'a> Tokens<'a> {
    pub fn new(marks: &'static str, has_block_comments: bool) -> Self {
        Self {
            all: Vec::new(),
            marks,
            has_block_comments,
            open_comment: None,
        }
    }

    /// Splits at white space and around each mark. `#` begins a comment.
    pub fn split(&mut self, line: usize, content: &'a str) {
        let mut rest = content;
        let mut column = 0;
        while !rest.is_empty() {
            let length = self.take(rest, line, column);
            let step = |column: usize, character| match character {
                '\t' => column / 8 * 8 + 8,
                _ => column + 1,
            };
            column = rest[..length].chars().fold(column, step);
            rest = &rest[length..];
        }
    }

    /// Reads the token, space or comment that `rest` begins with, and returns its length.
    fn take(&mut self, rest: &'a str, line: usize, column: usize) -> usize {
        if self.open_comment.is_some() {
            let end = rest.find("*/");
            self.open_comment.take_if(|_| end.is_some());
            return end.map_or(rest.len(), |end| end + 2);
        }
        if self.has_block_comments && rest.starts_with("/*") {
            self.open_comment = Some(line);
            return 2;
        }
        let first = rest.chars().next().unwrap_or(' ');
        let quoted = rest
            .strip_prefix(['\'', '"'])
            .and_then(|inside| inside.split_once(first));
        let (text, length) = match quoted {
            Some((inside, _)) => (inside, inside.len() + 2),
            None if first == '#' => return rest.len(),
            None if first.is_whitespace() => return first.len_utf8(),
            None if self.marks.contains(first) => (&rest[..1], 1),
            None => {
                let length = self.word_length(rest);
                (&rest[..length], length)
            }
        };
        let is_quoted = quoted.is_some();
        self.all.push(Token {
            text,
            line,
            column: column + usize::from(is_quoted),
            is_quoted,
        });
        length
    }

    fn word_length(&self, rest: &str) -> usize {
        let ends_word = |&(at, character): &(usize, char)| {
            // A quote within a word is an apostrophe, unless a dot joins two labels there.
            let opens_quote = ['\'', '"'].contains(&character) && rest[..at].ends_with('.');
            let opens_comment =
                character == '#' || self.has_block_comments && rest[at..].starts_with("/*");
            character.is_whitespace()
                || self.marks.contains(character)
                || opens_quote
                || opens_comment
        };
        let end = rest.char_indices().skip(1).find(ends_word);
        end.map_or(rest.len(), |(at, _)| at)
    }

    pub fn finish(self) -> Result<Vec<Token<'a>>, Fault> {
        match self.open_comment {
            Some(line) => Err(Fault::Dialect(format!(
                "line {line}: this comment has no end"
            ))),
            None => Ok(self.all),
        }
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
