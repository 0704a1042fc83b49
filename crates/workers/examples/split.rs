//! Parts a module at its `#[wasm_split]` functions: `split MODULE FOLDER`.
//!
//! The folder gets `main.wasm` for wasm-bindgen, the other parts, and `parts.js`, which loads them.
//! `PART.list` names the files of each part.

use std::path::Path;
use wasm_split_cli_support::{Options, transform};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else { return Err("usage: split MODULE FOLDER".into()) };
    let (module, main) = (std::fs::read(module)?, Path::new(folder).join("main.wasm"));
    let mut options = Options::new(&module);
    (options.output_dir, options.main_out_path, options.link_name) = (Path::new(folder), &main, "./parts.js");
    for (part, files) in transform(options)?.prefetch_map {
        let list: String = files.iter().map(|file| format!("{folder}/{file}.wasm\n")).collect();
        std::fs::write(format!("{folder}/{part}.list"), list)?;
    }
    Ok(())
}
