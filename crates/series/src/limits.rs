//! The sizes past which a file or a series is refused.

/// Bytes in a file, and in the text of a workbook's cells.
pub const FILE_BYTES: usize = 200_000_000;
/// Bytes in a workbook once it is unzipped.
pub const UNZIPPED_BYTES: u64 = 1_000_000_000;
pub const ROWS: usize = 10_000_000;
pub const COLUMNS: usize = 20_000;
/// Points in a series, gaps included.
pub const POINTS: usize = 2_000_000;
/// Points in a wavelet analysis.
pub const WAVELET_POINTS: std::ops::RangeInclusive<usize> = 16..=20_000;
/// Pairs of surrogates in a test of coherence.
pub const SURROGATES: usize = 5_000;
/// Places times rows in a table of all places.
pub const PLACE_POINTS: usize = 20_000_000;
/// Rows in a series for surveillance.
pub const SURVEILLANCE_ROWS: usize = 20_000;
/// Sample paths that a forecast returns.
pub const FORECAST_PATHS: usize = 10_000;
/// Rows in a serological survey.
pub const SURVEY_ROWS: usize = 200_000;
