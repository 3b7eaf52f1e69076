//! The one place where users' bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};

pub fn display_name(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// The text of a file, or of standard input for `-`.
pub fn read(path: &Path, limit: u64) -> Result<String> {
    decode(read_bytes(path, limit)?).map_err(|cause| Error::at(display_name(path), cause))
}

pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let too_large = || {
        Error::at(
            display_name(path),
            format!("the file is past the limit of {} MiB", limit >> 20),
        )
    };
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(std::io::stdin())
    } else {
        let file = File::open(path).map_err(Error::io(path))?;
        if file.metadata().map_err(Error::io(path))?.len() > limit {
            return Err(too_large());
        }
        Box::new(file)
    };
    let mut bytes = Vec::new();
    source
        .take(limit + 1)
        .read_to_end(&mut bytes)
        .map_err(Error::io(path))?;
    if bytes.len() as u64 > limit {
        Err(too_large())
    } else {
        Ok(bytes)
    }
}

/// Whether the bytes begin as a zip archive or an old Office file does.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and turns every line ending into `\n`.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if is_workbook(&bytes) {
        return Err("this is a workbook or an archive; save the sheet as CSV".into());
    }
    // The usual large file needs no change, and so no copy.
    if bytes
        .iter()
        .all(|&byte| byte.is_ascii() && ![0, b'\r', 0x1a].contains(&byte))
    {
        return String::from_utf8(bytes).map_err(|error| error.to_string());
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| match bytes[..] {
        [0, 1..=255, ..] => (UTF_16BE, 0),
        [1..=255, 0, ..] => (UTF_16LE, 0),
        _ if std::str::from_utf8(&bytes).is_ok() => (UTF_8, 0),
        // Every byte is valid here, and a different code page would alter only names, never a
        // number.
        _ => (WINDOWS_1252, 0),
    });
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let text = text.ok_or_else(|| {
        format!(
            "the text is not valid {}; save it as UTF-8",
            encoding.name()
        )
    })?;
    if text.contains('\0') {
        return Err("this is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8".into());
    }
    // Old DOS programs end a file with Ctrl-Z.
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    })
}
