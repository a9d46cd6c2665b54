//! The statuses of the file calls' failures.

use super::protocol::wire;
use super::status::Status;
use nulpad::{Cause, Refusal};
use nulpad_fs::base::{Errno, Error};

const _: () = assert!(
    wire::NO_SUCH_FILE == -(libc::ENOENT as i64)
        && wire::NOT_A_DIRECTORY == -(libc::ENOTDIR as i64)
);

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
