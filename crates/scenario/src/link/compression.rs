//! The encoding of text in a link's fragment: zlib, then URL-safe Base64 without padding.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};

/// The zlib level that gives the shortest output.
const BEST_LEVEL: u8 = 9;

pub enum UnpackError {
    TooLong,
    Damaged,
}

pub fn pack(text: &str) -> String {
    pack_at_level(text, BEST_LEVEL)
}

/// `level` is the zlib level, from 1, the quickest, to 9.
pub fn pack_at_level(text: &str, level: u8) -> String {
    URL_SAFE_NO_PAD.encode(compress_to_vec_zlib(text.as_bytes(), level))
}

pub fn unpack(packed: &str, most_bytes: usize) -> Result<String, UnpackError> {
    let Ok(compressed) = URL_SAFE_NO_PAD.decode(packed) else {
        return Err(UnpackError::Damaged);
    };
    match decompress_to_vec_zlib_with_limit(&compressed, most_bytes) {
        Ok(bytes) => String::from_utf8(bytes).map_err(|_| UnpackError::Damaged),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(UnpackError::TooLong),
        Err(_) => Err(UnpackError::Damaged),
    }
}
