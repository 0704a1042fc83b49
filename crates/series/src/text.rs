//! A file's bytes as text.

use crate::legacy::Decoder;
use crate::reading::{Log, quote};
use crate::{Refusal, Setting, workbook};
use denguelab_words::{later, say, tr, translate};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Those that a picker lists. A link may name any other.
const ENCODINGS: [(&str, &str); 10] = [
    ("windows-1252", later!("Western European")),
    ("Big5", later!("Traditional Chinese")),
    ("GBK", later!("Simplified Chinese")),
    ("Shift_JIS", later!("Japanese")),
    ("EUC-JP", later!("Japanese")),
    ("EUC-KR", later!("Korean")),
    ("windows-874", later!("Thai")),
    ("windows-1258", later!("Vietnamese")),
    ("windows-1256", later!("Arabic")),
    ("UTF-8", "Unicode"),
];

#[derive(Debug)]
pub enum Text {
    Unicode(String),
    /// Which encoding it is in stays open to choice.
    Legacy(Vec<u8>, Decoder),
}

/// A [`Decoder`] that needs no large tables.
pub fn western(bytes: &[u8], name: Option<&str>) -> Option<(String, String)> {
    let is_own = name.is_none_or(|name| name.eq_ignore_ascii_case(WINDOWS_1252.name()));
    is_own.then(|| {
        (
            WINDOWS_1252.name().into(),
            WINDOWS_1252
                .decode_without_bom_handling(bytes)
                .0
                .into_owned(),
        )
    })
}

impl Text {
    pub fn new(mut bytes: Vec<u8>, decoder: Decoder) -> Result<Self, Refusal> {
        if workbook::is_workbook(&bytes) {
            return Err(Refusal::new(tr!("This is a workbook rather than text.")));
        }
        let (encoding, mark) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
        bytes.drain(..mark);
        if encoding != UTF_8 {
            return tidied(encoding.decode_without_bom_handling(&bytes).0.into_owned())
                .map(Self::Unicode);
        }
        match String::from_utf8(bytes) {
            Ok(text) => tidied(text).map(Self::Unicode),
            Err(error) => {
                tidied(String::from_utf8_lossy(error.as_bytes()).into_owned())?;
                Ok(Self::Legacy(error.into_bytes(), decoder))
            }
        }
    }
}

/// The encoding's name, and the text.
pub fn decode(
    bytes: &[u8],
    decoder: Decoder,
    name: Option<&str>,
) -> Result<(String, String), Refusal> {
    let unknown = || {
        Refusal::about(
            Setting::Encoding,
            say!(
                "`{}` is not a known encoding.",
                quote(name.unwrap_or_default())
            ),
        )
    };
    let (name, text) = decoder(bytes, name).ok_or_else(unknown)?;
    Ok((name, tidied(text)?))
}

pub fn offer_encodings(current: &str, log: &mut Log<'_>) {
    let mut options = ENCODINGS
        .map(|(name, script)| (name.to_owned(), format!("{} ({name})", translate(script))))
        .to_vec();
    options.extend(
        ENCODINGS
            .iter()
            .all(|own| own.0 != current)
            .then(|| (current.into(), current.into())),
    );
    log.offer(Setting::Encoding, tr!("Encoding"), Some(current), options);
    log.assume(
        Setting::Encoding,
        say!("The file is not UTF-8, so it was read as {current}."),
    );
}

/// UTF-16 without a mark shows itself by the zero in every other byte.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(2000)];
    let is_mostly_zero = |offset: usize| {
        3 * start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
            > start.len()
    };
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

/// The text with plain line ends, unless it is no table.
fn tidied(mut text: String) -> Result<String, Refusal> {
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\0') || text.starts_with("%PDF") {
        return Err(Refusal::new(tr!(
            "This is not a table of text, nor a workbook."
        )));
    } else if text.trim_start().starts_with(['{', '<']) {
        return Err(Refusal::new(tr!(
            "This is JSON, XML or a web page rather than a table. Save the data as CSV or .xlsx."
        )));
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n");
        text = text.replace('\r', "\n");
    }
    Ok(text)
}
