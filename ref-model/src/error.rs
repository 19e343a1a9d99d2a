//! What can go wrong, in words that name the cause.

/// A result whose error is the model's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Bad input to the model. A word that is merely out of reach of the decoder is not an error.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The parameters give no field.
    #[error("{0}")]
    Field(String),
    /// A description cannot be split into keys and values.
    #[error("{0}")]
    Syntax(String),
    /// A key of a description is missing, unknown or has a bad value.
    #[error("key `{key}`: {problem}")]
    Key {
        /// The key.
        key: String,
        /// What is wrong, and what would be valid.
        problem: String,
    },
    /// No preset has this name.
    #[error("no preset is named `{name}`{}", did_you_mean(.suggestion.as_deref()))]
    UnknownPreset {
        /// The name that was asked for.
        name: String,
        /// The nearest name, if one is near.
        suggestion: Option<String>,
    },
    /// A word, message or list of positions does not fit the code.
    #[error("{0}")]
    Word(String),
    /// Bytes are no Classic McEliece secret key. The message shows none of them.
    #[error("{0}")]
    SecretKey(String),
    /// The input is larger than one of the [`limits`](crate::limits).
    #[error("{0}")]
    Limit(String),
    /// The operation does not apply to this code.
    #[error("{0}")]
    Unsupported(String),
    /// An error rate cannot be found for this code or this channel.
    #[error("{0}")]
    ErrorRate(String),
    /// Another error, and the line of the text that caused it.
    #[error("line {line}: {error}")]
    AtLine {
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        error: Box<Error>,
    },
    /// An error in one code of a set.
    #[error("with {values}: {error}")]
    #[non_exhaustive]
    InSet {
        /// The values that this code has of the keys that vary.
        values: String,
        /// What is wrong with it.
        error: Box<Error>,
    },
}

impl Error {
    /// Attaches the line of the text that caused this error.
    pub(crate) fn at_line(self, line: usize) -> Self {
        let error = Box::new(self);
        Self::AtLine { line, error }
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = excerpt(word);
    let likeness = |candidate: &str| {
        let edited = strsim::normalized_damerau_levenshtein(&word, candidate);
        let abridged = word.len() > 2 && candidate.contains(&word);
        edited + if abridged { 0.5 } else { 0.0 }
    };
    candidates
        .into_iter()
        .map(|candidate| (likeness(candidate), candidate))
        .filter(|&(likeness, _)| likeness >= 0.5)
        .min_by(|a, b| b.0.total_cmp(&a.0))
        .map(|(_, candidate)| candidate)
}

pub(crate) fn did_you_mean(suggestion: Option<&str>) -> String {
    suggestion.map_or_else(String::new, |name| format!(" (did you mean `{name}`?)"))
}

/// The start of a user's text, safe to print on one line. A long hexadecimal string is not shown,
/// for it may be a secret key.
pub(crate) fn excerpt(text: &str) -> String {
    const SHOWN: usize = 40;
    if text.split(|c: char| !c.is_ascii_hexdigit()).any(|run| run.len() > SHOWN) {
        return format!("({} characters)", text.chars().count());
    }
    let mut shown = String::new();
    for (count, c) in text.chars().enumerate() {
        if count == SHOWN {
            return shown + "..";
        } else if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
