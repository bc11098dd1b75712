//! Limits on input. Each is well above real use, and is there to make a refusal quick.

/// The size of one source file.
pub const MAX_FILE_BYTES: usize = 32 << 20;

/// How deep lists, vectors, quotations and datum comments nest in source text.
pub const MAX_NESTING: usize = 10_000;

/// All the exact numbers in one file together. An exponent makes a large one from little text.
pub const MAX_LITERAL_BITS: u64 = 1 << 27;

/// The length of a vector such as Chez Scheme's `#9(0)`, which repeats its last element.
pub const MAX_REPEATED: usize = 1_000;

/// How many files a program includes, loads and imports, each counted every time that it is read.
pub const MAX_FILES: usize = 10_000;

/// All those files together.
pub const MAX_PROGRAM_BYTES: usize = 2 * MAX_FILE_BYTES;

/// How many times macros are used in a program.
pub const MAX_MACRO_STEPS: usize = 500_000;

/// How many forms macros match, copy and leave in the program, beyond those of its text.
pub const MAX_EXPANSION_SIZE: usize = 10_000_000;

/// How deep the program nests once its macros are expanded.
pub const MAX_EXPANSION_DEPTH: usize = 2 * MAX_NESTING;

/// How deep one pattern or template of `syntax-rules` nests.
pub const MAX_RULE_NESTING: usize = 250;

/// The steps of all the code that a program's macros run, beyond a share for each datum of its text.
pub const MAX_MACRO_CODE_STEPS: u64 = 100_000_000;

/// The processor time of that code, likewise.
pub const MAX_MACRO_SECONDS: u64 = 3;

/// Its live heap and stack.
pub const MAX_MACRO_BYTES: usize = 128 << 20;

/// The size of an exact number that it computes.
pub const MAX_MACRO_NUMBER_BITS: u64 = 1 << 17;

/// How many forms one use of such a macro gives.
pub const MAX_MACRO_RESULT: usize = 1_000_000;

/// Runs one level of a recursion over nested input, on a new stack segment if this one is low.
#[inline]
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
