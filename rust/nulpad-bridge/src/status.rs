//! Failures as the negative numbers that `dev.nulpad.Failures` turns into exceptions.

use nulpad::{Cause, Refusal};
use nulpad_fs::{Errno, Error};

/// A failure. -1 to -4095 are error numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub i64);

pub type Result<T> = std::result::Result<T, Status>;

const REFUSED: i64 = 1 << 32;
const IN_SECOND_OPERAND: i64 = 1 << 24;

impl Status {
    pub const OUT_OF_MEMORY: Status = Status(-4096);
    /// Also stands for a pending Java exception, which hides the returned number.
    pub const CANCELLED: Status = Status(-4097);
    const ROOT_DIRECTORY: Status = Status(-4098);

    /// Marks a refusal as being about a call's second string.
    pub fn in_second_operand(self) -> Status {
        if -self.0 >= REFUSED { Status(self.0 - IN_SECOND_OPERAND) } else { self }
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
            Error::RootDirectory => Status::ROOT_DIRECTORY,
        }
    }
}

impl From<nulpad::Error> for Status {
    fn from(error: nulpad::Error) -> Self {
        match error {
            // Staged text is at most 4,095 units long, so the index fits the low 16 bits.
            nulpad::Error::Refused(Refusal { index, cause }) => {
                let cause = match cause {
                    Cause::Nul => 0,
                    Cause::NotLatin1 => 1,
                    _ => 2,
                };
                Status(-(REFUSED | cause << 16 | index as i64))
            }
            nulpad::Error::OutOfMemory => Status::OUT_OF_MEMORY,
            _ => Errno::NAMETOOLONG.into(),
        }
    }
}
