//! The calls behind a watching change tracker.

use crate::args::{Fd, Operand};
use crate::jvm::natives;
use nulpad_fs::sys::inotify;
use std::os::fd::IntoRawFd;

natives! {
    fn inotifyOpen(_) {
        Ok(i64::from(inotify::open()?.into_raw_fd()))
    }

    fn inotifyAdd(_, queue: Fd, path: Operand, mask: u32) {
        path.with_path(|path| Ok(i64::from(inotify::add(queue.get(), path, mask)?)))
    }

    fn inotifyRemove(_, queue: Fd, watch: i32) {
        Ok(inotify::remove(queue.get(), watch)?)
    }

    fn wakeUpOpen(_) {
        Ok(i64::from(inotify::open_wake_up()?.into_raw_fd()))
    }

    fn inotifyWait(_, queue: Fd, mounts: Fd, wake_up: Fd, millis: u32) {
        let ready = inotify::wait([queue.get(), mounts.get(), wake_up.get()], millis)?;
        Ok(i64::from(ready.events) | i64::from(ready.mounts) << 1 | i64::from(ready.wake_up) << 2)
    }
}
