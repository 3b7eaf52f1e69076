//! The records of an .xls file and the strings in them, as the format [MS-XLS] has them.

use encoding_rs::{Encoding, WINDOWS_1252};

use super::fault::Fault;

const CONTINUE: u16 = 0x003c;

fn cut_short() -> Fault {
    Fault::damaged("a record is cut short")
}

/// How a file writes its strings.
#[derive(Clone, Copy)]
pub enum Strings {
    /// Since Excel 97: each says whether its characters take one byte or two.
    Unicode,
    CodePage(&'static Encoding),
}

/// One record, read from the front.
pub struct Record<'a> {
    pub kind: u16,
    data: &'a [u8],
    /// The records that continue it, the next one last.
    continuations: Vec<&'a [u8]>,
}

impl<'a> Record<'a> {
    /// Takes the next record off `stream`.
    pub fn take(stream: &mut &'a [u8]) -> Result<Self, Fault> {
        let (kind, data) = take_piece(stream).ok_or_else(cut_short)?;
        let mut continuations = Vec::new();
        while stream.starts_with(&CONTINUE.to_le_bytes()) {
            continuations.push(take_piece(stream).ok_or_else(cut_short)?.1);
        }
        continuations.reverse();
        Ok(Self {
            kind,
            data,
            continuations,
        })
    }

    /// Of the current piece.
    pub fn bytes_left(&self) -> usize {
        self.data.len()
    }

    pub fn is_done(&self) -> bool {
        self.data.is_empty() && self.continuations.is_empty()
    }

    fn next_piece(&mut self) -> Result<(), Fault> {
        self.data = self.continuations.pop().ok_or_else(cut_short)?;
        Ok(())
    }

    pub fn byte(&mut self) -> Result<u8, Fault> {
        while self.data.is_empty() {
            self.next_piece()?;
        }
        self.data.split_off_first().copied().ok_or_else(cut_short)
    }

    pub fn bytes<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte()?;
        }
        Ok(bytes)
    }

    pub fn skip(&mut self, count: u32) -> Result<(), Fault> {
        (0..count).try_for_each(|_| self.byte().map(drop))
    }

    /// Two bytes.
    pub fn word(&mut self) -> Result<u32, Fault> {
        Ok(u16::from_le_bytes(self.bytes()?).into())
    }

    pub fn long(&mut self) -> Result<u32, Fault> {
        Ok(u32::from_le_bytes(self.bytes()?))
    }

    /// A string of `length` characters.
    pub fn string(&mut self, length: u32, strings: Strings) -> Result<String, Fault> {
        if let Strings::CodePage(encoding) = strings {
            let bytes = (0..length).map(|_| self.byte());
            let bytes = bytes.collect::<Result<Vec<u8>, Fault>>()?;
            // Gnumeric can name UTF-16 as the code page, and then uses it only beyond ASCII.
            let is_ascii = bytes.is_ascii() && !bytes.contains(&0);
            let encoding = if is_ascii { WINDOWS_1252 } else { encoding };
            return Ok(encoding.decode_without_bom_handling(&bytes).0.into());
        }
        if length == 0 && self.is_done() {
            return Ok(String::new());
        }
        let mut flags = self.byte()?;
        let format_runs = if flags & 8 == 0 { 0 } else { self.word()? };
        let phonetic_bytes = if flags & 4 == 0 { 0 } else { self.long()? };
        let mut units = Vec::new();
        for _ in 0..length {
            if self.data.is_empty() {
                // Each piece says anew how wide its characters are.
                flags = self.byte()?;
            }
            let low = self.byte()?;
            let high = if flags & 1 == 0 { 0 } else { self.byte()? };
            units.push(u16::from_le_bytes([low, high]));
        }
        self.skip(4 * format_runs)?;
        self.skip(phonetic_bytes)?;
        Ok(String::from_utf16_lossy(&units))
    }

    /// A string after two bytes of length.
    pub fn counted_string(&mut self, strings: Strings) -> Result<String, Fault> {
        let length = self.word()?;
        self.string(length, strings)
    }

    /// An RK number: 30 bits of an integer or a float, and whether it is in hundredths.
    pub fn short_number(&mut self) -> Result<f64, Fault> {
        let bits = self.long()?;
        let value = match bits & 2 {
            0 => f64::from_bits(u64::from(bits & !3) << 32),
            _ => f64::from(bits.cast_signed() >> 2),
        };
        Ok(if bits & 1 == 0 { value } else { value / 100.0 })
    }
}

fn take_piece<'a>(stream: &mut &'a [u8]) -> Option<(u16, &'a [u8])> {
    let head = stream.split_off(..4)?;
    let [kind, length] = [0, 2].map(|at| u16::from_le_bytes([head[at], head[at + 1]]));
    Some((kind, stream.split_off(..usize::from(length))?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_string_may_change_its_width_where_it_is_continued() {
        let mut stream: &[u8] = &[
            0xfc, 0, 5, 0, 3, 0, 0, b'a', 0xe9, // three characters, the first two narrow
            0x3c, 0, 3, 0, 1, 0xac, 0x20, // the third wide
            0x3c, 0, 4, 0, 1, 0, 0, b'z', // another string
        ];
        let mut record = Record::take(&mut stream).unwrap();
        assert_eq!(record.counted_string(Strings::Unicode).unwrap(), "aé€");
        assert_eq!(record.counted_string(Strings::Unicode).unwrap(), "z");
        assert!(record.is_done() && stream.is_empty());
    }

    #[test]
    fn an_old_file_in_utf_16_may_have_strings_in_ascii() {
        let mut stream: &[u8] = &[4, 2, 10, 0, 2, 0, b'o', b'k', 4, 0, b'a', 0, 0xac, 0x20];
        let mut record = Record::take(&mut stream).unwrap();
        let strings = Strings::CodePage(encoding_rs::UTF_16LE);
        assert_eq!(record.counted_string(strings).unwrap(), "ok");
        assert_eq!(record.counted_string(strings).unwrap(), "a€");
    }

    #[test]
    fn short_numbers_have_four_forms() {
        let forms = [
            (0x3ff0_0000, 1.0),
            (0x3ff0_0001, 0.01),
            (-5 << 2 | 2, -5.0),
            (123 << 2 | 3, 1.23),
        ];
        for (bits, value) in forms {
            let bytes = [[0x7e, 2, 4, 0], i32::to_le_bytes(bits)].concat();
            assert_eq!(
                Record::take(&mut &bytes[..])
                    .unwrap()
                    .short_number()
                    .unwrap(),
                value
            );
        }
    }
}
