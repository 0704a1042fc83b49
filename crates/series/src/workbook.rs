//! Turns each sheet of an .xlsx, .xls or .ods workbook into text, so that one reader serves all.

use crate::{DataFile, Refusal, limits};
use calamine::{Data, Ods, Reader, Sheet, SheetType, SheetVisible, Xls, Xlsx, XlsxError};
use denguelab_words::{say, tr};
use std::io::{self, Cursor, Read};

const ZIP: &[u8] = b"PK\x03\x04";
/// How an .xls starts, and any workbook with a password.
const COMPOUND: &[u8] = b"\xd0\xcf\x11\xe0";
/// The first line of a sheet's text, and of a hidden sheet's.
const VISIBLE: &str = "sep=,\n";
pub(crate) const HIDDEN: &str = "sep=,hidden\n";

/// Whether the bytes start as a workbook's do.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP) || bytes.starts_with(COMPOUND)
}

fn damaged<E>(_: E) -> Refusal {
    Refusal::new(tr!(
        "This is no .xlsx, .xls or .ods workbook, or it is damaged or has a password. Save it again as .xlsx or CSV."
    ))
}

/// Each sheet's name, and its cells as CSV.
pub fn sheets(bytes: &[u8]) -> Result<Vec<(String, String)>, Refusal> {
    DataFile::check_size(bytes.len() as u64)?;
    let mut writer = Writer::default();
    if bytes.starts_with(COMPOUND) {
        // calamine's reader of .xls can panic on a damaged one.
        return std::panic::catch_unwind(|| {
            Writer::default().whole(Xls::new(Cursor::new(bytes)).map_err(damaged)?)
        })
        .map_err(damaged)?;
    }
    check_unzipped_size(bytes, limits::UNZIPPED_BYTES)?;
    let Ok(mut workbook) = Xlsx::new(Cursor::new(bytes))
        .map_err(damaged)
        .and_then(with_sheets)
    else {
        return writer.whole(Ods::new(Cursor::new(bytes)).map_err(damaged)?);
    };
    for sheet in workbook.sheets_metadata().to_vec() {
        // Cells are taken one by one, since a whole range would hold every empty one too.
        let mut cells = match workbook.worksheet_cells_reader(&sheet.name) {
            Err(XlsxError::NotAWorksheet(_)) => continue,
            other => other.map_err(damaged)?,
        };
        loop {
            match cells.next_cell() {
                Ok(Some(cell)) => {
                    writer.add(cell.get_position(), &cell.get_value().clone().into())?
                }
                Ok(None) => break,
                // An error that calamine does not know, such as #SPILL!, leaves its cell blank.
                Err(XlsxError::CellError(_)) => {}
                Err(error) => return Err(damaged(error)),
            }
        }
        writer.end(sheet);
    }
    Ok(writer.sheets)
}

fn with_sheets(workbook: Xlsx<Cursor<&[u8]>>) -> Result<Xlsx<Cursor<&[u8]>>, Refusal> {
    if workbook.sheets_metadata().is_empty() {
        Err(damaged(()))
    } else {
        Ok(workbook)
    }
}

#[derive(Default)]
struct Writer {
    sheets: Vec<(String, String)>,
    /// The bytes in those.
    size: u64,
    /// The sheet in hand, and its last row and column.
    text: String,
    at: (u32, u32),
}

impl Writer {
    fn add(&mut self, (row, column): (u32, u32), value: &Data) -> Result<(), Refusal> {
        let Some(written) = cell_text(value) else {
            return Ok(());
        };
        if (row, column) < self.at {
            return Err(damaged(()));
        }
        let breaks = (row - self.at.0) as usize;
        let commas = (column - if breaks == 0 { self.at.1 } else { 0 }) as usize;
        DataFile::check_size(self.size + self.text.len() as u64 + breaks as u64 + commas as u64)?;
        self.text
            .extend(std::iter::repeat_n('\n', breaks).chain(std::iter::repeat_n(',', commas)));
        self.text.push_str(&written);
        self.at = (row, column);
        Ok(())
    }

    fn end(&mut self, Sheet { name, visible, .. }: Sheet) {
        let (text, first_line) = (
            std::mem::take(&mut self.text),
            if visible == SheetVisible::Visible {
                VISIBLE
            } else {
                HIDDEN
            },
        );
        (self.size, self.at) = (self.size + text.len() as u64, (0, 0));
        self.sheets
            .extend((!text.is_empty()).then(|| (name, format!("{first_line}{text}"))));
    }

    /// For the kinds of workbook that can only be read a sheet at a time.
    fn whole<'b>(
        mut self,
        mut workbook: impl Reader<Cursor<&'b [u8]>>,
    ) -> Result<Vec<(String, String)>, Refusal> {
        for sheet in workbook
            .sheets_metadata()
            .to_vec()
            .into_iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        {
            let range = workbook.worksheet_range(&sheet.name).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            range.used_cells().try_for_each(|(row, column, value)| {
                self.add((top + row as u32, left + column as u32), value)
            })?;
            self.end(sheet);
        }
        Ok(self.sheets)
    }
}

/// The sizes that an archive states refuse it at once, but they may be false, so its entries are unpacked too.
fn check_unzipped_size(bytes: &[u8], limit: u64) -> Result<(), Refusal> {
    let too_large = || {
        Refusal::new(say!(
            "Unzipped, the workbook is larger than the limit of {} MB.",
            limit / 1_000_000
        ))
    };
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let stated =
        (0..archive.len()).filter_map(|place| Some(archive.by_index_raw(place).ok()?.size()));
    if stated.fold(0, u64::saturating_add) > limit {
        return Err(too_large());
    }
    let mut room = limit;
    for place in 0..archive.len() {
        let mut entry = archive.by_index(place).map_err(damaged)?.take(room + 1);
        room = room
            .checked_sub(io::copy(&mut entry, &mut io::sink()).map_err(damaged)?)
            .ok_or_else(too_large)?;
    }
    Ok(())
}

fn cell_text(value: &Data) -> Option<String> {
    let quoted = |text: &str| {
        format!(
            "\"{}\"",
            text.replace('"', "\"\"").replace(['\r', '\n'], " ")
        )
    };
    Some(match value {
        Data::Empty => return None,
        Data::Int(number) => number.to_string(),
        // A fourth decimal keeps 1.234 from looking like a thousand and more.
        Data::Float(number) => match number.to_string() {
            text if text.split_once('.').is_some_and(|parts| parts.1.len() == 3) => text + "0",
            text => text,
        },
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => quoted(text),
        Data::Bool(truth) => truth.to_string(),
        Data::DateTime(moment) if !(1.0..2e6).contains(&moment.as_f64()) => {
            moment.as_f64().to_string()
        }
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}")
        }
        Data::Error(error) => error.to_string(),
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
            archive
                .start_file(name, zip::write::SimpleFileOptions::default())
                .unwrap();
            archive.write_all(&[0; 600]).unwrap();
        }
        let bytes = archive.finish().unwrap().into_inner();
        assert_eq!(
            zip::ZipArchive::new(Cursor::new(&bytes))
                .unwrap()
                .decompressed_size(),
            None
        );
        assert!(check_unzipped_size(&bytes, 1200).is_ok());
        assert!(
            check_unzipped_size(&bytes, 1199)
                .unwrap_err()
                .text
                .contains("larger than the limit")
        );
    }
}
