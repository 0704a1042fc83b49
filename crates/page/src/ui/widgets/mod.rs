//! Small components that know nothing of any one view.

mod clipboard;
mod dialog;
mod inputs;
mod notices;
mod on_demand;
mod term;
mod text;

pub use clipboard::{CodeBox, CopyButton, copy};
pub use dialog::DialogButton;
pub use inputs::{FileButton, NumberBox, Picker, RemoveButton, Switch, Tick};
pub use notices::{ErrorNotice, Messages, Notice, WorkStatus};
pub use on_demand::{Loaded, not_loaded, on_demand};
pub use term::Term;
pub use text::{Points, Rich, Swatch, Symbol};
