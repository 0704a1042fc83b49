//! The page's components. Each folder imports only from those before it: `state`, `widgets`,
//! `charts`, `opening`, `gallery`, `dialogs`, `cards`, then `outbreak`, `editor`, `sliders` and
//! `practical`, and last `shell`.

mod cards;
mod charts;
mod dialogs;
mod editor;
mod gallery;
mod opening;
mod outbreak;
mod practical;
mod shell;
mod sliders;
mod state;
mod widgets;

/// Mounts the page, which replaces the loading message once its language has loaded.
pub fn start() {
    leptos::mount::mount_to_body(shell::Site);
}
