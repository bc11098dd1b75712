//! Between paths and URIs, however an editor spells them.

use std::path::{self, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// In a URI that was mended, what the editor wrote follows this.
const ORIGINAL: &str = "#sscfa-original=";

/// Mends each URI of a message that has, say, a raw space. [`restore`] undoes that.
pub fn admit(message: &mut Value) {
    rewrite(message, &|text| {
        let is_plain = |uri: Uri| !is_file(&uri) || !text.contains(['?', '#']);
        if text.parse().is_ok_and(is_plain) {
            return None;
        }
        let (scheme, rest) = text.split_once(':').unwrap_or(("file", text));
        let bytes: Vec<u8> = percent_decode_str(rest).collect();
        let [rest, original] = [&bytes, text.as_bytes()].map(|it| percent_encode(it, ESCAPED));
        Some(format!("{scheme}:{rest}{ORIGINAL}{original}"))
    });
}

/// An editor knows a document only by its own spelling.
pub fn restore(message: &mut Value) {
    rewrite(message, &|text| {
        Some(percent_decode_str(text.split_once(ORIGINAL)?.1).decode_utf8_lossy().into())
    });
}

fn rewrite(value: &mut Value, change: &dyn Fn(&str) -> Option<String>) {
    let fields = match value {
        Value::Array(items) => return items.iter_mut().for_each(|it| rewrite(it, change)),
        Value::Object(fields) => fields,
        _ => return,
    };
    for (key, value) in fields {
        match value {
            Value::String(text) if key == "uri" || key.ends_with("Uri") => {
                change(text).into_iter().for_each(|new| *text = new);
            }
            // The edits of a workspace are by URI.
            Value::Object(edits) if key == "changes" => {
                let all = std::mem::take(edits).into_iter();
                edits.extend(all.map(|(uri, edits)| (change(&uri).unwrap_or(uri), edits)));
            }
            value => rewrite(value, change),
        }
    }
}

fn is_file(uri: &Uri) -> bool {
    uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file"))
}

/// The [`real`] file that a URI names.
pub fn path(uri: &Uri) -> PathBuf {
    real(&spelled(uri))
}

/// Its path, with no link followed. One that names no file, such as `untitled:1`, gets its own.
pub fn spelled(uri: &Uri) -> PathBuf {
    let decoded = percent_decode_str(uri.path().as_str());
    #[cfg(unix)]
    let path: std::ffi::OsString = std::os::unix::ffi::OsStringExt::from_vec(decoded.collect());
    #[cfg(not(unix))]
    let path = decoded.decode_utf8_lossy().trim_start_matches('/').to_owned();
    let path = match is_file(uri) {
        true => PathBuf::from(path),
        false => percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC).to_string().into(),
    };
    path::absolute(&path).unwrap_or(path)
}

pub fn of(path: &Path) -> Option<Uri> {
    if cfg!(windows) {
        let path = path.to_str()?.trim_start_matches(r"\\?\").replace('\\', "/");
        return format!("file:///{}", percent_encode(path.as_bytes(), ESCAPED)).parse().ok();
    }
    format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED)).parse().ok()
}

/// One name for all the spellings of a path, which is the same before and after the file is made.
pub fn real(path: &Path) -> PathBuf {
    let path = path::absolute(path).unwrap_or_else(|_| path.to_owned());
    path.canonicalize().unwrap_or_else(|_| match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) => real(folder).join(name),
        _ => path.clone(),
    })
}
