//! How a call fails.

pub use rustix::io::Errno;

/// Why a call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    /// A system call failed with this errno.
    Os(Errno),
    /// This process could not allocate.
    OutOfMemory,
    /// The caller's progress monitor cancelled a bulk call.
    Cancelled,
}

/// The result of a call.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Whether the path names nothing: a component is missing, or is not a directory.
    pub fn is_absence(self) -> bool {
        matches!(self, Error::Os(Errno::NOENT | Errno::NOTDIR))
    }

    /// Whether opening a listed directory found it gone, or replaced by something else.
    pub(crate) fn is_no_longer_a_directory(self) -> bool {
        self.is_absence() || self == Error::Os(Errno::LOOP)
    }

    /// Whether a symlink is dangling, loops, or has too long a target.
    pub(crate) fn leads_nowhere(self) -> bool {
        self.is_no_longer_a_directory() || self == Error::Os(Errno::NAMETOOLONG)
    }

    /// Whether the kernel or the file system lacks the call.
    pub(crate) fn is_unsupported(self) -> bool {
        [Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP].map(Error::Os).contains(&self)
    }

    /// For a `chmod` that was to give us access to a directory. If it is refused, the user needs to
    /// see the original `EACCES`, and not the `EPERM` of our attempt.
    pub(crate) fn into_access_denied(self) -> Error {
        if self == Error::Os(Errno::PERM) || self.is_unsupported() {
            Errno::ACCESS.into()
        } else {
            self
        }
    }

    /// The errno of a failure that concerns one entry. Any other failure, such as a
    /// cancellation, stays an error and ends the bulk call.
    pub(crate) fn entry_errno(self) -> Result<Errno> {
        match self {
            Error::Os(errno) => Ok(errno),
            fatal => Err(fatal),
        }
    }
}

impl From<Errno> for Error {
    fn from(errno: Errno) -> Self {
        Error::Os(errno)
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(_: std::collections::TryReserveError) -> Self {
        Error::OutOfMemory
    }
}

/// The C library's `errno` on this thread.
pub(crate) fn last_errno() -> Errno {
    Errno::from_io_error(&std::io::Error::last_os_error()).unwrap_or(Errno::IO)
}

/// Repeats a system call for as long as a signal interrupts it.
#[inline]
pub(crate) fn retry<T>(call: impl FnMut() -> rustix::io::Result<T>) -> Result<T> {
    Ok(rustix::io::retry_on_intr(call)?)
}

/// For optional steps: `None` if the caller lacks the right, or the file system lacks the feature.
pub(crate) fn unless_refused<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Os(Errno::PERM | Errno::ACCESS | Errno::INVAL)) => Ok(None),
        Err(error) if error.is_unsupported() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// Called now and then during long work. An error from it ends the work.
pub type CancelCheck<'a> = &'a mut dyn FnMut() -> Result<()>;
