//! Splits a module at its `#[wasm_split]` functions: `split MODULE FOLDER`.
//!
//! The folder gets `main.wasm` for wasm-bindgen, the other parts, and `parts.js`, which loads them.

use std::error::Error;
use std::path::Path;
use wasm_encoder::{Module, RawSection, TableSection, TableType};
use wasm_split_cli_support::{Options, transform};
use wasmparser::{Parser, Payload};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else {
        return Err("usage: split MODULE FOLDER".into());
    };
    let module = std::fs::read(module)?;
    let main = Path::new(folder).join("main.wasm");
    let mut options = Options::new(&module);
    options.output_dir = Path::new(folder);
    options.main_out_path = &main;
    options.link_name = "./parts.js";
    transform(options)?;
    let growable = with_growable_table(&std::fs::read(&main)?)?;
    Ok(std::fs::write(&main, growable)?)
}

/// The linker and the splitter both fix the size of the table of functions, to which the workers add compiled models as they run.
fn with_growable_table(module: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut copy = Module::new();
    for payload in Parser::new(0).parse_all(module) {
        match payload? {
            Payload::TableSection(tables) => {
                let mut section = TableSection::new();
                for table in tables {
                    section.table(TableType {
                        maximum: None,
                        ..table?.ty.try_into()?
                    });
                }
                copy.section(&section);
            }
            other => {
                if let Some((id, range)) = other.as_section() {
                    copy.section(&RawSection {
                        id,
                        data: &module[range.start as usize..range.end as usize],
                    });
                }
            }
        }
    }
    Ok(copy.finish())
}
