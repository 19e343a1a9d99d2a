//! Finds sections, table cells and lists of numbers in a datasheet.

use crate::Desk;

/// The datasheet in `out`, or one section of it.
pub struct Sheet<'a> {
    desk: &'a Desk,
    pub text: String,
}

pub fn hex(text: &str) -> u32 {
    u32::from_str_radix(text.trim_start_matches("0x"), 16).expect(text)
}

pub fn cells(row: &str) -> Vec<&str> {
    row.split('|').skip(1).map(|cell| cell.trim().trim_matches('`')).collect()
}

impl<'a> Sheet<'a> {
    pub fn of(desk: &'a Desk) -> Self {
        Self { desk, text: desk.read("out/datasheet.md") }
    }

    /// The section whose heading starts with `title`.
    pub fn section(&self, title: &str) -> Self {
        let text = self.text.split("\n## ").find(|section| section.starts_with(title));
        Self { desk: self.desk, text: text.expect(title).to_owned() }
    }

    /// The text between the first `start` and the next `end`.
    pub fn between(&self, start: &str, end: &str) -> Option<&str> {
        Some(self.text.split_once(start)?.1.split_once(end)?.0)
    }

    /// The cell after `key` in a table.
    pub fn cell(&self, key: &str) -> Option<&str> {
        self.between(&format!("\n| {key} | "), " |")
    }

    pub fn number(&self, key: &str) -> Option<usize> {
        self.cell(key).map(|cell| cell.parse().expect(cell))
    }

    /// A cell such as `3, 7 to 9`.
    pub fn positions(&self, key: &str) -> Vec<usize> {
        let run = |run: &str| {
            let (first, last) = run.split_once(" to ").unwrap_or((run, run));
            first.parse().unwrap()..=last.parse().unwrap()
        };
        self.cell(key).into_iter().flat_map(|cell| cell.split(", ")).flat_map(run).collect()
    }

    /// The rows of the first table whose header starts with `header`.
    pub fn table(&self, header: &str) -> Vec<Vec<&str>> {
        let lines = self.text.lines().skip_while(|line| !line.starts_with(&format!("| {header}")));
        lines.skip(2).take_while(|line| line.starts_with('|')).map(cells).collect()
    }

    /// The entries of the list with this title, from the page or from the file that the page names.
    pub fn entries(&self, title: &str) -> Vec<String> {
        let rest = self.text.split_once(&format!("**{title}.**")).expect(title).1;
        let (lead, rest) = rest.split_once('\n').unwrap();
        let text = match lead.split_once("The file `") {
            Some((_, name)) => self.desk.read(&format!("out/{}", name.split('`').next().unwrap())),
            None => rest.split("```").nth(1).unwrap().trim_start_matches("text").to_owned(),
        };
        text.split_whitespace().map(String::from).collect()
    }

    pub fn numbers(&self, title: &str) -> Vec<u32> {
        self.entries(title).iter().map(|entry| hex(entry)).collect()
    }

    /// The bits of each entry of a list, the lowest first.
    pub fn bits(&self, title: &str) -> Vec<Vec<u32>> {
        let digit = |digit: char| (0..4).map(move |bit| digit.to_digit(16).unwrap() >> bit & 1);
        self.entries(title).iter().map(|row| row.chars().rev().flat_map(digit).collect()).collect()
    }
}
