//! Reads a text file however it was saved, and remembers how, to save it the same way again.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::device::use_device;
use super::encoding::Encoding;

/// Bytes in a program, an assembly file or a theme.
pub const LARGEST_SOURCE: u64 = 16 << 20;
/// Bytes in a file read with `<<`.
pub const LARGEST_DATA_FILE: u64 = 64 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum LineEnd {
    #[default]
    Unix,
    Windows,
    ClassicMac,
}

/// How a file was saved.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct FileFormat {
    encoding: Encoding,
    has_byte_order_mark: bool,
    line_end: LineEnd,
    /// Some of its bytes stood for no character.
    is_damaged: bool,
}

/// A file's text, with `\n` line ends whatever the file has.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextFile {
    pub text: String,
    pub format: FileFormat,
}

pub fn with_unix_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn read_bytes(reader: impl Read, largest: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(largest + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > largest {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", largest >> 20)));
    }
    Ok(bytes)
}

impl TextFile {
    pub fn read(path: &Path, largest: u64) -> io::Result<Self> {
        if path.is_file() {
            return Self::read_from(File::open(path)?, largest);
        }
        let path = path.to_owned();
        use_device(move || File::open(path), move |device| read_bytes(device, largest)).map(Self::decode)
    }

    pub fn read_from(reader: impl Read, largest: u64) -> io::Result<Self> {
        read_bytes(reader, largest).map(Self::decode)
    }

    pub fn decode(mut bytes: Vec<u8>) -> Self {
        let (encoding, mark_length) = Encoding::marked(&bytes).unwrap_or_else(|| (Encoding::guess(&bytes), 0));
        bytes.drain(..mark_length);
        let (mut text, is_damaged) = encoding.decode(bytes);
        let line_end = match text.find('\r') {
            None => LineEnd::Unix,
            Some(offset) if text[offset..].starts_with("\r\n") => LineEnd::Windows,
            Some(_) => LineEnd::ClassicMac,
        };
        if line_end != LineEnd::Unix {
            text = with_unix_line_ends(&text);
        }
        Self { text, format: FileFormat { encoding, has_byte_order_mark: mark_length > 0, line_end, is_damaged } }
    }
}

impl FileFormat {
    /// The bytes of `text` in this format, or `None` if they would not read back as that text.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        let line_end = match self.line_end {
            LineEnd::Unix => "\n",
            LineEnd::Windows => "\r\n",
            LineEnd::ClassicMac => "\r",
        };
        let mut bytes = if self.has_byte_order_mark { self.encoding.encode("\u{feff}")? } else { Vec::new() };
        bytes.extend(self.encoding.encode(&text.replace('\n', line_end))?);
        let may_be_misread = matches!(self.encoding, Encoding::Windows1252 | Encoding::Mixed(_));
        if may_be_misread && TextFile::decode(bytes.clone()).text != text {
            return None;
        }
        Some(bytes)
    }

    /// The same line ends in an encoding that holds every character.
    pub fn as_utf8(&self) -> Self {
        Self { encoding: Encoding::Utf8, ..*self }
    }

    /// What to tell the user, if the text of the file `name` rests on a guess.
    pub fn notice(&self, name: &str) -> Option<String> {
        match &self.encoding {
            _ if self.is_damaged => Some(format!("`{name}` is damaged UTF-16; what is no character is read as `�`.")),
            Encoding::Windows1252 => Some(format!("`{name}` is not UTF-8, so it is read as Windows-1252.")),
            Encoding::Mixed(strays) => Some(format!(
                "`{name}` has bytes that are not UTF-8, first on line {}; those are read as Windows-1252.",
                strays.first_line
            )),
            Encoding::Utf16LittleEndian | Encoding::Utf16BigEndian if !self.has_byte_order_mark => {
                Some(format!("`{name}` looks like UTF-16 with no byte-order mark, and is read as that."))
            }
            _ => None,
        }
    }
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
                for has_byte_order_mark in [false, encoding != Encoding::Windows1252] {
                    let encoding = encoding.clone();
                    let is_sure = has_byte_order_mark || encoding == Encoding::Utf8;
                    let format = FileFormat { encoding, has_byte_order_mark, line_end, is_damaged: false };
                    let file = TextFile::decode(format.encode(text).unwrap());
                    assert_eq!((file.text.as_str(), &file.format), (text, &format));
                    assert_eq!(format.notice("a.cl").is_none(), is_sure);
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
    fn stray_bytes_leave_the_utf8_around_them_alone_and_are_saved_as_they_were() {
        for mark in [&b""[..], b"\xef\xbb\xbf"] {
            let bytes = [mark, b"perch\xc3\xa9\r\n\x93s\xec\x94\r\n"].concat();
            let TextFile { text, format } = TextFile::decode(bytes.clone());
            assert_eq!(text, "perché\n“sì”\n");
            assert!(format.notice("a.cl").unwrap().contains("first on line 2"));
            assert_eq!(format.encode(&format!("{text}λ")), Some([&bytes, "λ".as_bytes()].concat()));
        }
    }

    #[test]
    fn windows_1252_that_happens_to_hold_utf8_is_still_windows_1252() {
        assert_eq!(TextFile::decode(b"\x93CAFF\xc8\x94 \xe8".to_vec()).text, "“CAFFÈ” è");
    }
}
