//! Small components that know nothing of any one view.

mod clipboard;
mod dialog;
mod inputs;
mod notices;
mod on_demand;
mod term;
mod text;
mod toolbar;

pub use clipboard::{CodeBox, CopyButton, copy};
pub use dialog::DialogButton;
pub use inputs::{
    Checkbox, FileButton, NumberBox, Picker, RemoveButton, ShowAll, Switch, TextField, input_error,
};
pub use notices::{ErrorNotice, Messages, Notice, WorkerStatus};
pub use on_demand::{Loaded, load_failure_message, on_demand};
pub use term::Term;
pub use text::{BulletList, RichText, Swatch, Symbol};
pub use toolbar::{ToolbarButton, move_focus};
