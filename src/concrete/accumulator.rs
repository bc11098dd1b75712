//! The output to a string or a bytevector.

/// It counts in items: bytes if it is binary, and else characters, which it keeps as UTF-8.
pub struct Accumulator {
    pub bytes: Vec<u8>,
    /// This can be beyond the end. A write then fills the gap with zeros.
    pub position: usize,
    length: usize,
    binary: bool,
}

impl Accumulator {
    pub fn new(binary: bool) -> Self {
        Self { bytes: Vec::new(), position: 0, length: 0, binary }
    }

    pub fn take(&mut self) -> Vec<u8> {
        std::mem::replace(self, Self::new(self.binary)).bytes
    }

    /// Where each item of `bytes` starts.
    fn starts(&self, bytes: &[u8]) -> impl Iterator<Item = usize> {
        (0..bytes.len()).filter(|&index| self.binary || bytes[index] >> 6 != 0b10)
    }

    fn offset(&self, position: usize) -> usize {
        if position >= self.length {
            self.bytes.len()
        } else if self.length == self.bytes.len() {
            position
        } else {
            self.starts(&self.bytes).nth(position).unwrap_or(self.bytes.len())
        }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        let end = self.position + self.starts(bytes).count();
        self.bytes.resize(self.bytes.len() + self.position.saturating_sub(self.length), 0);
        self.bytes.splice(self.offset(self.position)..self.offset(end), bytes.iter().copied());
        (self.position, self.length) = (end, self.length.max(end));
    }
}
