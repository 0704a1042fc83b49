//! The sizes past which a file is refused. All lie well above real use.

/// Bytes in a file.
pub const FILE_BYTES: usize = 5_000_000;
/// XML elements, or brackets and operations, inside one another.
pub const DEPTH: usize = 100;
/// Names, numbers and operations in all, once functions and arrays are written out.
pub const TERMS: usize = 1_000_000;
/// Attributes of one XML element, and XML namespaces around it.
pub const ATTRIBUTES: usize = 100;
/// Events in one SBML file.
pub const EVENTS: usize = 500;
