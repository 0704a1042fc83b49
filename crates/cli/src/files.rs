//! Reads the user's files. The path `-` is standard input.

use denguelab_scenario::data::{DataFile, FILE_BYTES};
use encoding_rs::{Encoding, UTF_8};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

/// A file's bytes, cut off after `most + 1` so that the caller can tell that it is too long.
fn read_bytes(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn read_table(path: &Path) -> Result<DataFile, String> {
    let bytes = read_bytes(path, FILE_BYTES).map_err(|error| format!("{error}."))?;
    DataFile::open(&path.to_string_lossy(), bytes).map_err(|refusal| refusal.text)
}

/// Reads UTF-8, or UTF-16 with a byte-order mark. Anything else is refused, since a guess could change a name.
pub fn read_text(path: &Path, limit: usize) -> Result<String, String> {
    let too_long = || format!("it is longer than the limit of {limit} bytes");
    // UTF-16 takes two bytes for each ASCII character, and two for its mark.
    let most_bytes = 2 * limit + 2;
    let bytes = read_bytes(path, most_bytes).map_err(|error| error.to_string())?;
    if bytes.len() > most_bytes {
        return Err(too_long());
    }
    let (encoding, bom_length) = Encoding::for_bom(&bytes).unwrap_or((UTF_8, 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[bom_length..]);
    let is_undecodable = |line: &str| line.contains(['\u{fffd}', '\0']);
    if let Some(line_index) = text.lines().position(is_undecodable) {
        return Err(format!(
            "line {} is not {} text; save the file as UTF-8",
            line_index + 1,
            encoding.name()
        ));
    }
    if text.len() > limit {
        Err(too_long())
    } else {
        Ok(text.into_owned())
    }
}
