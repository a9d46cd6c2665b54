//! Names and messages of error numbers, which differ between systems.

use super::platform;

macro_rules! names {
    ($($name:ident)*) => { &[$((libc::$name, stringify!($name))),*] };
}

/// Java's `Errno` has a constant for each.
static NAMES: &[(i32, &str)] = names! {
    EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT
    ENOTBLK EBUSY EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY ETXTBSY EFBIG
    ENOSPC ESPIPE EROFS EMLINK EPIPE EDOM ERANGE EDEADLK ENAMETOOLONG ENOLCK ENOSYS ENOTEMPTY
    ELOOP ENODATA ENOLINK EPROTO EBADMSG EOVERFLOW EILSEQ ENOTSUP ENETDOWN ENETUNREACH
    ECONNABORTED ECONNRESET ENOBUFS ENOTCONN ETIMEDOUT ECONNREFUSED EHOSTDOWN EHOSTUNREACH
    ESTALE EDQUOT ECANCELED
};

/// The symbolic name of an error number, such as `ENOENT`.
pub fn errno_name(code: i32) -> Option<&'static str> {
    let mut all = NAMES.iter().chain(platform::ERRNO_ALIASES);
    all.find(|(known, _)| *known == code).map(|(_, name)| *name)
}

/// The system's message for an error number, written into `space`.
#[allow(unsafe_code)]
pub fn errno_reason(code: i32, space: &mut [u8; 128]) -> &[u8] {
    space.fill(0);
    // SAFETY: the call writes at most the given length, which leaves the last NUL.
    unsafe { libc::strerror_r(code, space.as_mut_ptr().cast(), space.len() - 1) };
    space.split(|&byte| byte == 0).next().unwrap_or_default()
}
