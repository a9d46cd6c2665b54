//! The calls against `std::fs`. The Java tests go deeper; these also run where no JVM does.

use nulpad_fs::base::{Errno, Error};
use nulpad_fs::pool::BulkContext;
use nulpad_fs::sys::calls::{self, RenameFlags, Timespec};
use nulpad_fs::sys::{Attributes, Kind, Links, file, xattr};

use nulpad_fs::tree::walk::{self, Filter, TraversalOptions};
use nulpad_fs::{batch, write};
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
    assert_eq!(calls::readdir(dir, c".").unwrap().remaining(), 4);
    assert!(calls::realpath(&absolute("copy")).unwrap().ends_with(b"/a/b"));
    xattr::set(&absolute("link"), c"user.a", &[7; 2000], Links::Follow).unwrap();
    assert_eq!(xattr::get(&absolute("link"), c"user.a", Links::Keep), Ok(Some(vec![7; 2000])));
    assert_eq!(xattr::get(&absolute("link"), c"user.b", Links::Keep), Ok(None));
}

#[test]
fn trees_on_one_thread_and_on_several() {
    for threads in [1, 4] {
        let home = TempDir::new().unwrap();
        let root =
            CString::new(home.path().join("t").into_os_string().into_encoded_bytes()).unwrap();
        let mut monitor = |_| true;
        let context = &mut BulkContext::new(Some(threads), threads, &mut monitor);
        let path = |index: usize| {
            let below = format!("/{}{index}", "d/".repeat(index % 40));
            CString::new([root.to_bytes(), below.as_bytes()].concat()).unwrap()
        };
        let paths: Vec<_> = (0..2000).map(path).collect();
        let paths: Vec<_> = paths.iter().map(CString::as_c_str).collect();
        assert_eq!(batch::symlink_all(context, &paths, &paths), Ok(None));

        let results = batch::stat_all(context, &paths, Links::Keep).unwrap();
        assert!(
            results
                .iter()
                .map(Attributes::size)
                .eq(paths.iter().map(|path| path.count_bytes() as i64))
        );

        let options = TraversalOptions {
            attributes: false,
            max_depth: usize::MAX,
            skipped_names: Vec::new(),
            links: Links::Keep,
            one_file_system: false,
            sorted: true,
            needs_every_target: false,
            filter: Filter::default(),
        };
        let scan = walk::scan(context, &root, options).unwrap();
        let count = |wanted| scan.names().filter(|&(_, kind)| kind == wanted).count();
        assert_eq!((count(Kind::SYMLINK), count(Kind::DIRECTORY)), (2000, 39));

        fs::remove_dir_all(root.to_str().unwrap()).unwrap();
    }
}

#[test]
fn errnos_have_names_and_bare_messages() {
    assert_eq!(nulpad_fs::sys::errno_name(Errno::NOENT.raw_os_error()), Some("ENOENT"));
    assert_eq!(
        nulpad_fs::sys::errno_reason(Errno::NOENT.raw_os_error(), &mut [0; 128]),
        b"No such file or directory"
    );
}
