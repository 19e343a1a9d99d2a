//! Reading a file or standard input: bytes, or text in whatever encoding an editor saved it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use same_file::Handle;

use crate::error::{Error, Result};
use crate::sources;

/// Room for the longest word with a prefix and two separators to each symbol.
const LONGEST_LINE: usize = 16 << 20;

pub struct Input {
    name: String,
    reader: Box<dyn BufRead>,
    origin: Origin,
}

enum Origin {
    Path(PathBuf),
    StandardInput,
    Memory,
}

impl Input {
    /// Standard input if there is no path, or the path is `-`. The file becomes one of the
    /// command's [`sources`], which no output may replace.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let input = Self::open_replaceable(path)?;
        sources::add(match &input.origin {
            Origin::Path(path) => path,
            _ => Path::new("/dev/stdin"),
        });
        Ok(input)
    }

    /// The same for a file of words, on which a command may work in place.
    pub fn open_replaceable(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            let reader = Box::new(io::stdin().lock());
            return Ok(Self {
                name: "standard input".into(),
                reader,
                origin: Origin::StandardInput,
            });
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Error::io("read", &name, &error))?;
        Ok(Self { name, reader: Box::new(BufReader::new(file)), origin: Origin::Path(path.into()) })
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Self {
        Self {
            name: "memory".into(),
            reader: Box::new(io::Cursor::new(bytes)),
            origin: Origin::Memory,
        }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether this reads the regular file at `path`, by any name or through standard input.
    pub fn reads(&self, path: &Path) -> bool {
        match &self.origin {
            Origin::Path(own) => sources::is_same_file(own, path),
            Origin::StandardInput if path.is_file() => Handle::stdin()
                .is_ok_and(|own| Handle::from_path(path).is_ok_and(|file| file == own)),
            _ => false,
        }
    }

    /// Whether the input is sure to end, as a file or a disk is and a pipe or `/dev/zero` is not.
    pub fn is_finite(&self) -> bool {
        let metadata = match &self.origin {
            Origin::Path(path) => path.metadata(),
            Origin::StandardInput => Handle::stdin().and_then(|own| own.as_file().metadata()),
            Origin::Memory => return true,
        };
        metadata.is_ok_and(|metadata| {
            #[cfg(unix)]
            if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
                return true;
            }
            metadata.is_file()
        })
    }

    /// The whole input, if it has at most `limit` bytes.
    pub fn into_bytes(mut self, limit: usize) -> Result<Vec<u8>> {
        let bytes = self.read_up_to(limit + 1)?;
        if bytes.len() > limit {
            return Err(too_long(&self.name, limit));
        }
        Ok(bytes)
    }

    /// The next `count` bytes, or fewer at the end of the input.
    pub fn read_up_to(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.read_into(&mut bytes, count).map(|()| bytes)
    }

    /// The same in place of what `bytes` has.
    pub fn read_into(&mut self, bytes: &mut Vec<u8>, count: usize) -> Result<()> {
        bytes.clear();
        bytes.reserve(count);
        let read = (&mut self.reader).take(count as u64).read_to_end(bytes);
        read.map(drop).map_err(|error| Error::io("read", &self.name, &error))
    }

    /// UTF-16 is known by its byte-order mark, or by the zero half of a first ASCII character.
    pub fn into_lines(mut self) -> Result<Lines> {
        let start = self.read_up_to(2)?;
        let encoding = match start[..] {
            [1..=0x7f, 0] => Some(UTF_16LE),
            [0, 1..=0x7f] => Some(UTF_16BE),
            _ => None,
        };
        let decoder = DecodeReaderBytesBuilder::new()
            .encoding(encoding)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(io::Cursor::new(start).chain(self.reader));
        let reader: BufReader<Box<dyn Read>> = BufReader::new(Box::new(decoder));
        Ok(Lines { name: self.name, reader, number: 0, after_return: false })
    }

    /// The whole text, with `\n` after each line, if it has at most `limit` bytes.
    pub fn into_text(self, limit: usize) -> Result<String> {
        let mut lines = self.into_lines()?;
        let mut text = String::new();
        while let Some(line) = lines.next_line()? {
            text += &line;
            text.push('\n');
            if text.len() > limit {
                return Err(too_long(&lines.name, limit));
            }
        }
        Ok(text)
    }
}

fn too_long(name: &str, limit: usize) -> Error {
    Error::in_file(name, format!("it is longer than {limit} bytes"))
}

/// Lines that end with LF, CRLF or CR.
pub struct Lines {
    name: String,
    reader: BufReader<Box<dyn Read>>,
    number: usize,
    /// Whether the last line ended with CR, so that an LF now ends nothing.
    after_return: bool,
}

impl Lines {
    /// A line that is not UTF-8 is read as Windows-1252.
    pub fn next_line(&mut self) -> Result<Option<String>> {
        let mut line = Vec::new();
        self.number += 1;
        loop {
            let buffer =
                self.reader.fill_buf().map_err(|error| Error::io("read", &self.name, &error))?;
            if buffer.is_empty() && line.is_empty() {
                return Ok(None);
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..length]);
            self.after_return = buffer.get(length) == Some(&b'\r');
            let is_complete = end.is_some() || buffer.is_empty();
            self.reader.consume(length + usize::from(end.is_some()));
            if line[line.len() - length..].contains(&0) {
                return Err(self.error("this is binary data, not text"));
            } else if line.len() > LONGEST_LINE {
                return Err(self.error(format!("it is longer than {LONGEST_LINE} bytes")));
            } else if is_complete {
                let legacy =
                    |bytes: &[u8]| WINDOWS_1252.decode_without_bom_handling(bytes).0.into();
                return Ok(Some(String::from_utf8(line).unwrap_or_else(|e| legacy(e.as_bytes()))));
            }
        }
    }

    /// Whether the next line may have to wait for whoever writes the input.
    pub fn may_block(&self) -> bool {
        self.reader.buffer().len() <= usize::from(self.after_return)
    }

    /// The number of the last line that was read.
    pub fn number(&self) -> usize {
        self.number
    }

    /// An error in the last line that was read.
    pub fn error(&self, problem: impl std::fmt::Display) -> Error {
        Error::in_file(&self.name, format!("line {}: {problem}", self.number))
    }
}
