//! odin and odin2, in continuous time.

mod definitions;
mod given;
mod lexer;
mod parser;
mod reader;
mod terms;
mod writer;

pub use reader::read;
pub use writer::write;
