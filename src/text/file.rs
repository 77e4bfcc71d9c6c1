//! Reads text files in the encodings people save them in, and writes files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Bytes in a program, an assembly file or a theme.
pub const LARGEST_SOURCE: u64 = 16 << 20;
/// Bytes in a file read with `<<`.
pub const LARGEST_DATA_FILE: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Encoding {
    #[default]
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
    Windows1252,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum LineEnd {
    #[default]
    Unix,
    Windows,
    ClassicMac,
}

/// How a file was saved, so that it can be saved the same way again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FileFormat {
    encoding: Encoding,
    byte_order_mark: bool,
    line_end: LineEnd,
}

/// A file's text, with `\n` line ends whatever the file has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextFile {
    pub text: String,
    pub format: FileFormat,
}

impl TextFile {
    pub fn read(path: &Path, largest: u64) -> io::Result<Self> {
        Self::read_from(File::open(path)?, largest)
    }

    pub fn read_from(reader: impl Read, largest: u64) -> io::Result<Self> {
        let mut bytes = Vec::new();
        reader.take(largest + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > largest {
            return Err(io::Error::other(format!("it is larger than the limit of {} MiB", largest >> 20)));
        }
        Ok(Self::decode(bytes))
    }

    /// Text that is already Unicode, with its line ends made `\n`.
    pub fn decode_text(text: &str) -> String {
        text.replace("\r\n", "\n").replace('\r', "\n")
    }

    pub fn decode(mut bytes: Vec<u8>) -> Self {
        let (marked, mark_length) = match bytes.as_slice() {
            [0xEF, 0xBB, 0xBF, ..] => (Some(Encoding::Utf8), 3),
            [0xFF, 0xFE, ..] => (Some(Encoding::Utf16LittleEndian), 2),
            [0xFE, 0xFF, ..] => (Some(Encoding::Utf16BigEndian), 2),
            _ => (None, 0),
        };
        bytes.drain(..mark_length);
        let encoding = marked.unwrap_or_else(|| guess_encoding(&bytes));
        let mut text = match encoding {
            Encoding::Utf8 => {
                String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
            }
            Encoding::Utf16LittleEndian => UTF_16LE.decode_without_bom_handling(&bytes).0.into_owned(),
            Encoding::Utf16BigEndian => UTF_16BE.decode_without_bom_handling(&bytes).0.into_owned(),
            Encoding::Windows1252 => WINDOWS_1252.decode_without_bom_handling(&bytes).0.into_owned(),
        };
        let line_end = match text.find('\r') {
            None => LineEnd::Unix,
            Some(offset) if text[offset..].starts_with("\r\n") => LineEnd::Windows,
            Some(_) => LineEnd::ClassicMac,
        };
        if line_end != LineEnd::Unix {
            text = Self::decode_text(&text);
        }
        Self { text, format: FileFormat { encoding, byte_order_mark: marked.is_some(), line_end } }
    }
}

/// Programs are mostly ASCII, so UTF-16 without a mark shows as a zero in every other byte.
fn guess_encoding(bytes: &[u8]) -> Encoding {
    let sample = &bytes[..bytes.len().min(512)];
    let mostly_zero = |first: usize| {
        sample.len() >= 2 && sample.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count() * 4 > sample.len()
    };
    if mostly_zero(1) {
        Encoding::Utf16LittleEndian
    } else if mostly_zero(0) {
        Encoding::Utf16BigEndian
    } else if std::str::from_utf8(bytes).is_ok() {
        Encoding::Utf8
    } else {
        Encoding::Windows1252
    }
}

impl FileFormat {
    /// The bytes of `text` in this format, or `None` if the encoding lacks one of its characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        let line_end = match self.line_end {
            LineEnd::Unix => "\n",
            LineEnd::Windows => "\r\n",
            LineEnd::ClassicMac => "\r",
        };
        let text = format!("{}{}", if self.byte_order_mark { "\u{feff}" } else { "" }, text.replace('\n', line_end));
        match self.encoding {
            Encoding::Utf8 => Some(text.into_bytes()),
            Encoding::Utf16LittleEndian => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Encoding::Utf16BigEndian => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Encoding::Windows1252 => {
                let (bytes, _, lossy) = WINDOWS_1252.encode(&text);
                (!lossy).then(|| bytes.into_owned())
            }
        }
    }

    /// The same line ends in an encoding that holds every character.
    pub fn as_utf8(self) -> Self {
        Self { encoding: Encoding::Utf8, ..self }
    }
}

/// Replaces the file at `path` in one step, so that a failure leaves what was there.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A link is followed, so that it still leads to the file afterwards.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    match &existing {
        // A device or a pipe must be written to, never replaced.
        Some(metadata) if !metadata.is_file() => return File::options().write(true).open(path)?.write_all(bytes),
        Some(metadata) if metadata.permissions().readonly() => {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        _ => {}
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Created like any other file, not with the private permissions of a temporary one.
    let mut draft = tempfile::Builder::new().prefix(".calculist-").make_in(folder, |path| File::create_new(path))?;
    draft.as_file_mut().write_all(bytes)?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_reads_the_same_and_saves_back_unchanged() {
        let text = "/* perché */\n^1;\n";
        let encodings = [Encoding::Utf8, Encoding::Utf16LittleEndian, Encoding::Utf16BigEndian, Encoding::Windows1252];
        for encoding in encodings {
            for line_end in [LineEnd::Unix, LineEnd::Windows, LineEnd::ClassicMac] {
                for byte_order_mark in [false, encoding != Encoding::Windows1252] {
                    let format = FileFormat { encoding, byte_order_mark, line_end };
                    let file = TextFile::decode(format.encode(text).unwrap());
                    assert_eq!((file.text.as_str(), file.format), (text, format));
                }
            }
        }
    }

    #[test]
    fn a_character_the_encoding_lacks_is_not_dropped() {
        let format = TextFile::decode(b"/* \xe8 */".to_vec()).format;
        assert_eq!(format.encode("λ"), None);
        assert_eq!(format.as_utf8().encode("λ"), Some("λ".into()));
    }

    #[test]
    fn a_refused_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.cl");
        write_atomically(&path, b"old").unwrap();
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert!(write_atomically(&path, b"new").is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
