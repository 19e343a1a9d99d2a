//! Code descriptions: keys and values, read from TOML or inline text and written back.

mod expression;
mod syntax;
mod values;

use crate::error::{did_you_mean, excerpt, nearest};
use crate::{Element, Error, Result, limits};
pub(crate) use expression::{Polynomial, integer};

/// What a description has in place of key material.
const WITHHELD: &str = "secret";

/// A value as it was written. Its key decides what it means.
#[derive(Clone)]
enum Value {
    Text(String),
    List(Vec<Value>),
}

#[derive(Clone)]
struct Entry {
    key: String,
    value: Value,
    /// Known for a file.
    line: Option<usize>,
}

/// The keys of one code, each once, in the order they were given.
#[derive(Clone, Default)]
pub(crate) struct Description {
    entries: Vec<Entry>,
    /// The keys whose values must not outlive the building of the code.
    secrets: Vec<&'static str>,
}

impl Description {
    fn insert(&mut self, key: &str, value: Value, line: Option<usize>) -> Result<()> {
        // No family has half as many; the bound keeps the search for repeats short.
        const MOST_KEYS: usize = 64;
        let key = key.trim().to_lowercase().replace('-', "_");
        if self.has(&key) {
            return Err(key_error(&key, line, "it is given twice".into()));
        }
        if self.entries.len() == MOST_KEYS {
            return Err(key_error(&key, line, "no code has this many keys".into()));
        }
        self.entries.push(Entry { key, value, line });
        Ok(())
    }

    pub(crate) fn set(&mut self, key: &str, value: impl ToString) {
        self.set_value(key, Value::Text(value.to_string()));
    }

    pub(crate) fn set_list(&mut self, key: &str, items: impl Iterator<Item = impl ToString>) {
        self.set_value(key, Value::List(items.map(|item| Value::Text(item.to_string())).collect()));
    }

    /// Takes over the keys of `other`, with their lines.
    pub(crate) fn replace_with(&mut self, other: Self) {
        for new in other.entries {
            match self.entries.iter_mut().find(|entry| entry.key == new.key) {
                Some(entry) => *entry = new,
                None => self.entries.push(new),
            }
        }
    }

    fn set_value(&mut self, key: &str, value: Value) {
        match self.entries.iter_mut().find(|entry| entry.key == key) {
            Some(entry) => entry.value = value,
            None => self.entries.push(Entry { key: key.into(), value, line: None }),
        }
    }

    pub(crate) fn set_secret(&mut self, key: &'static str, elements: &[Element]) {
        let texts: Vec<String> = elements.iter().map(Element::to_string).collect();
        self.set(key, texts.join(","));
        self.secrets.push(key);
    }

    pub(crate) fn forget_secrets(&mut self) {
        for key in std::mem::take(&mut self.secrets) {
            self.set(key, WITHHELD);
        }
    }

    /// A key whose value was forgotten.
    pub(crate) fn withheld(&self) -> Option<&'static str> {
        ["goppa_poly", "locators"].into_iter().find(|key| self.is(key, WITHHELD))
    }

    pub(crate) fn remove(&mut self, key: &str) {
        self.entries.retain(|entry| entry.key != key);
    }

    fn entry(&self, key: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.key == key)
    }

    pub(crate) fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.key.as_str())
    }

    /// The keys whose value is a range such as `1..16`, each with its values, up or down.
    pub(crate) fn ranges(&self) -> Result<Vec<(String, Vec<String>)>> {
        let range = |Entry { key, value, .. }: &Entry| {
            let (Value::Text(text), true) = (value, key != "name") else { return None };
            let (first, last) = text.split_once("..")?;
            let last = last.trim_start().trim_start_matches('=');
            let (first, last) = integer(first.trim()).zip(integer(last.trim()))?;
            if first.abs_diff(last) >= limits::SET as u128 {
                return Some(Err(
                    self.error(key, format!("a set has at most {} codes", limits::SET))
                ));
            }
            let step = if first <= last { 1 } else { -1 };
            let values = (0..=first.abs_diff(last) as i128).map(|i| (first + step * i).to_string());
            Some(Ok((key.clone(), values.collect())))
        };
        self.entries.iter().filter_map(range).collect()
    }

    /// Attaches the line of the key, if it has one.
    pub(crate) fn locate(&self, key: &str, error: Error) -> Error {
        match self.entry(key).and_then(|entry| entry.line) {
            Some(line) => error.at_line(line),
            None => error,
        }
    }

    /// An error that names the key, and its line if it has one.
    pub(crate) fn error(&self, key: &str, problem: impl ToString) -> Error {
        key_error(key, self.entry(key).and_then(|entry| entry.line), problem.to_string())
    }

    /// The error for an absent key.
    pub(crate) fn missing(&self, key: &str, wanted: &str) -> Error {
        let hint = match nearest(key, self.keys()).filter(|_| key == "family") {
            Some(near) => format!(" (is `{}` a misspelling of it?)", excerpt(near)),
            None => String::new(),
        };
        self.error(key, format!("missing{hint}; give {wanted}"))
    }

    /// Refuses the first key that is not `known`.
    pub(crate) fn check_keys(&self, family: impl std::fmt::Display, known: &[&str]) -> Result<()> {
        match self.entries.iter().find(|entry| !known.contains(&entry.key.as_str())) {
            Some(Entry { key, .. }) => {
                let hint = did_you_mean(nearest(key, known.iter().copied()));
                let known = known.join(", ");
                Err(self.error(key, format!("unknown{hint}; the keys of `{family}` are {known}")))
            }
            None => Ok(()),
        }
    }

    pub(crate) fn to_toml(&self) -> String {
        let line = |entry: &Entry| format!("{} = {}\n", entry.key, entry.value.toml(&entry.key));
        self.entries.iter().map(line).collect()
    }

    pub(crate) fn to_inline(&self) -> String {
        let family = self.text("family").ok().flatten().map(str::trim);
        let others = self.entries.iter().filter(|entry| entry.key != "family");
        let pairs: Vec<String> =
            others.map(|entry| format!("{}={}", entry.key, entry.value.inline())).collect();
        format!("{}:{}", family.unwrap_or_default(), pairs.join(","))
    }
}

fn key_error(key: &str, line: Option<usize>, problem: String) -> Error {
    let error = Error::Key { key: excerpt(key), problem };
    match line {
        Some(line) => error.at_line(line),
        None => error,
    }
}

impl Value {
    fn toml(&self, key: &str) -> String {
        match self {
            Self::Text(text) => match text.parse() {
                Ok(toml::Value::Integer(_) | toml::Value::Boolean(_)) if key != "name" => {
                    text.clone()
                }
                _ => quoted(text),
            },
            Self::List(items) => {
                let items: Vec<String> = items.iter().map(|item| item.toml(key)).collect();
                format!("[{}]", items.join(", "))
            }
        }
    }

    fn inline(&self) -> String {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "^+-*._".contains(c);
        match self {
            Self::Text(text) if !text.is_empty() && text.chars().all(is_plain) => text.clone(),
            Self::Text(text) => quoted(text),
            Self::List(items) => {
                format!("[{}]", items.iter().map(Self::inline).collect::<Vec<_>>().join(","))
            }
        }
    }
}

/// A string in double quotes, on one line, that both TOML and the inline form read back.
fn quoted(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{}\"", text.replace(char::is_control, " "))
}
