//! Failures as the negative numbers that Java's `Failures` turns into exceptions.

use super::protocol::wire;
use nulpad::{Cause, Refusal};
use nulpad_fs::base::{Errno, Error};

/// A failure. -1 to -4095 are error numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub i64);

pub type Result<T> = std::result::Result<T, Status>;

const _: () = assert!(
    wire::NO_SUCH_FILE == -(libc::ENOENT as i64)
        && wire::NOT_A_DIRECTORY == -(libc::ENOTDIR as i64)
);

impl Status {
    pub const OUT_OF_MEMORY: Status = Status(wire::OUT_OF_MEMORY);
    pub const CANCELLED: Status = Status(wire::CANCELLED);

    /// Marks a refusal as being about a call's second string.
    pub fn in_second_operand(self) -> Status {
        if -self.0 >= wire::REFUSED { Status(self.0 - wire::IN_SECOND_OPERAND) } else { self }
    }
}

impl From<Errno> for Status {
    fn from(errno: Errno) -> Self {
        Status(-i64::from(errno.raw_os_error()))
    }
}

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        match error {
            Error::Os(errno) => errno.into(),
            Error::OutOfMemory => Status::OUT_OF_MEMORY,
            Error::Cancelled => Status::CANCELLED,
        }
    }
}

impl From<nulpad::Error> for Status {
    fn from(error: nulpad::Error) -> Self {
        match error {
            // Staged text is at most 4,095 units long, so the index fits the low 16 bits.
            nulpad::Error::Refused(Refusal { index, cause }) => {
                let cause = match cause {
                    Cause::Nul => wire::CAUSE_NUL,
                    Cause::NotLatin1 => wire::CAUSE_NOT_LATIN1,
                    _ => wire::CAUSE_LONE_SURROGATE,
                };
                Status(-(wire::REFUSED | cause << wire::CAUSE_SHIFT | index as i64))
            }
            nulpad::Error::OutOfMemory => Status::OUT_OF_MEMORY,
            _ => Errno::NAMETOOLONG.into(),
        }
    }
}
