//! The encodings that people save text in, and how one is told from another.

use std::rc::Rc;

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    #[default]
    Utf8,
    Utf16LittleEndian,
    Utf16BigEndian,
    Windows1252,
    /// UTF-8 with some bytes of Windows-1252, as two editors leave a file between them.
    Mixed(Rc<StrayBytes>),
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct StrayBytes {
    /// The first line that has one, from 1.
    pub first_line: usize,
    /// The bytes of each line that has one, by its text, so that saving leaves such a line as it was.
    lines: FxHashMap<String, Vec<u8>>,
}

const LINE_ENDS: [char; 2] = ['\r', '\n'];

impl Encoding {
    /// The encoding that a byte-order mark names, and the mark's length.
    pub fn marked(bytes: &[u8]) -> Option<(Self, usize)> {
        match bytes {
            [0xEF, 0xBB, 0xBF, rest @ ..] => Some((Self::utf8_or_mixed(rest), 3)),
            [0xFF, 0xFE, ..] => Some((Self::Utf16LittleEndian, 2)),
            [0xFE, 0xFF, ..] => Some((Self::Utf16BigEndian, 2)),
            _ => None,
        }
    }

    /// Programs are mostly ASCII, so UTF-16 without a mark shows as a zero in every other byte.
    pub fn guess(bytes: &[u8]) -> Self {
        let sample = &bytes[..bytes.len().min(512)];
        let is_mostly_zero = |first: usize| {
            let zeros = sample.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
            sample.len() >= 2 && zeros * 4 > sample.len()
        };
        if is_mostly_zero(1) {
            Self::Utf16LittleEndian
        } else if is_mostly_zero(0) {
            Self::Utf16BigEndian
        } else if str::from_utf8(bytes).is_ok() || has_real_utf8(bytes) {
            Self::utf8_or_mixed(bytes)
        } else {
            Self::Windows1252
        }
    }

    fn utf8_or_mixed(bytes: &[u8]) -> Self {
        let Err(error) = str::from_utf8(bytes) else { return Self::Utf8 };
        let before = super::with_unix_line_ends(&String::from_utf8_lossy(&bytes[..error.valid_up_to()]));
        let mut strays = StrayBytes { first_line: before.matches('\n').count() + 1, ..StrayBytes::default() };
        for line in bytes.split(|byte| LINE_ENDS.contains(&char::from(*byte))) {
            if str::from_utf8(line).is_err() {
                strays.lines.insert(decode_mixed(line), line.to_vec());
            }
        }
        Self::Mixed(Rc::new(strays))
    }

    /// The text, and whether something in it stood for no character and became U+FFFD.
    pub fn decode(&self, bytes: Vec<u8>) -> (String, bool) {
        let standard = match self {
            Self::Utf8 | Self::Mixed(_) => {
                return (String::from_utf8(bytes).unwrap_or_else(|error| decode_mixed(error.as_bytes())), false);
            }
            Self::Utf16LittleEndian => UTF_16LE,
            Self::Utf16BigEndian => UTF_16BE,
            Self::Windows1252 => WINDOWS_1252,
        };
        let (text, is_damaged) = standard.decode_without_bom_handling(&bytes);
        (text.into_owned(), is_damaged)
    }

    /// `None` if the encoding lacks one of the characters.
    pub fn encode(&self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Utf8 => Some(text.into()),
            Self::Utf16LittleEndian => Some(text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
            Self::Utf16BigEndian => Some(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            Self::Windows1252 => {
                let (bytes, _, is_lossy) = WINDOWS_1252.encode(text);
                if is_lossy { None } else { Some(bytes.into_owned()) }
            }
            Self::Mixed(strays) => {
                let mut bytes = Vec::new();
                for whole in text.split_inclusive(LINE_ENDS) {
                    let (line, end) = whole.split_at(whole.trim_end_matches(LINE_ENDS).len());
                    bytes.extend(strays.lines.get(line).map_or(line.as_bytes(), Vec::as_slice));
                    bytes.extend(end.as_bytes());
                }
                Some(bytes)
            }
        }
    }
}

/// Whether text that is not all UTF-8 has some that is no accident.
///
/// In Windows-1252, a capital before a sign, as in `CAFFÈ”`, happens to spell a rare letter of UTF-8. Such letters
/// count only if they are as many as the stray bytes.
fn has_real_utf8(bytes: &[u8]) -> bool {
    let mut doubtful = 0;
    let mut strays = 0;
    for chunk in bytes.utf8_chunks() {
        strays += chunk.invalid().len();
        for character in chunk.valid().chars() {
            match character {
                '\0'..='\u{7f}' => {}
                '\u{180}'..='\u{7ff}' => doubtful += 1,
                _ => return true,
            }
        }
    }
    doubtful >= strays
}

fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}
