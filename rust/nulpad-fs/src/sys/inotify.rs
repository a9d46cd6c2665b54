//! Linux's inotify, and a wait for it that another thread can end. Other systems give `ENOSYS`.
//!
//! Every descriptor is non-blocking. Events are read, and a wake-up is sent and cleared, with the
//! plain calls of [`super::file`].

pub use system::*;

/// What ended a [`wait`]. Nothing is set after a timeout or a signal.
#[derive(Clone, Copy, Debug)]
pub struct Ready {
    /// The queue holds events.
    pub events: bool,
    /// The mount table has changed since this descriptor of it was opened or last waited on.
    pub mounts: bool,
    /// A wake-up was sent.
    pub wake_up: bool,
}

#[cfg(target_os = "linux")]
mod system {
    use super::Ready;
    use crate::base::{Errno, Result};
    use rustix::event::{EventfdFlags, PollFd, PollFlags, Timespec, eventfd, poll};
    use rustix::fs::inotify::{self, CreateFlags, WatchFlags};
    use std::ffi::CStr;
    use std::os::fd::{BorrowedFd, OwnedFd};

    /// Makes an event queue.
    pub fn open() -> Result<OwnedFd> {
        Ok(inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?)
    }

    /// Watches a file, and returns the number that its events carry.
    pub fn add(queue: BorrowedFd<'_>, path: &CStr, mask: u32) -> Result<i32> {
        crate::base::retry(|| inotify::add_watch(queue, path, WatchFlags::from_bits_retain(mask)))
    }

    /// Ends a watch.
    pub fn remove(queue: BorrowedFd<'_>, watch: i32) -> Result<()> {
        Ok(inotify::remove_watch(queue, watch)?)
    }

    /// Makes an eventfd, a write to which ends a [`wait`].
    pub fn open_wake_up() -> Result<OwnedFd> {
        Ok(eventfd(0, EventfdFlags::CLOEXEC | EventfdFlags::NONBLOCK)?)
    }

    /// Waits for a queue, an open `mountinfo` file and a wake-up, in that order.
    pub fn wait([queue, mounts, wake_up]: [BorrowedFd<'_>; 3], millis: u32) -> Result<Ready> {
        let mut files = [
            PollFd::from_borrowed_fd(queue, PollFlags::IN),
            PollFd::from_borrowed_fd(mounts, PollFlags::PRI),
            PollFd::from_borrowed_fd(wake_up, PollFlags::IN),
        ];
        let timeout = Timespec {
            tv_sec: (millis / 1000).into(),
            tv_nsec: (millis % 1000 * 1_000_000).into(),
        };
        match poll(&mut files, Some(&timeout)) {
            Ok(_) | Err(Errno::INTR) => {}
            Err(errno) => return Err(errno.into()),
        }
        let [events, mounts, wake_up] = files.map(|file| !file.revents().is_empty());
        Ok(Ready { events, mounts, wake_up })
    }
}

#[cfg(not(target_os = "linux"))]
#[allow(missing_docs)]
mod system {
    use super::Ready;
    use crate::base::{Errno, Result};
    use std::ffi::CStr;
    use std::os::fd::{BorrowedFd, OwnedFd};

    pub fn open() -> Result<OwnedFd> {
        Err(Errno::NOSYS.into())
    }

    pub fn add(_: BorrowedFd<'_>, _: &CStr, _: u32) -> Result<i32> {
        Err(Errno::NOSYS.into())
    }

    pub fn remove(_: BorrowedFd<'_>, _: i32) -> Result<()> {
        Err(Errno::NOSYS.into())
    }

    pub fn open_wake_up() -> Result<OwnedFd> {
        Err(Errno::NOSYS.into())
    }

    pub fn wait(_: [BorrowedFd<'_>; 3], _: u32) -> Result<Ready> {
        Err(Errno::NOSYS.into())
    }
}
