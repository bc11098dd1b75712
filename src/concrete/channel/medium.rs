//! The bytes under a channel.

use std::cell::RefCell;
use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom, Write};
use std::rc::Rc;

use crate::world::{BUFFER, RandomAccess};

pub enum Medium {
    File(Box<dyn RandomAccess>),
    Memory(Cursor<Vec<u8>>),
    Source(Box<dyn BufRead>),
    Sink(Box<dyn Write>),
}

/// A medium with a buffer for each direction, of which at most one is in use.
pub struct Buffered {
    medium: Medium,
    ahead: Vec<u8>,
    taken: usize,
    unwritten: Vec<u8>,
}

impl Buffered {
    pub fn new(medium: Medium) -> Self {
        Self { medium, ahead: Vec::new(), taken: 0, unwritten: Vec::new() }
    }

    pub fn seeks(&self) -> bool {
        matches!(self.medium, Medium::File(_) | Medium::Memory(_))
    }

    /// Whether a read is sure not to wait.
    pub fn is_ready(&self) -> bool {
        self.seeks() || self.taken < self.ahead.len()
    }

    pub fn memory(&mut self) -> Option<&mut Cursor<Vec<u8>>> {
        if let Medium::Memory(memory) = &mut self.medium { Some(memory) } else { None }
    }

    pub fn size(&self) -> usize {
        if let Medium::Memory(memory) = &self.medium { memory.get_ref().len() } else { BUFFER }
    }

    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.flush()?;
        let position = match &mut self.medium {
            Medium::File(file) => file.seek(to),
            Medium::Memory(memory) => memory.seek(to),
            _ => Err(io::ErrorKind::NotSeekable.into()),
        }?;
        self.ahead.clear();
        self.taken = 0;
        Ok(position)
    }

    pub fn position(&mut self) -> io::Result<u64> {
        self.seek(SeekFrom::Current(self.taken as i64 - self.ahead.len() as i64))
    }

    pub fn set_position(&mut self, position: u64) -> io::Result<()> {
        self.seek(SeekFrom::Start(position)).map(drop)
    }
}

impl BufRead for Buffered {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.taken == self.ahead.len() {
            self.flush()?;
            let mut chunk = [0; 4096];
            let count = match &mut self.medium {
                Medium::File(file) => file.read(&mut chunk)?,
                Medium::Memory(memory) => memory.read(&mut chunk)?,
                Medium::Source(source) => source.read(&mut chunk)?,
                Medium::Sink(_) => 0,
            };
            (self.ahead, self.taken) = (chunk[..count].into(), 0);
        }
        Ok(&self.ahead[self.taken..])
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}

impl Read for Buffered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl Write for Buffered {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.taken < self.ahead.len() {
            self.position()?;
        }
        match &mut self.medium {
            Medium::File(_) => self.unwritten.extend_from_slice(bytes),
            Medium::Memory(memory) => memory.write_all(bytes)?,
            Medium::Sink(sink) => sink.write_all(bytes)?,
            Medium::Source(_) => return Err(io::ErrorKind::Unsupported.into()),
        }
        if self.unwritten.len() >= BUFFER {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.medium {
            Medium::File(file) => file.write_all(&std::mem::take(&mut self.unwritten)),
            Medium::Sink(sink) => sink.flush(),
            _ => Ok(()),
        }
    }
}

/// The collector drops a port that was never closed, and has nobody to tell of a failure.
impl Drop for Buffered {
    fn drop(&mut self) {
        _ = self.flush();
    }
}

/// One stream with several owners.
pub struct Shared<S>(pub Rc<RefCell<S>>);

impl<S> Shared<S> {
    pub fn new(stream: S) -> Self {
        Self(Rc::new(RefCell::new(stream)))
    }

    pub fn share(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: Read> Read for Shared<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.borrow_mut().read(buffer)
    }
}

impl<S: Write> Write for Shared<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}
