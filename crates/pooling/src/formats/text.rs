//! The one place where users' bytes become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use crate::error::{Error, Result};

/// How messages name a file, or `-`.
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

/// The bytes of a file, or of standard input for `-`. More than `limit` are an error.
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

/// Decodes the bytes, and turns every line ending into `\n`.
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    if is_workbook(&bytes) {
        return Err("this is a workbook or an archive; save the sheet as CSV".into());
    }
    // The detector would say UTF-8 too, but takes a second for every 6 MB.
    let mut text = String::from_utf8(bytes).or_else(|other| detected(other.as_bytes()))?;
    if text.contains('\0') {
        return Err(
            "this is not text, or it is UTF-16 without a byte-order mark; save it as UTF-8".into(),
        );
    }
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Old DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1a}').len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    Ok(text)
}

/// A byte-order mark overrules the detector.
fn detected(bytes: &[u8]) -> Result<String, String> {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // It gets only the words. It would take the £ of a price for a Polish letter.
    let words = bytes.split_inclusive(|&byte| byte < b'@');
    for word in words.filter(|word| word.len() > 2 && !word.is_ascii()) {
        detector.feed(word, false);
    }
    match detector.guess(None, Utf8Detection::Deny).decode(bytes) {
        (text, _, false) => Ok(text.into_owned()),
        (_, encoding, true) => Err(format!(
            "the text is not valid {}; save it as UTF-8",
            encoding.name()
        )),
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::*;

    #[test]
    fn names_and_prices_survive_their_code_page() {
        for (encoding, row) in [
            (WINDOWS_1252, "Düne sand,£6"),
            (WINDOWS_1252, "Price (£/t),£ 6"),
            (WINDOWS_1252, "Blé,6 €,1\u{a0}500,–"),
            (WINDOWS_1250, "Pšenice,Ječmen,Kukuřice"),
            (WINDOWS_1251, "Пшеница 2,Ячмень"),
            (WINDOWS_1253, "Σιτάρι,Κριθάρι"),
            (WINDOWS_1254, "Buğday,Mısır"),
            (SHIFT_JIS, "小麦,とうもろこし"),
            (GBK, "小麦,玉米"),
            (EUC_KR, "밀가루,옥수수"),
        ] {
            let text = format!("kind,name\ninput,{row}\n");
            let bytes = encoding.encode(&text).0.into_owned();
            assert_eq!(super::decode(bytes), Ok(text));
        }
    }
}
