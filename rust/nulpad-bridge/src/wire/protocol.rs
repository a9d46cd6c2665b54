//! The numbers that cross the boundary. Each module has the constants of the Java class that its
//! comment names, and a test compares them. The words of the attributes are in `nulpad-fs`.

/// Java: `internal.jni.Protocol`
pub mod wire {
    /// In place of a descriptor: the working directory.
    pub const CWD: i32 = -1;

    // The low bits of an operand, which is otherwise the address of a record.
    pub const FORM_MASK: usize = 3;
    /// A finished record with no NUL in it.
    pub const FORM_ENCODED: usize = 0;
    /// A count of characters, then Latin-1 storage, in a workspace that this call alone uses.
    pub const FORM_LATIN1: usize = 1;
    /// The same with UTF-16 storage.
    pub const FORM_UTF16: usize = 2;
    /// No address: the text is longer than any path.
    pub const FORM_TOO_LONG: usize = 3;
    pub const TO_LATIN1: usize = 4;

    // Statuses. -1 to -4095 are error numbers, of which these two are the same on every Unix.
    pub const NO_SUCH_FILE: i64 = -2;
    pub const NOT_A_DIRECTORY: i64 = -20;
    pub const OUT_OF_MEMORY: i64 = -4096;
    /// Also returned with a Java exception pending, in which case Java never sees it.
    pub const CANCELLED: i64 = -4097;
    /// A string that cannot be encoded gives `-(REFUSED | cause << CAUSE_SHIFT | index)`. If it is
    /// the call's second string, `IN_SECOND_OPERAND` is set too.
    pub const REFUSED: i64 = 1 << 32;
    pub const IN_SECOND_OPERAND: i64 = 1 << 24;
    pub const CAUSE_SHIFT: i64 = 16;
    pub const CAUSE_NUL: i64 = 0;
    pub const CAUSE_NOT_LATIN1: i64 = 1;
    pub const CAUSE_LONE_SURROGATE: i64 = 2;

    // The results of a scan, after one column for each word of the attributes.
    pub const OUT_NAMES: usize = 10;
    pub const OUT_NAME_ENDS: usize = 11;
    pub const OUT_KINDS: usize = 12;
    pub const OUT_PARENTS: usize = 13;
    pub const OUT_FAILURES: usize = 14;

    // Questions about git, and the outcomes of their answers. See `answers.rs`.
    pub const ASK_ROOT: i32 = 0;
    pub const ASK_REPOSITORY: i32 = 1;
    pub const ASK_PATTERNS: i32 = 2;
    pub const ASK_LINK_TO_FILE: i32 = 3;
    pub const ASK_LINK_TO_DIRECTORY: i32 = 4;
    pub const ANSWER_LEFT_OUT: i32 = 0;
    pub const ANSWER_UNCHANGED: i32 = 1;
    pub const ANSWER_RULES: i32 = 2;
}

/// Java: `internal.load.Library`
pub mod groups {
    pub const MEMORY: i32 = 0;
    pub const KERNELS: i32 = 1;
    pub const FILES: i32 = 2;
}

/// Java: `internal.strings.kernel.Modes`
pub mod modes {
    /// The charset of the bytes. UTF-16 is in the machine's byte order.
    pub const CHARSET: u32 = 3;
    pub const UTF_8: u32 = 0;
    pub const LATIN_1: u32 = 1;
    pub const UTF_16: u32 = 2;
    /// The rules for file names, and not those of `getBytes`.
    pub const NAME: u32 = 4;
    /// A NUL is a character like any other. Otherwise it is refused, or it ends a reply.
    pub const KEEP_NUL: u32 = 8;
    /// The characters are UTF-16, and not Latin-1.
    pub const WIDE: u32 = 16;
    /// The characters of a reply are its bytes as they stand.
    pub const IN_PLACE: u32 = 32;
    /// A decoder's result has its size in bytes above those bits.
    pub const SIZE_SHIFT: u32 = 6;
    /// How many bytes a kernel may write beyond the longest result.
    pub const SLACK: u32 = 160;
}

/// Java: `internal.spi.OpenFlags`
pub mod open_flags {
    pub const READ: i32 = 1;
    pub const WRITE: i32 = 1 << 1;
    pub const APPEND: i32 = 1 << 2;
    pub const TRUNCATE: i32 = 1 << 3;
    pub const CREATE: i32 = 1 << 4;
    pub const EXCLUSIVE: i32 = 1 << 5;
    pub const NO_FOLLOW: i32 = 1 << 6;
    pub const SYNC: i32 = 1 << 7;
    pub const DSYNC: i32 = 1 << 8;
}

/// Java: `internal.spi.RenameModes`
pub mod renames {
    pub const NO_REPLACE: i32 = 1;
    pub const EXCHANGE: i32 = 2;
    pub const ANY_KIND: i32 = 3;
}

/// Java: `internal.model.Timespec`
pub mod times {
    pub const UNCHANGED: i32 = -1;
    pub const NOW: i32 = -2;
}

/// Java: `internal.spi.ScanRequest`
pub mod scan_flags {
    pub const ATTRIBUTES: i32 = 1;
    pub const FOLLOW_LINKS: i32 = 2;
    pub const ONE_FILE_SYSTEM: i32 = 4;
    pub const SORTED: i32 = 8;
    pub const STOP_AT_PACKAGES: i32 = 32;
    pub const NEEDS_EVERY_TARGET: i32 = 64;
}

/// Java: `internal.spi.CopyFlags`
pub mod copy_flags {
    pub const REPLACE: i32 = 1;
    pub const ATTRIBUTES: i32 = 2;
    pub const NO_FOLLOW: i32 = 4;
    pub const KEEP_MODES: i32 = 16;
    pub const FLUSH: i32 = 32;
    pub const PLAIN_MODES: i32 = 64;
}
