//! The page's WebAssembly module.

fn main() {
    #[cfg(target_arch = "wasm32")]
    denguelab_page::start();
}
