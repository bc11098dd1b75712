//! Errors in the input, and how they are shown.

use std::fmt;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::source::{Position, SourceFile, Sources, Span};

/// What is wrong, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub span: Span,
    pub message: String,
}

impl Problem {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self { span, message: message.into() }
    }
}

/// Why a program cannot be loaded. It displays as a compiler's diagnostic, with the source line.
#[derive(Clone, Debug)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, Default)]
struct Details {
    file: String,
    path: Option<PathBuf>,
    /// Where it starts and ends.
    extent: Option<(Position, Position)>,
    message: String,
    diagnostic: String,
    others: Vec<Error>,
    /// How many more were left out.
    omitted: usize,
    paths: Vec<PathBuf>,
}

/// How many errors are kept.
const MOST_ERRORS: usize = 200;

impl Error {
    #[doc(hidden)]
    pub fn at(Problem { span, message }: Problem, sources: &Sources) -> Self {
        let (file, message) = (&sources.files[span.file], printable(&message));
        Self(Box::new(Details {
            file: file.name.to_string(),
            path: file.path.clone(),
            extent: Some((
                sources.position(span),
                sources.position(Span { start: span.end, ..span }),
            )),
            diagnostic: diagnostic(Level::ERROR, &message, file, span),
            message,
            ..Details::default()
        }))
    }

    /// `first` and then the `others`.
    #[doc(hidden)]
    pub fn several(first: Problem, others: Vec<Problem>, sources: &Sources) -> Self {
        let mut error = Self::at(first, sources);
        error.0.omitted = others.len().saturating_sub(MOST_ERRORS - 1);
        let kept = others.into_iter().take(MOST_ERRORS - 1);
        error.0.others = kept.map(|problem| Self::at(problem, sources)).collect();
        error.0.paths = sources.paths();
        error
    }

    /// An error in a file as a whole.
    #[doc(hidden)]
    pub fn file(name: &str, path: Option<&Path>, message: impl fmt::Display) -> Self {
        let message = printable(&message.to_string());
        let diagnostic = format!("error: {}: {message}", printable(name));
        let path = path.map(Path::to_path_buf);
        let paths = path.iter().cloned().collect();
        Self(Box::new(Details {
            file: name.into(),
            path,
            message,
            diagnostic,
            paths,
            ..Details::default()
        }))
    }

    /// The name of the file at fault.
    pub fn file_name(&self) -> &str {
        &self.0.file
    }

    /// The place at fault, unless it is the whole file.
    pub fn position(&self) -> Option<&Position> {
        self.0.extent.as_ref().map(|extent| &extent.0)
    }

    /// What is wrong, on one line and without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// This error, and the program's other syntax errors. It displays as all of them.
    pub fn all(&self) -> impl Iterator<Item = &Error> {
        std::iter::once(self).chain(&self.0.others)
    }

    /// Where the place at fault ends.
    #[doc(hidden)]
    pub fn end(&self) -> Option<&Position> {
        self.0.extent.as_ref().map(|extent| &extent.1)
    }

    /// The file at fault, if it has a path.
    #[doc(hidden)]
    pub fn path(&self) -> Option<&Path> {
        self.0.path.as_deref()
    }

    /// The files that the load read or looked for.
    #[doc(hidden)]
    pub fn paths(&self) -> &[PathBuf] {
        &self.0.paths
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.diagnostic)?;
        self.0.others.iter().try_for_each(|other| write!(f, "\n\n{other}"))?;
        match self.0.omitted {
            0 => Ok(()),
            omitted => write!(f, "\n\nerror: {omitted} more are not shown"),
        }
    }
}

impl std::error::Error for Error {}

/// How many characters of a line are shown on each side of a place.
const CONTEXT: usize = 60;

/// How many characters of a message are shown. A message can quote any amount of input.
const MESSAGE_LENGTH: usize = 1000;

/// A message, its place, and the first line of the span, underlined.
pub fn diagnostic(level: Level<'_>, message: &str, file: &SourceFile, span: Span) -> String {
    let (line, column) = file.line_column(span.start);
    let (before, after) = file.text.split_at(file.text.floor_char_boundary(span.start as usize));
    let before = before.rsplit('\n').next().unwrap_or_default();
    let after = after.split('\n').next().unwrap_or_default();

    let mut shown = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("...{}", printable(&before[cut..])),
        None => printable(before),
    };
    let room = 2 * CONTEXT - before.chars().take(CONTEXT).count();
    let length = after.floor_char_boundary(span.end.saturating_sub(span.start) as usize);
    let start = shown.len();
    let tail = abridged(after, room);
    let marked = after[..length].chars().count().min(room);
    let end = start + tail.chars().take(marked).map(char::len_utf8).sum::<usize>();
    shown.push_str(&tail);

    let snippet = Snippet::source(shown)
        .line_start(line as usize)
        .annotation(AnnotationKind::Primary.span(start..end));
    let report = level.primary_title(printable(message)).element(snippet);
    let rendered = Renderer::plain().term_width(8 * CONTEXT).render(&[report]);

    // The renderer would count the column from where the line was cut, so the place goes in here.
    let (title, source) = rendered.split_once('\n').unwrap_or((&rendered, ""));
    let margin = " ".repeat(line.to_string().len());
    format!("{title}\n{margin}--> {}:{line}:{column}\n{source}", printable(&file.name))
}

/// Text from the input, made safe for a terminal and short enough to read.
pub fn printable(text: &str) -> String {
    abridged(text, MESSAGE_LENGTH)
}

fn abridged(text: &str, length: usize) -> String {
    let mut characters = text.chars();
    let mut shown: String = characters.by_ref().take(length).map(harmless).collect();
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown
}

/// Whether a character can move the cursor, end a line, reorder the text around it or spoil XML.
pub fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// Replaces what could drive a terminal or reorder a line.
fn harmless(c: char) -> char {
    match c {
        '\t' | '\n' | '\r' | '\x0c' | '\u{2028}' | '\u{2029}' => ' ',
        _ if is_control(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::FileId;

    #[test]
    fn no_mark_of_direction_is_printed() {
        assert_eq!(printable("a\u{200f}\u{61c}\u{202e}b"), "a\u{fffd}\u{fffd}\u{fffd}b");
    }

    fn shown(text: &str, start: usize, end: usize) -> String {
        let mut sources = Sources::default();
        sources.files.push(SourceFile::new("a.scm", None, text.into(), false));
        let span = Span { file: FileId::MAIN, start: start as u32, end: end as u32 };
        Error::at(Problem::new(span, "wrong"), &sources).to_string()
    }

    #[test]
    fn the_first_line_of_the_span_is_underlined() {
        let lines = ["error: wrong", " --> a.scm:2:4", "  |", "2 | (é (b", "  |    ^^"];
        assert_eq!(shown("a\n(é (b\nc))", 6, 11), lines.join("\n"));
    }

    #[test]
    fn a_long_line_is_cut_and_keeps_its_column() {
        let shown = shown(&format!("{0}here{0}", "é".repeat(50_000)), 100_000, 100_004);
        assert!(shown.contains("a.scm:1:50001\n") && shown.contains("éhereé"), "{shown}");
        assert!(shown.ends_with(" ^^^^") && shown.len() < 500, "{shown}");
    }

    #[test]
    fn the_end_of_the_text_is_a_place() {
        assert!(shown("", 0, 0).contains("a.scm:1:1"));
        assert!(shown("a\n", 2, 2).contains("a.scm:2:1"));
    }

    #[test]
    fn control_characters_never_reach_the_terminal() {
        assert!(shown("\x1b[2J\u{9b}x", 6, 7).contains("\u{fffd}[2J\u{fffd}x"));
        assert_eq!(Error::file("a\x07", None, "b\nc").to_string(), "error: a\u{fffd}: b c");
    }
}
