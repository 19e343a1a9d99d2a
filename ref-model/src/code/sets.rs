//! Several codes by one name or description.

use super::presets::presets;
use crate::description::Description;
use crate::{Code, Error, Result, limits};

/// A set is the presets whose names start with its own and a hyphen, in their order.
const SETS: [&str; 2] = ["dvb-s2-bch", "ieee802.3-rs"];

impl Code {
    /// The codes that `text` stands for: the one that [`parse`](str::parse) gives, those of a named
    /// set such as `dvb-s2-bch`, or one for each value of a key with a range. Of several ranges, the
    /// last runs fastest.
    ///
    /// ```
    /// let codes = alternant_ref_model::Code::set("rs:n=255,t=1..16")?;
    /// assert_eq!((codes.len(), codes[7].k()), (16, 239));
    /// # Ok::<(), alternant_ref_model::Error>(())
    /// ```
    pub fn set(text: &str) -> Result<Vec<Self>> {
        let mut description = Description::default();
        match text.contains([':', '=']) {
            true => description = Description::from_inline(text)?,
            false if members(text).is_none() => return Ok(vec![Self::preset(text)?]),
            false => description.set("preset", text),
        }
        expand(description)
    }

    /// The same for a TOML document, where a range is a string.
    pub fn set_from_toml(text: &str) -> Result<Vec<Self>> {
        expand(Description::from_toml(text)?)
    }
}

/// The names of the presets in the set of this `name`.
pub(super) fn members(name: &str) -> Option<Vec<String>> {
    let prefix = format!("{}-", SETS.iter().find(|set| name.trim().eq_ignore_ascii_case(set))?);
    Some(
        presets()
            .into_iter()
            .map(|preset| preset.name)
            .filter(|name| name.starts_with(&prefix))
            .collect(),
    )
}

fn expand(description: Description) -> Result<Vec<Code>> {
    let mut choices = description.ranges()?;
    if let Some(names) = description.text("preset")?.and_then(members) {
        choices.insert(0, ("preset".into(), names));
    }
    let mut all = vec![description];
    for (key, values) in &choices {
        if all.len() * values.len() > limits::SET {
            return Err(all[0].error(key, format!("a set has at most {} codes", limits::SET)));
        }
        let with = |description: &Description, value| {
            let mut description = description.clone();
            description.set(key, value);
            description
        };
        all = all.iter().flat_map(|one| values.iter().map(|value| with(one, value))).collect();
    }
    let build = |one: Description| {
        let value = |(key, _): &(String, _)| Some(format!("{key}={}", one.text(key).ok()??));
        let values: Vec<_> = choices.iter().filter_map(value).collect();
        Code::from_description(one).map_err(|error| match values.is_empty() {
            true => error,
            false => Error::InSet { values: values.join(","), error: Box::new(error) },
        })
    };
    let codes = all.iter().cloned().map(build).collect::<Result<Vec<_>>>()?;
    match codes.iter().find_map(|code| code.link()?.first_key()) {
        Some(key) if codes.len() > 1 => {
            let problem = "it cannot be combined with a set of codes, because nothing on the line \
                           says which code a frame has";
            Err(all[0].error(key, problem))
        }
        _ => Ok(codes),
    }
}
