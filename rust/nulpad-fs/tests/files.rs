//! The calls against `std::fs`. The Java tests go deeper; these also run where no JVM does.

use nulpad_fs::base::{Errno, Error};
use nulpad_fs::sys::calls::{self, RenameFlags, Timespec};
use nulpad_fs::sys::{Attributes, Links, file, xattr};
use nulpad_fs::write;
use std::ffi::CString;
use std::fs::{self, File};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use tempfile::TempDir;

fn directory() -> (TempDir, File) {
    let home = TempDir::new().unwrap();
    let open = File::open(home.path()).unwrap();
    (home, open)
}

#[test]
fn attributes_are_those_of_std() {
    let (home, dir) = directory();
    fs::write(home.path().join("file"), b"abc").unwrap();
    let times =
        [Timespec { tv_sec: -2, tv_nsec: 500_000_000 }, Timespec { tv_sec: 1 << 31, tv_nsec: 7 }];
    calls::set_times(dir.as_fd(), c"file", times, Links::Follow).unwrap();
    calls::chmod(dir.as_fd(), c"file", 0o640).unwrap();
    let std = fs::metadata(home.path().join("file")).unwrap();
    let expected = [
        std.dev() as i64,
        std.ino() as i64,
        3,
        0o100640 | 1 << 32,
        i64::from(std.uid()) | i64::from(std.gid()) << 32,
        -2,
        std.ctime(),
        1 << 31,
        500_000_000 | std.ctime_nsec() << 32,
        7,
    ];
    assert_eq!(Attributes::at(dir.as_fd(), c"file", Links::Keep), Ok(Attributes(expected)));
}

#[test]
fn names_and_contents() {
    let (home, dir) = directory();
    let dir = dir.as_fd();
    calls::mkdirs(dir, b"a/b", 0o777).unwrap();
    write::write_atomically(dir, c"a/b/one", 0o666, None, |file| file::write_all(file, b"one"))
        .unwrap();
    write::copy(dir, c"a/b/one", c"copy").unwrap();
    calls::symlink(c"a/b", dir, c"link").unwrap();
    calls::rename((dir, c"copy"), (dir, c"link"), RenameFlags::EXCHANGE).unwrap();
    assert_eq!(fs::read(home.path().join("link")).unwrap(), b"one");
    assert_eq!(calls::readlink(dir, c"copy").unwrap(), b"a/b");
    assert_eq!(calls::remove(dir, c"a"), Err(Error::Os(Errno::NOTEMPTY)));
    assert_eq!(calls::remove(dir, c"absent"), Ok(false));

    let absolute =
        |name| CString::new(home.path().join(name).into_os_string().into_encoded_bytes()).unwrap();
    calls::mkfifo(dir, &absolute("pipe"), 0o600).unwrap();
    assert!(fs::metadata(home.path().join("pipe")).unwrap().file_type().is_fifo());
    assert_eq!(calls::readdir(dir, c".").unwrap().count(), 4);
    assert!(calls::realpath(&absolute("copy")).unwrap().ends_with(b"/a/b"));
    xattr::set(&absolute("link"), c"user.a", &[7; 2000], Links::Follow).unwrap();
    assert_eq!(xattr::get(&absolute("link"), c"user.a", Links::Keep), Ok(Some(vec![7; 2000])));
    assert_eq!(xattr::get(&absolute("link"), c"user.b", Links::Keep), Ok(None));
}

#[test]
fn errnos_have_names_and_bare_messages() {
    assert_eq!(nulpad_fs::sys::errno_name(Errno::NOENT.raw_os_error()), Some("ENOENT"));
    assert_eq!(
        nulpad_fs::sys::errno_reason(Errno::NOENT.raw_os_error(), &mut [0; 128]),
        b"No such file or directory"
    );
}
