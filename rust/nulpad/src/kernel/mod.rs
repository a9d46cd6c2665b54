//! The conversion kernels, and the choice between them.
#![allow(unsafe_code)]

mod reference;

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod decoder;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod generic;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod vector;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
#[cfg(target_arch = "x86_64")]
mod sse2;

use crate::{Encoding, Nul, Refusal, Text};
use std::mem::MaybeUninit;
use std::sync::atomic::{AtomicPtr, Ordering};

type Output = [MaybeUninit<u8>];
type Encoder<Unit> = unsafe fn(&[Unit], Encoding, Rules, &mut Output) -> Result<usize, Refusal>;

/// What becomes of a NUL, and of a character that the encoding lacks. Only the reference kernel
/// looks at this: the vector kernels hand it every block that holds one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rules {
    /// Those of [`Kernel::encode`].
    Name,
    /// Those of [`Kernel::encode_text`].
    Text(Nul),
}

/// What a decoder found, with the number of characters or units that it stored.
enum Form {
    Ascii,
    Latin1(usize),
    Utf16(usize),
    IllFormed,
}

/// One instruction set's entry points. They may be called only if `is_supported` says so, and only
/// with the output space that [`Kernel::encode`] or [`Kernel::decode_utf8`] asks for.
struct Functions {
    name: &'static str,
    is_supported: fn() -> bool,
    encode_latin1: Encoder<u8>,
    encode_utf16: Encoder<u16>,
    is_verbatim: unsafe fn(&[u8], Encoding) -> bool,
    decode_utf8: unsafe fn(&[u8], &mut [MaybeUninit<u16>]) -> Form,
}

/// Slowest first.
static ALL: &[&Functions] = &[
    &reference::FUNCTIONS,
    #[cfg(target_arch = "x86_64")]
    &sse2::FUNCTIONS,
    #[cfg(target_arch = "x86_64")]
    &avx2::FUNCTIONS,
    #[cfg(target_arch = "x86_64")]
    &avx512::FUNCTIONS,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    &neon::FUNCTIONS,
];

/// The converters for one instruction set. Holding one proves that this processor runs it.
#[derive(Clone, Copy)]
pub struct Kernel(&'static Functions);

impl Kernel {
    /// How many bytes past the longest possible result a kernel may overwrite.
    pub const SLACK: usize = 128;

    /// How many units [`decode_utf8`](Self::decode_utf8) needs besides one for each byte.
    pub const DECODE_SLACK: usize = 64;

    /// The fastest kernel for this processor.
    #[inline]
    pub fn best() -> Kernel {
        static BEST: AtomicPtr<Functions> = AtomicPtr::new(std::ptr::null_mut());

        #[cold]
        fn detect() -> Kernel {
            let best = Kernel::available().last().unwrap_or(Kernel::reference());
            BEST.store(std::ptr::from_ref(best.0).cast_mut(), Ordering::Relaxed);
            best
        }
        // SAFETY: `BEST` is null or points to one of the immutable statics in `ALL`.
        unsafe { BEST.load(Ordering::Relaxed).as_ref() }.map_or_else(detect, Kernel)
    }

    /// The scalar kernel, which defines the right result.
    pub fn reference() -> Kernel {
        Kernel(&reference::FUNCTIONS)
    }

    /// Every kernel that this processor runs, slowest first.
    pub fn available() -> impl Iterator<Item = Kernel> {
        ALL.iter().filter(|functions| (functions.is_supported)()).map(|functions| Kernel(functions))
    }

    /// The name of the instruction set, such as `avx2`.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Encodes `text` at the start of `output` and returns those bytes, with no terminator.
    ///
    /// # Panics
    /// If `output` is shorter than [`Text::max_encoded_len`] plus [`SLACK`](Self::SLACK).
    #[inline]
    pub fn encode<'a>(
        self,
        text: Text<'_>,
        encoding: Encoding,
        output: &'a mut [MaybeUninit<u8>],
    ) -> Result<&'a [u8], Refusal> {
        self.encode_by(text, encoding, Rules::Name, output)
    }

    /// As [`encode`](Self::encode), but gives the bytes of Java's `String.getBytes`. A lone
    /// surrogate becomes `?`. So does a character above U+00FF in Latin-1, where a surrogate pair
    /// is one character. The only refusal is the first NUL under [`Nul::Refuse`].
    ///
    /// ```
    /// use nulpad::{Encoding, Kernel, Nul, Text};
    ///
    /// let mut output = [std::mem::MaybeUninit::uninit(); 9 + Kernel::SLACK];
    /// let text = Text::Utf16(&[0xDCA1, 0, 0x61]);
    /// let bytes = Kernel::best().encode_text(text, Encoding::Utf8, Nul::Keep, &mut output);
    /// assert_eq!(bytes, Ok(&b"?\0a"[..]));
    /// ```
    ///
    /// # Panics
    /// If `output` is shorter than [`Text::max_encoded_len`] plus [`SLACK`](Self::SLACK).
    #[inline]
    pub fn encode_text<'a>(
        self,
        text: Text<'_>,
        encoding: Encoding,
        nul: Nul,
        output: &'a mut [MaybeUninit<u8>],
    ) -> Result<&'a [u8], Refusal> {
        self.encode_by(text, encoding, Rules::Text(nul), output)
    }

    /// Encodes a record's contents. Returns their length, and whether they are free of NULs.
    #[inline(always)]
    pub(crate) fn encode_contents(
        self,
        text: Text<'_>,
        encoding: Encoding,
        rules: Rules,
        output: &mut Output,
    ) -> Result<(usize, bool), Refusal> {
        let mut encode = |rules| self.encode_by(text, encoding, rules, output).map(<[u8]>::len);
        if rules != Rules::Text(Nul::Keep) {
            return Ok((encode(rules)?, true));
        }
        // NULs are rare, so starting again after one costs less than searching every result.
        match encode(Rules::Text(Nul::Refuse)) {
            Ok(len) => Ok((len, true)),
            Err(_) => Ok((encode(rules)?, false)),
        }
    }

    #[inline(always)]
    fn encode_by<'a>(
        self,
        text: Text<'_>,
        encoding: Encoding,
        rules: Rules,
        output: &'a mut Output,
    ) -> Result<&'a [u8], Refusal> {
        assert!(output.len() >= text.max_encoded_len(encoding).saturating_add(Self::SLACK));
        // SAFETY: `self` proves the instruction set, the assertion proves the space, and an
        // encoder has initialised as many bytes as it returns.
        unsafe {
            let len = match text {
                Text::Latin1(bytes) => (self.0.encode_latin1)(bytes, encoding, rules, output),
                Text::Utf16(units) => (self.0.encode_utf16)(units, encoding, rules, output),
            }?;
            Ok(std::slice::from_raw_parts(output.as_ptr().cast(), len))
        }
    }

    /// Decodes UTF-8 to the narrowest form that holds it, or gives `None` if it is ill-formed.
    /// ASCII is borrowed from `bytes`, and any other text is at the start of `output`.
    ///
    /// Nothing outside `bytes` is read. If foreign code changes them during the call, the text is
    /// unspecified, but it has at most `bytes.len()` units and every access stays in bounds.
    ///
    /// ```
    /// use nulpad::{Kernel, Text};
    ///
    /// let mut output = [std::mem::MaybeUninit::uninit(); 5 + Kernel::DECODE_SLACK];
    /// let kernel = Kernel::best();
    /// assert_eq!(kernel.decode_utf8("café".as_bytes(), &mut output), Some(Text::Latin1(b"caf\xE9")));
    /// assert_eq!(kernel.decode_utf8("5€".as_bytes(), &mut output), Some(Text::Utf16(&[0x35, 0x20AC])));
    /// assert_eq!(kernel.decode_utf8(b"caf\xE9", &mut output), None);
    /// ```
    ///
    /// # Panics
    /// If `output` is shorter than `bytes` plus [`DECODE_SLACK`](Self::DECODE_SLACK).
    #[inline]
    pub fn decode_utf8<'a>(
        self,
        bytes: &'a [u8],
        output: &'a mut [MaybeUninit<u16>],
    ) -> Option<Text<'a>> {
        use std::slice::from_raw_parts;
        assert!(output.len() >= bytes.len() + Self::DECODE_SLACK);
        // SAFETY: `self` proves the instruction set, the assertion proves the space, and a decoder
        // has initialised as much as it counts.
        unsafe {
            match (self.0.decode_utf8)(bytes, output) {
                Form::Ascii => Some(Text::Latin1(bytes)),
                Form::Latin1(len) => {
                    Some(Text::Latin1(from_raw_parts(output.as_ptr().cast(), len)))
                }
                Form::Utf16(len) => Some(Text::Utf16(from_raw_parts(output.as_ptr().cast(), len))),
                Form::IllFormed => None,
            }
        }
    }

    /// Whether these Latin-1 characters need no conversion for `encoding`, and none is NUL.
    #[inline]
    pub fn is_verbatim(self, characters: &[u8], encoding: Encoding) -> bool {
        // SAFETY: `self` proves the instruction set.
        unsafe { (self.0.is_verbatim)(characters, encoding) }
    }
}

/// [`Kernel::is_verbatim`] by the fastest method for this length.
#[inline(always)]
pub(crate) fn is_verbatim(characters: &[u8], encoding: Encoding) -> bool {
    #[cfg(target_arch = "x86_64")]
    if (16..=128).contains(&characters.len()) {
        // SAFETY: every x86-64 processor has SSE2. Inlined, it beats a call to wider vectors.
        return unsafe {
            generic::for_constant!(
                encoding,
                generic::is_verbatim::<sse2::Sse2>(characters, encoding)
            )
        };
    }
    Kernel::best().is_verbatim(characters, encoding)
}

impl std::fmt::Debug for Kernel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}
