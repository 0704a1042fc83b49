//! Text in the encodings that came before Unicode. Their tables are large, so the page loads this
//! only when it must.

use chardetng::EncodingDetector;
use encoding_rs::{EUC_JP, Encoding, GBK, WINDOWS_1252, WINDOWS_1258};

/// How many bytes the detector reads, from near the first that is not ASCII.
const SAMPLE_BYTES: usize = 200_000;

/// Decodes bytes in the named encoding, or else in the likeliest. Returns the encoding's name and
/// the text, or `None` for an unknown name.
pub type Decoder = fn(&[u8], Option<&str>) -> Option<(String, String)>;

/// A [`Decoder`] for all the encodings that browsers know.
pub fn decode(bytes: &[u8], name: Option<&str>) -> Option<(String, String)> {
    let encoding = match name {
        Some(name) => Encoding::for_label_no_replacement(name.as_bytes())?,
        None => detect_encoding(bytes),
    };
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    Some((encoding.name().into(), text.into_owned()))
}

/// chardetng's guess, corrected for files whose only text is a few headings.
fn detect_encoding(bytes: &[u8]) -> &'static Encoding {
    let first_non_ascii = bytes.iter().position(|byte| !byte.is_ascii());
    let start = first_non_ascii.unwrap_or(0).saturating_sub(20);
    let end = bytes.len().min(start + SAMPLE_BYTES);
    let sample = &bytes[start..end];
    let mut detector = EncodingDetector::new();
    detector.feed(sample, end == bytes.len());
    let guess = detector.guess(None, false);

    // A file about dengue in Latin letters is Western or Vietnamese.
    if guess != WINDOWS_1258 && (looks_like_accented_latin(sample) || is_other_latin(guess)) {
        return WINDOWS_1252;
    }
    // Without kana, Chinese is far likelier than this rare form of Japanese.
    if guess == EUC_JP && !has_kana_as_euc_jp(sample) {
        return GBK;
    }
    guess
}

/// Whether the bytes that are not ASCII come in short runs, nearly all beside small Latin letters.
fn looks_like_accented_latin(sample: &[u8]) -> bool {
    let non_ascii: Vec<usize> = (0..sample.len())
        .filter(|&index| !sample[index].is_ascii())
        .collect();
    let is_lowercase = |index: usize| sample.get(index).is_some_and(u8::is_ascii_lowercase);
    let is_in_word = |&&index: &&usize| {
        (1..=2)
            .any(|offset| is_lowercase(index.wrapping_sub(offset)) || is_lowercase(index + offset))
    };
    let has_run_of_four = non_ascii.windows(4).any(|run| run[3] - run[0] == 3);
    !has_run_of_four && 10 * non_ascii.iter().filter(is_in_word).count() >= 9 * non_ascii.len()
}

fn has_kana_as_euc_jp(sample: &[u8]) -> bool {
    let (text, ..) = EUC_JP.decode(sample);
    text.contains(|character| ('ぁ'..='ヿ').contains(&character))
}

/// Whether it is a Central European, Turkish or Baltic encoding.
fn is_other_latin(encoding: &'static Encoding) -> bool {
    let names = [
        "windows-1250",
        "windows-1254",
        "windows-1257",
        "ISO-8859-2",
        "ISO-8859-4",
        "ISO-8859-13",
    ];
    names.contains(&encoding.name())
}
