//! Everything outside a program that it can touch, and the real one of those.

use std::cell::RefCell;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, IsTerminal, Read, Seek, Stdout, Write};
use std::path::Path;
use std::rc::Rc;

/// The size of the buffer of a file or a standard stream.
pub(super) const BUFFER: usize = 1 << 16;

/// The three standard streams.
pub struct Console {
    pub input: Box<dyn BufRead>,
    pub output: Box<dyn Write>,
    pub error: Box<dyn Write>,
}

/// How a file is opened. One that is written is created if need be.
#[derive(Clone, Copy)]
pub struct Access {
    pub reads: bool,
    pub writes: bool,
    pub truncates: bool,
}

pub trait RandomAccess: Read + Write + Seek {}

impl<T: Read + Write + Seek> RandomAccess for T {}

pub trait World {
    /// A run asks for this once.
    fn console(&mut self) -> Console;
    fn open_input(&mut self, path: &Path) -> io::Result<Box<dyn BufRead>>;
    /// Creates or empties a file.
    fn open_output(&mut self, path: &Path) -> io::Result<Box<dyn Write>>;
    /// Opens a file that has a position, and has no buffer. By default that is a copy, to be read.
    fn open_random(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn RandomAccess>> {
        if access.writes {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        let mut bytes = Vec::new();
        self.open_input(path)?.read_to_end(&mut bytes)?;
        Ok(Box::new(io::Cursor::new(bytes)))
    }
    fn exists(&self, path: &Path) -> bool;
    fn delete(&mut self, path: &Path) -> io::Result<()>;
    /// The command line, from the program's name.
    fn arguments(&self) -> &[String];

    /// The environment variables, with their values.
    fn environment(&self) -> Vec<(String, String)> {
        let text = |os: std::ffi::OsString| os.to_string_lossy().into_owned();
        std::env::vars_os().map(|(name, value)| (text(name), text(value))).collect()
    }
}

/// The process's own streams and file system.
pub struct RealWorld {
    pub arguments: Vec<String>,
}

impl World for RealWorld {
    fn console(&mut self) -> Console {
        let stdout = io::stdout();
        // `Stdout` sends each line by itself, which suits a terminal alone.
        let capacity = if stdout.is_terminal() { 0 } else { BUFFER };
        let output =
            SharedStdout(Rc::new(RefCell::new(BufWriter::with_capacity(capacity, stdout))));
        let input = AfterStdout(output.clone(), io::stdin());
        Console {
            input: Box::new(BufReader::with_capacity(BUFFER, input)),
            error: Box::new(AfterStdout(output.clone(), io::stderr())),
            output: Box::new(output),
        }
    }

    fn open_input(&mut self, path: &Path) -> io::Result<Box<dyn BufRead>> {
        open_file(path)
    }

    fn open_output(&mut self, path: &Path) -> io::Result<Box<dyn Write>> {
        Ok(Box::new(BufWriter::with_capacity(BUFFER, File::create(path)?)))
    }

    fn open_random(&mut self, path: &Path, access: Access) -> io::Result<Box<dyn RandomAccess>> {
        let Access { reads, writes, truncates } = access;
        if path.is_dir() {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        let mut options = File::options();
        Ok(Box::new(
            options.read(reads).write(writes).create(writes).truncate(truncates).open(path)?,
        ))
    }

    fn exists(&self, path: &Path) -> bool {
        path.exists()
    }

    fn delete(&mut self, path: &Path) -> io::Result<()> {
        fs::remove_file(path)
    }

    fn arguments(&self) -> &[String] {
        &self.arguments
    }
}

pub(super) fn open_file(path: &Path) -> io::Result<Box<dyn BufRead>> {
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    Ok(Box::new(BufReader::with_capacity(BUFFER, File::open(path)?)))
}

#[derive(Clone)]
struct SharedStdout(Rc<RefCell<BufWriter<Stdout>>>);

impl Write for SharedStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.borrow_mut().flush()
    }
}

/// A stream that flushes standard output first, so that prompts and messages appear in order.
struct AfterStdout<S>(SharedStdout, S);

impl<S: Read> Read for AfterStdout<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.flush()?;
        self.1.read(buffer)
    }
}

impl<S: Write> Write for AfterStdout<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.flush()?;
        self.1.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush()
    }
}
