//! Decodes a file's bytes as text.

use crate::legacy::Decoder;
use crate::quoting::quote;
use crate::reading::Log;
use crate::{Refusal, Setting, workbook};
use denguelab_words::{later, say, tr, translate};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encodings that a picker lists, each with its script. A link may name any other.
const LISTED_ENCODINGS: [(&str, &str); 10] = [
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
    /// Bytes that are decoded later, since the user may choose their encoding.
    Legacy(Vec<u8>, Decoder),
}

/// A [`Decoder`] for Windows-1252 alone, which needs no large tables.
pub fn decode_windows_1252(bytes: &[u8], name: Option<&str>) -> Option<(String, String)> {
    if name.is_some_and(|name| !name.eq_ignore_ascii_case(WINDOWS_1252.name())) {
        return None;
    }
    let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
    Some((WINDOWS_1252.name().into(), text.into_owned()))
}

impl Text {
    pub fn new(mut bytes: Vec<u8>, decoder: Decoder) -> Result<Self, Refusal> {
        if workbook::is_workbook(&bytes) {
            return Err(Refusal::new(tr!("This is a workbook rather than text.")));
        }
        let (encoding, bom_length) =
            Encoding::for_bom(&bytes).unwrap_or_else(|| (encoding_without_bom(&bytes), 0));
        bytes.drain(..bom_length);
        if encoding != UTF_8 {
            let (text, _) = encoding.decode_without_bom_handling(&bytes);
            return normalise(text.into_owned()).map(Self::Unicode);
        }
        match String::from_utf8(bytes) {
            Ok(text) => normalise(text).map(Self::Unicode),
            Err(error) => {
                // What is no table in any encoding is refused at once.
                normalise(String::from_utf8_lossy(error.as_bytes()).into_owned())?;
                Ok(Self::Legacy(error.into_bytes(), decoder))
            }
        }
    }
}

/// Decodes legacy bytes in the chosen encoding, or else the likeliest. Returns its name and the text.
pub fn decode(
    bytes: &[u8],
    decoder: Decoder,
    chosen: Option<&str>,
) -> Result<(String, String), Refusal> {
    let Some((encoding, text)) = decoder(bytes, chosen) else {
        let name = quote(chosen.unwrap_or_default());
        let text = say!("`{}` is not a known encoding.", name);
        return Err(Refusal::about(Setting::Encoding, text));
    };
    Ok((encoding, normalise(text)?))
}

pub fn offer_encodings(current: &str, log: &mut Log<'_>) {
    let mut options = LISTED_ENCODINGS
        .map(|(name, script)| (name.to_owned(), format!("{} ({name})", translate(script))))
        .to_vec();
    if LISTED_ENCODINGS.iter().all(|&(name, _)| name != current) {
        options.push((current.into(), current.into()));
    }
    log.offer(Setting::Encoding, tr!("Encoding"), Some(current), options);
    let text = say!("The file is not UTF-8, so it was read as {current}.");
    log.assume(Setting::Encoding, text);
}

/// Recognises UTF-16 without a byte order mark by the zero in every other byte.
fn encoding_without_bom(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(2000)];
    let is_mostly_zero = |offset: usize| {
        let alternate_bytes = sample.iter().skip(offset).step_by(2);
        3 * alternate_bytes.filter(|&&byte| byte == 0).count() > sample.len()
    };
    match (is_mostly_zero(0), is_mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Removes padding from the end and makes every line end `\n`. Refuses text that is no table.
fn normalise(mut text: String) -> Result<String, Refusal> {
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    if text.contains('\0') || text.starts_with("%PDF") {
        let reason = tr!("This is not a table of text, nor a workbook.");
        return Err(Refusal::new(reason));
    }
    if text.trim_start().starts_with(['{', '<']) {
        let reason = tr!(
            "This is JSON, XML or a web page rather than a table. Save the data as CSV or .xlsx."
        );
        return Err(Refusal::new(reason));
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n");
        text = text.replace('\r', "\n");
    }
    Ok(text)
}
