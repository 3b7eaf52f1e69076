//! Why a workbook's cells could not be had at all.

use crate::model::limits::FILE_BYTES;

#[derive(Debug)]
pub enum Fault {
    Damaged(String),
    TooLarge,
    /// calamine gives no formats for .xlsb, so 5% would be read as 0.05.
    Binary,
}

impl Fault {
    pub fn damaged(cause: impl Into<String>) -> Self {
        Self::Damaged(cause.into())
    }

    pub fn message(self) -> String {
        match self {
            Self::Damaged(cause) => format!(
                "this cannot be read as an .xlsx, .xls or .ods workbook ({cause}); save the sheet as CSV"
            ),
            Self::Binary => "an .xlsb workbook is not read; save it as .xlsx".into(),
            Self::TooLarge => format!(
                "unpacked, the workbook is past the limit of {} MiB",
                FILE_BYTES >> 20
            ),
        }
    }
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(cause: E) -> Self {
        Self::Damaged(cause.to_string())
    }
}
