//! Text in the encodings that came before Unicode. Their tables are large, so the page loads this only when it must.

use chardetng::EncodingDetector;
use encoding_rs::{EUC_JP, Encoding, GBK, WINDOWS_1252, WINDOWS_1258};

/// The bytes that the detector reads, from the first that is not ASCII.
const SAMPLE_BYTES: usize = 200_000;

/// Gives the name of an encoding and the text in it: that which is named, or else the likeliest. `None` for an unknown name.
pub type Decoder = fn(&[u8], Option<&str>) -> Option<(String, String)>;

/// A [`Decoder`].
pub fn decode(bytes: &[u8], name: Option<&str>) -> Option<(String, String)> {
    let encoding = name.map_or_else(
        || Some(likeliest(bytes)),
        |name| Encoding::for_label_no_replacement(name.as_bytes()),
    )?;
    Some((
        encoding.name().into(),
        encoding.decode_without_bom_handling(bytes).0.into_owned(),
    ))
}

fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let start = bytes
        .iter()
        .position(|byte| !byte.is_ascii())
        .unwrap_or(0)
        .saturating_sub(20);
    let sample = &bytes[start..bytes.len().min(start + SAMPLE_BYTES)];
    let mut detector = EncodingDetector::new();
    detector.feed(sample, start + sample.len() == bytes.len());
    // A few headings are little to go on. Where accents stand inside Latin words, a file about dengue is Western or Vietnamese.
    let accents: Vec<usize> = (0..sample.len())
        .filter(|&at| !sample[at].is_ascii())
        .collect();
    let is_small = |at: usize| sample.get(at).is_some_and(u8::is_ascii_lowercase);
    let is_in_word = |&&at: &&usize| {
        [1, 2]
            .iter()
            .any(|&by| is_small(at.wrapping_sub(by)) || is_small(at + by))
    };
    let is_latin = accents.windows(4).all(|run| run[3] - run[0] > 3)
        && 10 * accents.iter().filter(is_in_word).count() >= 9 * accents.len();
    match detector.guess(None, false) {
        guess if guess != WINDOWS_1258 && (is_latin || is_other_latin(guess)) => WINDOWS_1252,
        // Without kana, Chinese is far likelier than this rare form of Japanese.
        guess
            if guess == EUC_JP
                && !guess
                    .decode(sample)
                    .0
                    .contains(|c| ('ぁ'..='ヿ').contains(&c)) =>
        {
            GBK
        }
        guess => guess,
    }
}

fn is_other_latin(encoding: &'static Encoding) -> bool {
    [
        "windows-1250",
        "windows-1254",
        "windows-1257",
        "ISO-8859-2",
        "ISO-8859-4",
        "ISO-8859-13",
    ]
    .contains(&encoding.name())
}
