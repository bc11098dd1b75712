//! Text for a terminal: harmless characters, aligned columns, wrapped lists, readable figures.

use std::borrow::Cow;
use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use syntax::error::is_control;

/// Whether it is printable ASCII, as nearly all text is. That has a column for each byte.
fn is_plain(text: &str) -> bool {
    text.bytes().fold(true, |is_plain, byte| is_plain & (b' '..=b'~').contains(&byte))
}

/// One line of text, with each control character spelled out as `\u{1b}`.
pub fn visible(text: &str) -> Cow<'_, str> {
    if is_plain(text) || !text.contains(is_control) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_control(c) { shown.extend(c.escape_unicode()) } else { shown.push(c) }
    }
    shown.into()
}

/// At most `length` harmless characters, with one space for each run of blanks.
pub fn shortened(text: &str, length: usize) -> String {
    let mut previous = ' ';
    let spaced = text.chars().map(|c| if c.is_ascii_whitespace() { ' ' } else { c });
    let squeezed = spaced.filter(|&c| (std::mem::replace(&mut previous, c), c) != (' ', ' '));
    let start: String = squeezed.take(length + 1).collect();
    let start = visible(&start);
    if start.chars().count() <= length {
        return start.into();
    }
    start.chars().take(length - 1).chain(['…']).collect()
}

/// `1 program`, `2 programs`.
pub fn count(n: usize, noun: &str) -> String {
    format!("{} {noun}{}", grouped(n as u64), if n == 1 { "" } else { "s" })
}

/// `1,234,567`.
pub fn grouped(n: u64) -> String {
    indicatif::HumanCount(n).to_string()
}

/// `0.12 ms`, `340 ms`, `1.20 s`.
pub fn duration(seconds: f64) -> String {
    match seconds * 1e3 {
        ms if ms < 9.995 => format!("{ms:.2} ms"),
        ms if ms < 999.5 => format!("{ms:.0} ms"),
        _ => format!("{seconds:.2} s"),
    }
}

/// The room that text has.
#[derive(Clone, Copy, Debug)]
pub struct Page {
    /// Columns in a line.
    pub width: usize,
    /// A longer list is cut, and ends in a count of the rest.
    pub longest_list: usize,
}

impl Page {
    /// Writes `head`, then the items, wrapped so that they line up after it.
    pub fn list(
        &self,
        out: &mut dyn Write,
        head: &str,
        items: &[impl AsRef<str>],
    ) -> io::Result<()> {
        let indent = head.width().min(self.width / 2);
        let shown = items.len().min(self.longest_list);
        let rest =
            (shown < items.len()).then(|| format!("and {} more", items.len() - shown).into());
        let (mut column, new_line) = (head.width(), [",\n", &" ".repeat(indent)].concat());
        write!(out, "{head}")?;
        let items = items[..shown].iter().map(|item| visible(item.as_ref())).chain(rest);
        for (index, item) in items.enumerate() {
            let width = if is_plain(&item) { item.len() } else { item.width() };
            // An item needs room for the separator before it, and for a comma after it.
            if index > 0 && column + width + 3 > self.width {
                out.write_all(new_line.as_bytes())?;
                column = indent;
            } else if index > 0 {
                out.write_all(b", ")?;
                column += 2;
            }
            out.write_all(item.as_bytes())?;
            column += width;
        }
        writeln!(out)
    }
}

/// The side of its column that a cell keeps to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Align {
    Left,
    Right,
}

impl Align {
    /// The text, made [`visible`] and at least `width` columns wide.
    pub fn pad(self, text: &str, width: usize) -> String {
        let text = visible(text);
        let padding = " ".repeat(width.saturating_sub(text.width()));
        match self {
            Self::Left => format!("{text}{padding}"),
            Self::Right => format!("{padding}{text}"),
        }
    }
}

/// The columns that the widest of the cells takes.
pub fn widest(cells: impl IntoIterator<Item = impl AsRef<str>>) -> usize {
    cells.into_iter().map(|cell| visible(cell.as_ref()).width()).max().unwrap_or(0)
}

/// Rows as lines of equal width, with two spaces between columns.
pub fn aligned(aligns: &[Align], rows: &[Vec<String>]) -> Vec<String> {
    let widths: Vec<_> =
        (0..aligns.len()).map(|i| widest(rows.iter().map(|row| &row[i]))).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(aligns).zip(&widths);
        cells.map(|((cell, align), &width)| align.pad(cell, width)).collect::<Vec<_>>().join("  ")
    };
    rows.iter().map(line).collect()
}

/// Writes [`aligned`] rows, each after `indent`.
pub fn table(
    out: &mut dyn Write,
    indent: &str,
    aligns: &[Align],
    rows: &[Vec<String>],
) -> io::Result<()> {
    aligned(aligns, rows).iter().try_for_each(|line| writeln!(out, "{indent}{}", line.trim_end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listed(page: Page, items: &[&str]) -> String {
        let mut out = Vec::new();
        page.list(&mut out, "x  ", items).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn lists_wrap_under_their_first_item() {
        let page = Page { width: 14, longest_list: usize::MAX };
        assert_eq!(listed(page, &["aaaa", "bbbb", "cccc", "d"]), "x  aaaa, bbbb,\n   cccc, d\n");
    }

    #[test]
    fn long_lists_end_in_a_count() {
        let page = Page { width: 80, longest_list: 2 };
        assert_eq!(listed(page, &["a", "b", "c", "d"]), "x  a, b, and 2 more\n");
        assert_eq!(listed(page, &["a", "b"]), "x  a, b\n");
    }

    #[test]
    fn controls_are_spelled_out() {
        assert_eq!(visible("a\x1b[2J\n\u{202e}λ"), r"a\u{1b}[2J\u{a}\u{202e}λ");
    }

    #[test]
    fn columns_line_up_by_width_on_screen() {
        let rows = [vec!["漢字".into(), "1".into()], vec!["a".into(), "22".into()]];
        assert_eq!(aligned(&[Align::Left, Align::Right], &rows), ["漢字   1", "a     22"]);
    }

    #[test]
    fn durations_take_a_fitting_unit() {
        assert_eq!([0.000123, 0.34, 0.9999].map(duration), ["0.12 ms", "340 ms", "1.00 s"]);
    }
}
