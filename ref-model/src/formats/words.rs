//! Words as lines of text, and files of test vectors.

use super::notation::{Notation, unerased};
use crate::error::excerpt;
use crate::{Code, Error, Result, Symbol};

/// A word as it reaches the decoder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Received {
    /// Its symbols. The text reader puts 0 at an erased position.
    pub symbols: Vec<Symbol>,
    /// The erased positions, ascending.
    pub erasures: Vec<usize>,
}

/// One line `message | codeword | received | result` of a vector file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VectorCase {
    /// Its line in the file, counted from 1.
    pub line: usize,
    /// The k symbols that are encoded, for each word of the frame.
    pub message: Vec<Symbol>,
    /// The frame that they give.
    pub codeword: Vec<Symbol>,
    /// The frame that is decoded.
    pub received: Received,
    /// The count of `ok N`, or nothing for `fail`.
    pub expected: Option<usize>,
}

pub(crate) fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"' | '\u{feff}')
}

/// What a line holds before any `#` or `//` comment, unless that is only blanks and separators.
pub fn strip_comment(line: &str) -> Option<&str> {
    // A spreadsheet's error cell is no comment: taking it for one would drop a word unseen.
    const ERROR_CELLS: [&str; 7] =
        ["#N/A", "#VALUE!", "#DIV/0!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];
    let is_comment =
        |&start: &usize| !ERROR_CELLS.iter().any(|cell| line[start..].starts_with(cell));
    let line = &line[..line.find('#').filter(is_comment).unwrap_or(line.len())];
    let line = line.split_once("//").map_or(line, |(before, _)| before);
    Some(line.trim_matches(is_separator)).filter(|content| !content.is_empty())
}

/// Reads n symbols: hexadecimal between blanks, commas or semicolons, or a string of 0 and 1 for a
/// binary code. `?` is an erasure. For a frame of several words, see [`Notation`].
///
/// ```
/// use alternant_ref_model::{Code, parse_word};
///
/// let code: Code = "rs:m=4,n=5,k=3".parse()?;
/// let word = parse_word(&code, "1, 0xA, ?, f, 0")?;
/// assert_eq!((word.symbols, word.erasures), (vec![1, 10, 0, 15, 0], vec![2]));
/// # Ok::<(), alternant_ref_model::Error>(())
/// ```
pub fn parse_word(code: &Code, text: &str) -> Result<Received> {
    let word = Notation::Text.parse(code, text, code.n())?;
    code.check_symbols("word", &word.symbols, code.n()).map(|()| word)
}

/// Reads the k symbols of a message, written as for [`parse_word`] but without erasures.
pub fn parse_message(code: &Code, text: &str) -> Result<Vec<Symbol>> {
    let message = Notation::Text.parse(code, text, code.k())?;
    code.check_symbols("message", &message.symbols, code.k())?;
    unerased(message, "message")
}

/// Writes symbols as lower-case hexadecimal of one width, or as one string for a binary code.
pub fn format_word(code: &Code, symbols: &[Symbol]) -> String {
    Notation::Text.format(code, symbols, &[])
}

/// [`format_word`], with `?` at the erased positions.
pub fn format_received(code: &Code, word: &Received) -> String {
    Notation::Text.format(code, &word.symbols, &word.erasures)
}

/// Reads the lines `message | codeword | received | result` of a vector file, where the result is
/// `ok N` or `fail`. Blank lines and comments are skipped. With `interleave`, each column is a
/// frame.
pub fn parse_vectors(code: &Code, text: &str) -> Result<Vec<VectorCase>> {
    contents(text)
        .map(|(line, text)| parse_case(code, line, text).map_err(|e| e.at_line(line)))
        .collect()
}

/// The lines that hold something, each with its number.
fn contents(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).filter_map(|(line, text)| Some((line, strip_comment(text)?)))
}

/// The same where each line is for one of several `codes`. It goes with the number of the first that
/// gives its codeword and its result, or else of the first whose lengths it has.
pub fn parse_set_vectors(codes: &[Code], text: &str) -> Result<Vec<(usize, VectorCase)>> {
    let case = |line: usize, text: &str| {
        let (mut fitting, mut error) = (None, Error::Word("there is no code".into()));
        for (number, code) in codes.iter().enumerate() {
            match parse_case(code, line, text) {
                Ok(case) if is_answered(code, &case) => return Ok((number, case)),
                Ok(case) => fitting = fitting.or(Some((number, case))),
                Err(first) if number == 0 => error = first,
                Err(_) => {}
            }
        }
        fitting.ok_or_else(|| match codes.len() {
            1 => error.at_line(line),
            count => Error::Word(format!("it fits none of the {count} codes; for code 0, {error}"))
                .at_line(line),
        })
    };
    contents(text).map(|(line, text)| case(line, text)).collect()
}

/// Whether `code` gives the codeword and the result of `case`. A message of zeros alone would not tell.
fn is_answered(code: &Code, case: &VectorCase) -> bool {
    let decoded = code.decode_frame(&case.received.symbols, &case.received.erasures);
    code.encode_frame(&case.message).is_ok_and(|codeword| codeword == case.codeword)
        && decoded.is_ok_and(|decoded| decoded.is_ok().then(|| decoded.changed()) == case.expected)
}

fn parse_case(code: &Code, line: usize, text: &str) -> Result<VectorCase> {
    let columns: Vec<&str> = text.split('|').collect();
    let [message, codeword, received, result] = columns[..] else {
        let found = columns.len();
        let problem =
            format!("expected `message | codeword | received | result`, found {found} columns");
        return Err(Error::Word(problem));
    };
    let result = result.trim_matches(is_separator).to_lowercase();
    let count = result.strip_prefix("ok").map(|count| count.trim_matches(is_separator).parse());
    let expected = match count {
        Some(Ok(count)) => Some(count),
        None if result == "fail" => None,
        _ => {
            return Err(Error::Word(format!(
                "expected `ok N` or `fail`, found `{}`",
                excerpt(&result)
            )));
        }
    };
    Ok(VectorCase {
        line,
        message: Notation::Text.parse_message(code, message)?,
        codeword: Notation::Text.parse_unerased(code, codeword, "codeword", code.n())?,
        received: Notation::Text.parse_frame(code, received)?,
        expected,
    })
}
