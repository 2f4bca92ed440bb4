//! What generated models link: values, the event kernel and the system tasks.

mod bits;
pub mod system;

pub use bits::Bits;
