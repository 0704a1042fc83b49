//! Turns each sheet of an .xlsx workbook into text, so that one reader serves both.

use crate::{DataFile, Refusal, limits};
use calamine::{DataRef, Reader, Xlsx, XlsxError};
use denguelab_words::{say, tr};
use std::io::{self, Cursor, Read};

/// Whether the bytes are a zip archive, as an .xlsx is.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

fn damaged<E>(_: E) -> Refusal {
    Refusal::new(tr!(
        "This zip archive is no .xlsx workbook, or it is damaged. Unzip it, or save it again as .xlsx or CSV."
    ))
}

/// Each sheet's name, and its cells as CSV.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, Refusal> {
    DataFile::check_size(bytes.len() as u64)?;
    check_unzipped_size(bytes, limits::UNZIPPED_BYTES)?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut size) = (Vec::new(), 0);
    for name in workbook.sheet_names() {
        // Cells are taken one by one, since a whole range would hold every empty one too.
        let mut cells = match workbook.worksheet_cells_reader(&name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            other => other.map_err(damaged)?,
        };
        let (mut text, mut at) = (String::new(), (0, 0));
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let Some(written) = cell_text(cell.get_value()) else { continue };
            let (row, column) = cell.get_position();
            if (row, column) < at {
                return Err(damaged(()));
            }
            let breaks = (row - at.0) as usize;
            let commas = (column - if breaks == 0 { at.1 } else { 0 }) as usize;
            DataFile::check_size(size + text.len() as u64 + breaks as u64 + commas as u64)?;
            text.extend(std::iter::repeat_n('\n', breaks).chain(std::iter::repeat_n(',', commas)));
            text.push_str(&written);
            at = (row, column);
        }
        size += text.len() as u64;
        sheets.extend((!text.is_empty()).then(|| (name, format!("sep=,\n{text}"))));
    }
    Ok(sheets)
}

/// The sizes that an archive states refuse it at once, but they may be false, so its entries are unpacked too.
fn check_unzipped_size(bytes: &[u8], limit: u64) -> Result<(), Refusal> {
    let too_large =
        || Refusal::new(say!("Unzipped, the workbook is larger than the limit of {} MB.", limit / 1_000_000));
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let stated = (0..archive.len()).filter_map(|place| Some(archive.by_index_raw(place).ok()?.size()));
    if stated.fold(0, u64::saturating_add) > limit {
        return Err(too_large());
    }
    let mut room = limit;
    for place in 0..archive.len() {
        let mut entry = archive.by_index(place).map_err(damaged)?.take(room + 1);
        room = room.checked_sub(io::copy(&mut entry, &mut io::sink()).map_err(damaged)?).ok_or_else(too_large)?;
    }
    Ok(())
}

fn cell_text(value: &DataRef<'_>) -> Option<String> {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "));
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // A fourth decimal keeps 1.234 from looking like a thousand and more.
        DataRef::Float(number) => match number.to_string() {
            text if text.split_once('.').is_some_and(|parts| parts.1.len() == 3) => text + "0",
            text => text,
        },
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) if !(1.0..2e6).contains(&moment.as_f64()) => moment.as_f64().to_string(),
        DataRef::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        DataRef::Error(error) => error.to_string(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn the_limit_holds_for_an_archive_with_data_descriptors() {
        let mut archive = zip::ZipWriter::new_stream(Vec::new());
        for name in ["a", "b"] {
            archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
            archive.write_all(&[0; 600]).unwrap();
        }
        let bytes = archive.finish().unwrap().into_inner();
        assert_eq!(zip::ZipArchive::new(Cursor::new(&bytes)).unwrap().decompressed_size(), None);
        assert!(check_unzipped_size(&bytes, 1200).is_ok());
        assert!(check_unzipped_size(&bytes, 1199).unwrap_err().text.contains("larger than the limit"));
    }
}
