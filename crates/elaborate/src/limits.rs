//! The sizes beyond which a design is refused.

/// How deep instances may nest.
pub(crate) const MAX_INSTANCE_DEPTH: usize = 512;
/// The number of module instances in a design, and of gates in one array.
pub(crate) const MAX_INSTANCES: usize = 100_000;
/// The number of generate blocks in a design; each iteration of a loop is one.
pub(crate) const MAX_GENERATE_ITERATIONS: usize = 250_000;
/// The bits of one vector or expression.
pub(crate) const MAX_VECTOR_WIDTH: u32 = 1 << 22;
/// The words of one memory.
pub(crate) const MAX_MEMORY_WORDS: u64 = 1 << 26;
/// The bits of one memory.
pub(crate) const MAX_MEMORY_BITS: u64 = 1 << 32;
/// The words of an array that is handled word by word: an array of nets, or one used as a value.
pub(crate) const MAX_EXPANDED_WORDS: u64 = 1 << 19;
/// The characters of a `string`. A longer value ends the run with an error.
pub(crate) const MAX_STRING_LENGTH: u32 = 512;
