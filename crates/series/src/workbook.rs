//! Turns each sheet of an .xlsx, .xls or .ods workbook into CSV, so that one reader serves all.

use crate::{DataFile, Refusal, limits};
use calamine::{Data, Ods, Reader, Sheet, SheetType, SheetVisible, Xls, Xlsx, XlsxError};
use denguelab_words::{say, tr};
use std::io::{self, Cursor, Read};
use std::iter::repeat_n;

/// The first bytes of an .xlsx or .ods file.
const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";
/// The first bytes of an .xls file, and of any workbook with a password.
const COMPOUND_FILE_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";
/// The first line of a visible sheet's CSV.
const VISIBLE_SHEET_PREFIX: &str = "sep=,\n";
/// The first line of a hidden sheet's CSV.
pub(crate) const HIDDEN_SHEET_PREFIX: &str = "sep=,hidden\n";

/// Whether the bytes start as a workbook's do.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_FILE_SIGNATURE)
}

/// The refusal for any error from the libraries that read workbooks.
fn damaged<E>(_: E) -> Refusal {
    Refusal::new(tr!(
        "This is not an .xlsx, .xls or .ods workbook, or it is damaged or has a password. Save it again as .xlsx or CSV."
    ))
}

/// Each sheet's name, and its cells as CSV.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, Refusal> {
    DataFile::check_size(bytes.len() as u64)?;
    if bytes.starts_with(COMPOUND_FILE_SIGNATURE) {
        let read_xls = || read_by_sheet(Xls::new(Cursor::new(bytes)).map_err(damaged)?);
        // calamine's reader of .xls can panic on a damaged one.
        return std::panic::catch_unwind(read_xls).map_err(damaged)?;
    }
    check_unzipped_size(bytes, limits::UNZIPPED_BYTES)?;
    match Xlsx::new(Cursor::new(bytes)) {
        Ok(workbook) if !workbook.sheets_metadata().is_empty() => read_by_cell(workbook),
        _ => read_by_sheet(Ods::new(Cursor::new(bytes)).map_err(damaged)?),
    }
}

/// Streams the cells of an .xlsx, since a whole sheet in memory would hold every empty cell too.
fn read_by_cell(mut workbook: Xlsx<Cursor<&[u8]>>) -> Result<Vec<(String, String)>, Refusal> {
    let mut writer = CsvWriter::default();
    for sheet in workbook.sheets_metadata().to_vec() {
        let mut cells = match workbook.worksheet_cells_reader(&sheet.name) {
            Ok(cells) => cells,
            Err(XlsxError::NotAWorksheet(_)) => continue,
            Err(error) => return Err(damaged(error)),
        };
        loop {
            match cells.next_cell() {
                Ok(Some(cell)) => {
                    let (row, column) = cell.get_position();
                    writer.write_cell(row, column, &cell.get_value().clone().into())?;
                }
                Ok(None) => break,
                // An error that calamine does not know, such as #SPILL!, leaves its cell blank.
                Err(XlsxError::CellError(_)) => {}
                Err(error) => return Err(damaged(error)),
            }
        }
        writer.finish_sheet(sheet);
    }
    Ok(writer.sheets)
}

/// Reads the kinds of workbook that calamine gives only a whole sheet at a time.
fn read_by_sheet<'b>(
    mut workbook: impl Reader<Cursor<&'b [u8]>>,
) -> Result<Vec<(String, String)>, Refusal> {
    let mut writer = CsvWriter::default();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            writer.write_cell(top + row as u32, left + column as u32, value)?;
        }
        writer.finish_sheet(sheet);
    }
    Ok(writer.sheets)
}

/// Writes cells as CSV. They must come row by row, from left to right.
#[derive(Default)]
struct CsvWriter {
    /// The name and CSV of each finished sheet.
    sheets: Vec<(String, String)>,
    finished_bytes: u64,
    /// The CSV of the current sheet.
    text: String,
    last_row: u32,
    last_column: u32,
}

impl CsvWriter {
    fn write_cell(&mut self, row: u32, column: u32, value: &Data) -> Result<(), Refusal> {
        let Some(field) = csv_field(value) else {
            return Ok(());
        };
        if (row, column) < (self.last_row, self.last_column) {
            return Err(damaged(()));
        }
        let newlines = row - self.last_row;
        let commas = if newlines == 0 {
            column - self.last_column
        } else {
            column
        };
        let written_bytes = self.finished_bytes + self.text.len() as u64;
        DataFile::check_size(written_bytes + u64::from(newlines) + u64::from(commas))?;
        self.text.extend(repeat_n('\n', newlines as usize));
        self.text.extend(repeat_n(',', commas as usize));
        self.text.push_str(&field);
        self.last_row = row;
        self.last_column = column;
        Ok(())
    }

    /// Keeps the current sheet unless it is empty, and starts the next.
    fn finish_sheet(&mut self, sheet: Sheet) {
        let text = std::mem::take(&mut self.text);
        self.finished_bytes += text.len() as u64;
        self.last_row = 0;
        self.last_column = 0;
        if text.is_empty() {
            return;
        }
        let prefix = match sheet.visible {
            SheetVisible::Visible => VISIBLE_SHEET_PREFIX,
            _ => HIDDEN_SHEET_PREFIX,
        };
        self.sheets.push((sheet.name, format!("{prefix}{text}")));
    }
}

/// Refuses a zip bomb. The sizes that an archive states may be false, so its entries are also
/// unpacked and measured.
fn check_unzipped_size(bytes: &[u8], limit: u64) -> Result<(), Refusal> {
    let too_large = || {
        Refusal::new(say!(
            "Unzipped, the workbook is larger than the limit of {} MB.",
            limit / 1_000_000
        ))
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut stated_bytes: u64 = 0;
    for index in 0..archive.len() {
        if let Ok(entry) = archive.by_index_raw(index) {
            stated_bytes = stated_bytes.saturating_add(entry.size());
        }
    }
    if stated_bytes > limit {
        return Err(too_large());
    }
    let mut bytes_left = limit;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut entry.take(bytes_left + 1), &mut io::sink()).map_err(damaged)?;
        bytes_left = bytes_left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// A cell as a field of CSV. `None` for an empty cell.
fn csv_field(value: &Data) -> Option<String> {
    Some(match value {
        Data::Empty => return None,
        Data::Int(number) => number.to_string(),
        Data::Float(number) => float_field(*number),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            let escaped = text.replace('"', "\"\"").replace(['\r', '\n'], " ");
            format!("\"{escaped}\"")
        }
        Data::Bool(flag) => flag.to_string(),
        Data::DateTime(serial) if !(1.0..2e6).contains(&serial.as_f64()) => {
            serial.as_f64().to_string()
        }
        Data::DateTime(serial) => {
            let (year, month, day, ..) = serial.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        Data::Error(error) => error.to_string(),
    })
}

/// Writes 1.234 as 1.2340, so that its point cannot be taken for a thousands separator.
fn float_field(number: f64) -> String {
    let mut text = number.to_string();
    if matches!(text.split_once('.'), Some((_, decimals)) if decimals.len() == 3) {
        text.push('0');
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;

    #[test]
    fn the_limit_holds_for_an_archive_with_data_descriptors() {
        let mut writer = zip::ZipWriter::new_stream(Vec::new());
        for name in ["a", "b"] {
            let options = zip::write::SimpleFileOptions::default();
            writer.start_file(name, options).unwrap();
            writer.write_all(&[0; 600]).unwrap();
        }
        let bytes = writer.finish().unwrap().into_inner();
        let archive = zip::ZipArchive::new(Cursor::new(&bytes)).unwrap();
        assert_eq!(archive.decompressed_size(), None);
        assert!(check_unzipped_size(&bytes, 1200).is_ok());
        let refusal = check_unzipped_size(&bytes, 1199).unwrap_err();
        assert!(refusal.text.contains("larger than the limit"));
    }
}
