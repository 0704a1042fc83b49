//! Reads a model's text from a file, as editors on any system save it.

use denguelab_scenario::limits::MODEL_BYTES;
use encoding_rs::{Encoding, UTF_8};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// UTF-8, or UTF-16 with a byte-order mark. Anything else is refused, since a guess could change a name.
pub fn read(path: &Path) -> Result<String, String> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path).map_err(|error| error.to_string())?)
    };
    let too_long = || format!("it is longer than the limit of {MODEL_BYTES} bytes");
    let most_bytes = 2 * MODEL_BYTES + 2;
    let mut bytes = Vec::new();
    source.take(most_bytes as u64 + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    if bytes.len() > most_bytes {
        return Err(too_long());
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if let Some(line) = text.lines().position(|line| line.contains(['\u{fffd}', '\0'])) {
        return Err(format!("line {} is not {} text; save the file as UTF-8", line + 1, encoding.name()));
    }
    if text.len() > MODEL_BYTES { Err(too_long()) } else { Ok(text.into_owned()) }
}
