//! Text, tables and lists of numbers in Markdown.

use alternant_hdl_gen::SourceFile;

/// The most characters of a list that stands in the datasheet itself.
const LONGEST_LIST: usize = 4096;
const LINE: usize = 100;

/// Text that Markdown shows as it is, on one line and in one cell of a table.
pub(super) fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        _ if c.is_control() => " ".to_owned(),
        '-' | ',' | ':' | ';' | '\'' => c.to_string(),
        _ if c.is_ascii_punctuation() => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

pub(super) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let line = |cells: [String; N]| format!("| {} |\n", cells.join(" | "));
    let top = [header, ["---"; N]].map(|cells| cells.map(String::from));
    top.into_iter().chain(rows).map(line).collect()
}

pub(super) fn parameter_table(rows: Vec<(&str, String)>) -> String {
    table(["parameter", "value"], rows.into_iter().map(|(key, value)| [key.into(), value]))
}

/// Ascending positions as `3, 7 to 9`.
pub(super) fn runs(positions: &[usize]) -> String {
    let runs = positions.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first} to {last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(", ")
}

/// The hexadecimal digits of a number of any length, from its bits with the lowest first.
pub(crate) fn hexadecimal(bits: impl IntoIterator<Item = bool>) -> String {
    let bits: Vec<_> = bits.into_iter().collect();
    let digit = |bits: &[bool]| {
        format!("{:x}", bits.iter().rev().fold(0, |digit, &bit| digit << 1 | u8::from(bit)))
    };
    bits.chunks(4).rev().map(digit).collect()
}

/// Prints lists of numbers, and keeps those that are too long for the page as files of the bundle.
#[derive(Default)]
pub(super) struct Lists {
    pub files: Vec<SourceFile>,
    /// What the names of the next files start with. It tells the codes of a set apart.
    pub prefix: String,
}

impl Lists {
    /// A paragraph that starts with `title` and says what the `numbers` mean.
    pub fn numbers(&mut self, title: &str, meaning: &str, numbers: &[u32]) -> String {
        let digits = numbers.iter().map(|number| format!("{number:x}").len()).fold(1, usize::max);
        let entries: Vec<_> = numbers.iter().map(|number| format!("{number:0digits$x}")).collect();
        self.entries(title, meaning, &entries)
    }

    /// The same for `entries` of hexadecimal digits, all of one length.
    pub fn entries(&mut self, title: &str, meaning: &str, entries: &[String]) -> String {
        let lead = format!("\n**{title}.** {meaning}");
        let width = entries[0].len() + 1;
        if entries.len() * width > LONGEST_LIST {
            let name =
                format!("tables/{}{}.hex", self.prefix, title.to_lowercase().replace(' ', "_"));
            let pointer = format!("{lead} The file `{name}` has them, one a line.\n");
            self.files.push(SourceFile { name, text: entries.join("\n") + "\n" });
            return pointer;
        }
        // A power of two of entries a line makes it easy to count to a position.
        let lines = entries.chunks(1 << (LINE / width).max(1).ilog2());
        let lines: String = lines.map(|line| line.join(" ") + "\n").collect();
        format!("{lead}\n\n```text\n{lines}```\n")
    }
}
