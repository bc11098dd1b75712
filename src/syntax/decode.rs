//! From the bytes that an editor saved to text whose lines end in `\n`.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::MAX_FILE_BYTES;

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// The encoding's name, when the bytes were not Unicode and it had to be guessed.
    pub guessed: Option<&'static str>,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the file exceeds the size limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("this is a binary file, not Scheme source")]
    Binary,
    #[error("the file starts as {0}, but is not valid {0}")]
    Malformed(&'static str),
}

/// A file's bytes, or enough of them for [`decode`] to refuse it: a device may have no end.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    read_bounded(File::open(path)?)
}

/// As [`read_file`], from a stream.
pub fn read_bounded(stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let mut guessed = None;
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes)?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes)?,
        _ if let Some((encoding, mark)) = Encoding::for_bom(bytes) => {
            strictly(encoding, &bytes[mark..]).ok_or(DecodeError::Malformed(encoding.name()))?
        }
        _ if let Some(encoding) = unmarked_utf16(bytes) => {
            strictly(encoding, bytes).ok_or(DecodeError::Binary)?
        }
        _ => strictly(UTF_8, bytes).unwrap_or_else(|| {
            guessed = Some("Latin-1 (Windows-1252)");
            WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
        }),
    };
    let text = normalize(text);
    if is_binary(&text) { Err(DecodeError::Binary) } else { Ok(Decoded { text, guessed }) }
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, DecodeError> {
    let (units, rest) = bytes.as_chunks();
    let text: Option<String> = units.iter().map(|&bytes| char::from_u32(unit(bytes))).collect();
    text.filter(|_| rest.is_empty()).ok_or(DecodeError::Malformed("UTF-32"))
}

/// Scheme's own syntax is ASCII, so in UTF-16 many units have a zero byte, on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let (units, []) = bytes.as_chunks::<2>() else { return None };
    let zeros = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let (first, second) = (zeros(0), zeros(1));
    let encoding = if first > second { UTF_16BE } else { UTF_16LE };
    (first.abs_diff(second) * 8 > units.len()).then_some(encoding)
}

fn normalize(mut text: String) -> String {
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS editors end a file with Ctrl-Z.
    let content = text.trim_end_matches(['\x1a', '\n']).len();
    if let Some(mark) = text[content..].find('\x1a') {
        text.truncate(content + mark);
    }
    text
}

/// Source may have a few control characters in its strings and comments, but no more.
fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|byte| matches!(byte, 0..=6 | 14..=26 | 28..=31)).count();
    controls > 1 && controls * 32 > text.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "(display \"café €\")\n\x0c\n(newline)\n";

    /// `text` in each encoding, without a byte-order mark.
    fn encodings(text: &str) -> [Vec<u8>; 5] {
        let code_points = || text.chars().map(u32::from);
        [
            text.into(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            code_points().flat_map(u32::to_le_bytes).collect(),
            code_points().flat_map(u32::to_be_bytes).collect(),
        ]
    }

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        for newline in ["\n", "\r\n", "\r"] {
            for end in ["", "\x1a", "\x1a\x1a"] {
                let saved = TEXT.replace('\n', newline) + end;
                let marked = encodings(&format!("\u{feff}{saved}"));
                for bytes in marked.iter().chain(&encodings(&saved)[..3]) {
                    let decoded = decode(bytes).unwrap();
                    assert_eq!((decoded.text.as_str(), decoded.guessed), (TEXT, None));
                }
            }
        }
    }

    #[test]
    fn other_bytes_are_guessed_to_be_latin_1() {
        let decoded = decode(&WINDOWS_1252.encode(TEXT).0).unwrap();
        assert_eq!(decoded.text, TEXT);
        assert!(decoded.guessed.is_some());
    }

    #[test]
    fn what_is_not_source_is_refused() {
        let refusal = |bytes: &[u8]| decode(bytes).unwrap_err();
        assert_eq!(refusal(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0"), DecodeError::Binary);
        assert_eq!(refusal(&Vec::from_iter(0..=255)), DecodeError::Binary);
        assert_eq!(refusal(b"\xff\xfea\0b"), DecodeError::Malformed("UTF-16LE"));
        assert_eq!(refusal(&read_bounded(io::repeat(b' ')).unwrap()), DecodeError::TooLarge);
    }
}
