//! A document's text, and its positions in the encoding that the client chose.

use std::sync::Arc;

use lsp_types::{Position, PositionEncodingKind, Range};
use serde_json::Value;

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's first choice among these. Every client has UTF-16.
    pub fn negotiate(client: &Value) -> Self {
        let mut offered = client["general"]["positionEncodings"].as_array().into_iter().flatten();
        let all = [Self::Utf8, Self::Utf16, Self::Utf32];
        let known = |kind: &Value| all.into_iter().find(|it| kind == it.kind().as_str());
        offered.find_map(known).unwrap_or(Self::Utf16)
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, c: char) -> usize {
        match self {
            Self::Utf8 => c.len_utf8(),
            Self::Utf16 => c.len_utf16(),
            Self::Utf32 => 1,
        }
    }
}

/// Its lines end in `\n` alone, as the loader's do. That moves no position.
#[derive(Clone, Debug)]
pub struct Text {
    pub string: Arc<str>,
    line_starts: Arc<[usize]>,
}

impl Text {
    pub fn new(string: &str) -> Self {
        let string = string.replace("\r\n", "\n").replace('\r', "\n");
        let ends = string.match_indices('\n').map(|(at, _)| at + 1);
        Self { line_starts: std::iter::once(0).chain(ends).collect(), string: string.into() }
    }

    /// A position past the end of its line, or of the text, is that end.
    pub fn offset(&self, at: Position, encoding: Encoding) -> usize {
        let Some(&start) = self.line_starts.get(at.line as usize) else { return self.string.len() };
        let mut column = 0;
        let is_there = |c: char| {
            column += encoding.width(c);
            c == '\n' || column > at.character as usize
        };
        self.string[start..].find(is_there).map_or(self.string.len(), |length| start + length)
    }

    pub fn position(&self, offset: usize, encoding: Encoding) -> Position {
        let offset = self.string.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let before = self.string[self.line_starts[line]..offset].chars();
        Position::new(line as u32, before.map(|c| encoding.width(c)).sum::<usize>() as u32)
    }

    pub fn edited(&self, range: Range, new: &str, encoding: Encoding) -> Self {
        let [start, end] = [range.start, range.end].map(|at| self.offset(at, encoding));
        Self::new(&[&self.string[..start], new, &self.string[end.max(start)..]].concat())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_the_units_of_the_encoding() {
        let text = Text::new("a\r\né😀x\rb");
        for (encoding, column) in [(Encoding::Utf8, 6), (Encoding::Utf16, 3), (Encoding::Utf32, 2)]
        {
            assert_eq!(text.offset(Position::new(1, column), encoding), 8);
            assert_eq!(text.position(8, encoding), Position::new(1, column));
        }
    }

    #[test]
    fn a_position_that_is_not_there_is_the_nearest_before_it() {
        let text = Text::new("😀\nb");
        let offset = |line, column| text.offset(Position::new(line, column), Encoding::Utf16);
        assert_eq!([offset(0, 1), offset(0, 9), offset(1, 9), offset(7, 0)], [0, 4, 6, 6]);
    }
}
