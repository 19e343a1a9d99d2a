//! Runs the transcripts of a release's `data/` again. `README.md` has their format.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use sha2::{Digest, Sha256};
use tempfile::TempDir;

/// The folder of the release, after which Cargo names the test program.
const RELEASE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/", env!("CARGO_CRATE_NAME"));
const TOOLS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/tools");

pub fn data(name: &str) -> PathBuf {
    Path::new(RELEASE).join("data").join(name)
}

pub fn read(name: &str) -> String {
    let text = fs::read_to_string(data(name)).expect(name);
    assert!(!text.trim().is_empty(), "{name} is empty");
    text
}

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// A copy of `data/` to run the program in. It finds no tool but the stand-ins of `tools/`.
pub struct Desk(TempDir);

impl Desk {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&data(""), folder.path());
        Self(folder)
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn run<'a>(&self, arguments: impl IntoIterator<Item = &'a str>, input: &str) -> Output {
        fs::write(self.path("stdin"), input).unwrap();
        Command::new(env!("CARGO_BIN_EXE_alternant"))
            .args(arguments)
            .current_dir(&self.0)
            .env("PATH", "")
            .env("ALTERNANT_TOOLS", TOOLS)
            .stdin(File::open(self.path("stdin")).unwrap())
            .output()
            .unwrap()
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_folder(&from, &to);
        } else {
            fs::copy(from, to).unwrap();
        }
    }
}

pub fn replay(name: &str) {
    let desk = Desk::new();
    for paragraph in read(name).split("\n\n") {
        let step = Step(paragraph.lines().map(|line| line.split_once(' ').expect(line)).collect());
        let mut arguments: Vec<&str> = step.marked("$").flat_map(|line| line.split(' ')).collect();
        step.check(&desk, &arguments);
        for inline in step.marked("inline") {
            arguments[1] = inline;
            step.check(&desk, &arguments);
        }
    }
}

/// One command and what it must do: the mark and the rest of each line.
struct Step<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Step<'a> {
    fn marked(&self, mark: &str) -> impl Iterator<Item = &'a str> {
        self.0.iter().filter(move |line| line.0 == mark).map(|line| line.1)
    }

    fn text(&self, mark: &str) -> String {
        self.marked(mark).flat_map(|line| [line, "\n"]).collect()
    }

    fn check(&self, desk: &Desk, arguments: &[&str]) {
        let command = format!("alternant {}", arguments.join(" "));
        let Output { status, stdout, stderr } =
            desk.run(arguments.iter().copied(), &self.text("<"));
        let (printed, stderr) =
            (String::from_utf8_lossy(&stdout), String::from_utf8_lossy(&stderr));
        let expected = self.marked("?").next().map_or(0, |status| status.parse().unwrap());
        assert_eq!(status.code(), Some(expected), "{command}\n{stderr}");

        for &(mark, rest) in &self.0 {
            match mark {
                "$" | "<" | "?" | "inline" => {}
                ">" => assert_eq!(printed, self.text(">"), "{command}"),
                "=" => assert!(stdout == fs::read(data(rest)).unwrap(), "{command}: not {rest}"),
                "~" => assert_eq!(sha256(&stdout), rest, "{command}"),
                "+" => {
                    let missing = rest.split(' ').find(|name| !desk.path(name).is_file());
                    assert_eq!(missing, None, "{command}");
                }
                "holds" => {
                    let (name, expected) = rest.split_once(' ').unwrap();
                    let text = fs::read_to_string(desk.path(name)).expect(name);
                    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
                    assert!(text.contains(expected), "{command}: {name} lacks {expected}");
                }
                "json" => {
                    let [new, old] = [&printed, rest].map(|text| text.parse().expect(&command));
                    assert_extends(&new, &old, &format!("{command}: "));
                }
                "module" => {
                    let (module, expected) = rest.split_once(' ').unwrap();
                    let verilog = fs::read_to_string(desk.path(&format!("out/rtl/{module}.v")))
                        .unwrap_or_else(|_| panic!("{command}: no {module}.v"));
                    assert_eq!(ports(&verilog, module).as_deref(), Some(expected), "{command}");
                }
                _ => panic!("{command}: the mark {mark} means nothing"),
            }
        }
    }
}

/// `new` has all that `old` has, and may have more keys.
fn assert_extends(new: &Value, old: &Value, path: &str) {
    let holds = match (new, old) {
        (Value::Object(new), Value::Object(old)) => {
            for (key, old) in old {
                let path = format!("{path}.{key}");
                let values: Vec<&Value> = match key.as_str() {
                    "<any>" => new.values().collect(),
                    _ => new.get(key).into_iter().collect(),
                };
                assert!(!values.is_empty(), "{path} is missing");
                values.into_iter().for_each(|new| assert_extends(new, old, &path));
            }
            true
        }
        (Value::Array(new), Value::Array(old)) => {
            for (i, (new, old)) in new.iter().zip(old).enumerate() {
                assert_extends(new, old, &format!("{path}[{i}]"));
            }
            new.len() == old.len()
        }
        (_, Value::String(old)) => match old.as_str() {
            "<array>" => new.is_array(),
            "<boolean>" => new.is_boolean(),
            "<integer>" => new.is_u64(),
            "<number>" => new.is_number(),
            "<string>" => new.is_string(),
            _ => new == old,
        },
        // The last digits of a rate depend on the order of a sum.
        _ if old.is_f64() => {
            let pair = new.as_f64().zip(old.as_f64());
            pair.is_some_and(|(new, old)| (new - old).abs() <= 1e-6 * old.abs())
        }
        _ => new == old,
    };
    assert!(holds, "{path} is {new}, and was {old}");
}

/// The port list of a module on one line, without comments, `wire` and `reg`.
fn ports(verilog: &str, module: &str) -> Option<String> {
    let code = verilog.lines().filter_map(|line| line.split("//").next());
    let words = code.flat_map(str::split_whitespace).filter(|word| !["wire", "reg"].contains(word));
    let text = words.collect::<Vec<_>>().join(" ");
    let (_, rest) = text.split_once(&format!("module {module} ("))?;
    Some(rest.split_once(");")?.0.trim().to_owned())
}
