//! The ports that only the R6RS has: with a position, a transcoder, or both directions.

mod medium;
mod transcoder;

use std::io::{self, BufRead, BufReader, Write};

pub use medium::{Buffered, Medium, Shared};
use transcoder::Decoder;
pub use transcoder::Transcoder;

use super::text_input::TextInput;
use super::world::BUFFER;

pub struct Channel {
    layer: Layer,
    pub reads: bool,
    pub writes: bool,
    /// `none`, `line` or `block`.
    pub buffering: &'static str,
}

enum Layer {
    Binary(Buffered),
    Textual(Shared<Decoder>, TextInput),
}

fn text_of(decoder: &Shared<Decoder>) -> TextInput {
    TextInput::from(Box::new(BufReader::with_capacity(BUFFER, decoder.share())))
}

impl Channel {
    pub fn new(medium: Medium, reads: bool, writes: bool) -> Self {
        Self { layer: Layer::Binary(Buffered::new(medium)), reads, writes, buffering: "block" }
    }

    /// A textual channel that takes over this one's bytes, if this one is binary.
    pub fn transcoded(&mut self, transcoder: Transcoder) -> Option<Self> {
        let Layer::Binary(bytes) = &mut self.layer else { return None };
        let bytes = std::mem::replace(bytes, Buffered::new(Medium::Memory(Default::default())));
        let decoder = Shared::new(Decoder::new(bytes, transcoder));
        let text = text_of(&decoder);
        Some(Self { layer: Layer::Textual(decoder, text), ..*self })
    }

    pub fn transcoder(&self) -> Option<Transcoder> {
        match &self.layer {
            Layer::Binary(_) => None,
            Layer::Textual(decoder, _) => Some(decoder.0.borrow().transcoder),
        }
    }

    pub fn binary_input(&mut self) -> Option<&mut dyn BufRead> {
        match &mut self.layer {
            Layer::Binary(bytes) if self.reads => Some(bytes),
            _ => None,
        }
    }

    pub fn text_input(&mut self) -> Option<&mut TextInput> {
        match &mut self.layer {
            Layer::Textual(_, text) if self.reads => Some(text),
            _ => None,
        }
    }

    pub fn feed(&mut self, byte: Option<u8>) -> Option<io::Result<String>> {
        let Layer::Textual(decoder, _) = &self.layer else { return None };
        Some(decoder.0.borrow_mut().feed(byte))
    }

    /// Acts on the bytes, whatever is over them.
    pub fn with_bytes<T>(&mut self, action: impl FnOnce(&mut Buffered) -> T) -> T {
        match &mut self.layer {
            Layer::Binary(bytes) => action(bytes),
            Layer::Textual(decoder, _) => action(&mut decoder.0.borrow_mut().bytes),
        }
    }

    /// Empties its memory, if that is its medium.
    pub fn take_memory(&mut self) -> Option<Vec<u8>> {
        let bytes = self.with_bytes(|bytes| bytes.memory().map(std::mem::take))?;
        self.set_position(0).ok()?;
        Some(bytes.into_inner())
    }

    pub fn size(&self) -> usize {
        match &self.layer {
            Layer::Binary(bytes) => bytes.size(),
            Layer::Textual(decoder, _) => decoder.0.borrow().bytes.size() + BUFFER,
        }
    }

    pub fn position(&mut self) -> io::Result<u64> {
        match &mut self.layer {
            Layer::Binary(bytes) => bytes.position(),
            Layer::Textual(decoder, text) => {
                let unread = std::mem::replace(text, text_of(decoder)).unread();
                decoder.0.borrow_mut().take_back(unread)
            }
        }
    }

    pub fn set_position(&mut self, position: u64) -> io::Result<()> {
        match &mut self.layer {
            Layer::Binary(bytes) => bytes.set_position(position),
            Layer::Textual(decoder, text) => {
                decoder.0.borrow_mut().set_position(position)?;
                *text = text_of(decoder);
                Ok(())
            }
        }
    }

    /// Writes bytes that are encoded already.
    pub fn write(&mut self, encoded: &[u8]) -> io::Result<()> {
        if matches!(&self.layer, Layer::Textual(decoder, _) if decoder.0.borrow().has_read()) {
            self.position()?;
        }
        match &mut self.layer {
            Layer::Binary(bytes) => bytes.write_all(encoded)?,
            Layer::Textual(decoder, _) => decoder.0.borrow_mut().write(encoded)?,
        }
        match self.buffering {
            "none" => self.flush(),
            "line" if encoded.contains(&b'\n') => self.flush(),
            _ => Ok(()),
        }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.with_bytes(Buffered::flush)
    }

    /// Flushes it, and lets go of all but memory, which can still be extracted.
    pub fn close(&mut self) -> io::Result<()> {
        self.with_bytes(|bytes| match bytes.memory() {
            Some(_) => Ok(()),
            None => {
                std::mem::replace(bytes, Buffered::new(Medium::Sink(Box::new(io::sink())))).flush()
            }
        })
    }
}
