//! The page's components. Each folder imports only from those before it: `state`, `widgets`, `charts`, `opening`,
//! `gallery`, `cards`, then `outbreak`, `editor`, `sliders` and `dialogs`, and last `shell`.

mod cards;
mod charts;
mod dialogs;
mod editor;
mod gallery;
mod opening;
mod outbreak;
mod shell;
mod sliders;
mod state;
mod widgets;

/// Puts the page in place of the loading message, once its language has come.
pub fn start() {
    leptos::mount::mount_to_body(shell::Site);
}
