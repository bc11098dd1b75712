//! Between characters and bytes: codecs, line endings, and what to do with bad data.

use std::io::{self, BufRead, Cursor, Read, Write};

use super::medium::{Buffered, Medium};

/// The names of the choices, as the R6RS spells them.
const CODECS: &[&str] = &["latin-1", "utf-8", "utf-16"];
const MODES: &[&str] = &["ignore", "raise", "replace"];
const LINE_ENDS: &[(&str, &str)] = &[
    ("none", "\n"),
    ("lf", "\n"),
    ("cr", "\r"),
    ("crlf", "\r\n"),
    ("nel", "\u{85}"),
    ("crnel", "\r\u{85}"),
    ("ls", "\u{2028}"),
];

#[derive(Clone, Copy)]
pub struct Transcoder {
    pub codec: &'static str,
    pub style: &'static str,
    pub mode: &'static str,
    line_end: &'static str,
}

impl Transcoder {
    pub fn named(codec: &str, style: &str, mode: &str) -> Option<Self> {
        let &(style, line_end) = LINE_ENDS.iter().find(|(name, _)| *name == style)?;
        let among = |names: &[&'static str], name| names.iter().copied().find(|it| *it == name);
        Some(Self { codec: among(CODECS, codec)?, style, mode: among(MODES, mode)?, line_end })
    }

    /// The bytes of `text`, or a character that has none. UTF-16 is big-endian, and unmarked.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, char> {
        let text = text.replace('\n', self.line_end);
        match self.codec {
            "utf-8" => Ok(text.into_bytes()),
            "utf-16" => Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
            _ => (text.chars())
                .filter_map(|c| match (u8::try_from(c), self.mode) {
                    (Ok(byte), _) => Some(Ok(byte)),
                    (_, "replace") => Some(Ok(b'?')),
                    (_, "raise") => Some(Err(c)),
                    _ => None,
                })
                .collect(),
        }
    }
}

/// Bytes that are no character.
struct Invalid;

impl From<Invalid> for io::Error {
    fn from(_: Invalid) -> Self {
        io::Error::new(io::ErrorKind::InvalidData, "invalid encoding")
    }
}

/// Reads transcoded bytes as UTF-8.
pub struct Decoder {
    pub bytes: Buffered,
    pub transcoder: Transcoder,
    /// For UTF-16, once its byte-order mark has been looked for.
    little_endian: Option<bool>,
    after_return: bool,
    /// A position, and how much UTF-8 has been given out since then.
    mark: (u64, usize),
    /// What `feed` has been given of a character, and whether decoding ran out of that.
    fed: Vec<u8>,
    starved: bool,
}

impl Decoder {
    pub fn new(mut bytes: Buffered, transcoder: Transcoder) -> Self {
        let start = if bytes.seeks() { bytes.position().unwrap_or(0) } else { 0 };
        let (mark, fed) = ((start, 0), Vec::new());
        Self {
            bytes,
            transcoder,
            little_endian: None,
            after_return: false,
            mark,
            fed,
            starved: false,
        }
    }

    pub fn set_position(&mut self, position: u64) -> io::Result<()> {
        self.bytes.set_position(position)?;
        (self.mark, self.after_return) = ((position, 0), false);
        self.fed.clear();
        self.little_endian = self.little_endian.filter(|_| position > 0);
        Ok(())
    }

    /// Takes back the last `unread` bytes of UTF-8, by decoding what came before them again.
    pub fn take_back(&mut self, unread: usize) -> io::Result<u64> {
        let (start, given) = self.mark;
        if unread > 0 {
            self.set_position(start)?;
            let mut left = given.saturating_sub(unread);
            while left > 0
                && let Some(c) = self.character()?
            {
                left = left.saturating_sub(c.map_or(0, char::len_utf8));
            }
        }
        let mut position = self.bytes.position()?;
        if self.after_return && matches!(self.scalar()?, Some(Ok('\n' | '\u{85}'))) {
            position = self.bytes.position()?;
        }
        self.set_position(position)?;
        Ok(position)
    }

    /// Writes where reading has got to, once nothing is read ahead.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.mark = (self.mark.0 + bytes.len() as u64, 0);
        self.bytes.write_all(bytes)
    }

    /// Whether anything was read since the last change of position.
    pub fn has_read(&self) -> bool {
        self.mark.1 > 0
    }

    /// The characters that one more byte completes, or that the end does. It has no other source.
    pub fn feed(&mut self, byte: Option<u8>) -> io::Result<String> {
        self.fed.extend(byte);
        let mut text = String::new();
        loop {
            self.bytes = Buffered::new(Medium::Memory(Cursor::new(self.fed.clone())));
            self.starved = false;
            let order = self.little_endian;
            let scalar = self.scalar()?;
            // Bad data must not cost the characters before it.
            let raises = matches!((&scalar, self.transcoder.mode), (Some(Err(_)), "raise"));
            let must_wait = (self.starved && byte.is_some()) || (raises && !text.is_empty());
            let Some(scalar) = scalar.filter(|_| !must_wait) else {
                self.little_endian = order;
                return Ok(text);
            };
            self.fed.drain(..self.bytes.position()? as usize);
            text.extend(self.translate(scalar).transpose()?);
        }
    }

    fn byte_if(&mut self, fits: impl Fn(u8) -> bool) -> io::Result<Option<u8>> {
        let next = self.bytes.fill_buf()?.first().copied();
        self.starved |= next.is_none();
        let byte = next.filter(|&byte| fits(byte));
        self.bytes.consume(byte.iter().len());
        Ok(byte)
    }

    fn scalar(&mut self) -> io::Result<Option<Result<char, Invalid>>> {
        let Some(first) = self.byte_if(|_| true)? else { return Ok(None) };
        Ok(Some(match self.transcoder.codec {
            "utf-16" => return self.utf16(first),
            "utf-8" if !first.is_ascii() => {
                let mut sequence = vec![first];
                while sequence.len() < first.leading_ones().min(4) as usize
                    && let Some(byte) = self.byte_if(|byte| byte >> 6 == 0b10)?
                {
                    sequence.push(byte);
                }
                str::from_utf8(&sequence).ok().and_then(|it| it.chars().next()).ok_or(Invalid)
            }
            _ => Ok(first.into()),
        }))
    }

    fn utf16(&mut self, first: u8) -> io::Result<Option<Result<char, Invalid>>> {
        let Some(second) = self.byte_if(|_| true)? else { return Ok(Some(Err(Invalid))) };
        if self.little_endian.is_none() {
            self.little_endian = Some([first, second] == [0xFF, 0xFE]);
            if matches!([first, second], [0xFF, 0xFE] | [0xFE, 0xFF]) {
                return self.scalar();
            }
        }
        let little = self.little_endian == Some(true);
        let unit = if little { u16::from_le_bytes } else { u16::from_be_bytes };
        let mut units = vec![unit([first, second])];
        if (0xD800..0xDC00).contains(&units[0])
            && let (Some(third), Some(fourth)) = (self.byte_if(|_| true)?, self.byte_if(|_| true)?)
        {
            units.push(unit([third, fourth]));
        }
        Ok(char::decode_utf16(units).next().map(|c| c.or(Err(Invalid))))
    }

    /// What `scalar` is read as, if anything. Every line ending is a line feed.
    fn translate(&mut self, scalar: Result<char, Invalid>) -> Option<Result<char, Invalid>> {
        let folds = self.transcoder.style != "none";
        let is_return = folds && matches!(scalar, Ok('\r'));
        let after_return = std::mem::replace(&mut self.after_return, is_return);
        match (scalar, self.transcoder.mode) {
            (Ok('\n' | '\u{85}'), _) if after_return => None,
            (Ok('\r' | '\u{85}' | '\u{2028}'), _) if folds => Some(Ok('\n')),
            (Err(Invalid), "ignore") => None,
            (Err(Invalid), "replace") => Some(Ok(char::REPLACEMENT_CHARACTER)),
            (scalar, _) => Some(scalar),
        }
    }

    fn character(&mut self) -> io::Result<Option<Result<char, Invalid>>> {
        while let Some(scalar) = self.scalar()? {
            if let Some(read) = self.translate(scalar) {
                return Ok(Some(read));
            }
        }
        self.after_return = false;
        Ok(None)
    }
}

impl Read for Decoder {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        while count + size_of::<char>() <= buffer.len() {
            let Some(c) = self.character()? else { break };
            let c = c?;
            count += c.encode_utf8(&mut buffer[count..]).len();
            // Bad data must not cost the lines before it.
            if !self.bytes.is_ready() || (c == '\n' && self.transcoder.mode == "raise") {
                break;
            }
        }
        self.mark.1 += count;
        Ok(count)
    }
}
