//! The inputs of a conversion: the characters, and the encoding to convert them to.

/// How characters map to bytes. Neither depends on the locale, and both refuse NUL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// Standard UTF-8. A lone U+DC80..=U+DCFF stands for the byte 0x80..=0xFF, as in PEP 383;
    /// any other lone surrogate is refused.
    Utf8,
    /// One character is one byte. A character above U+00FF is refused.
    Latin1,
}

/// What [`Kernel::encode_text`](crate::Kernel::encode_text) does with a NUL character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nul {
    /// It becomes a zero byte, for a reader that is given the length.
    Keep,
    /// It is refused, because it would cut a C string short.
    Refuse,
}

/// Characters in one of the two forms in which a JVM stores them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Text<'a> {
    /// One byte a character.
    Latin1(&'a [u8]),
    /// UTF-16 code units in native byte order, not necessarily well formed.
    Utf16(&'a [u16]),
}

impl Text<'_> {
    /// The number of code units, which is what Java's `String.length()` counts.
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Text::Latin1(bytes) => bytes.len(),
            Text::Utf16(units) => units.len(),
        }
    }

    /// Whether there are no characters.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The most bytes that text of this form and length can take in `encoding`.
    #[inline]
    pub fn max_encoded_len(self, encoding: Encoding) -> usize {
        let bytes_per_unit = match (self, encoding) {
            (_, Encoding::Latin1) => 1,
            (Text::Latin1(_), Encoding::Utf8) => 2,
            (Text::Utf16(_), Encoding::Utf8) => 3,
        };
        // A slice has at most isize::MAX bytes, so this stays within usize.
        self.len() * bytes_per_unit
    }
}
