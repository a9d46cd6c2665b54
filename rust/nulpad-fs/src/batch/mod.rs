//! One system call on each of many paths, on several threads.
//!
//! Paths are grouped by parent directory, so that the kernel resolves each parent once. The
//! results are the same as those of single calls, and come in the caller's order.

mod groups;

use crate::base::{Errno, Error, PATH_MAX, Result, memory, split_parent};
use crate::pool::BulkContext;
use crate::sys::{Attributes, CWD, Kind, Links, calls};
use groups::Groups;
use std::ffi::CStr;

pub use groups::Results;

/// Each path's attributes, or a row that holds its errno, exactly as the single call gives them.
pub fn stat_all(
    context: &mut BulkContext<'_>,
    paths: &[&CStr],
    links: Links,
) -> Result<Results<Attributes>> {
    Groups::of(paths)?.map(context, |index, shortcut| {
        let whole_path = || Attributes::at(CWD, paths[index], links);
        let found = match shortcut.map(|(parent, name)| Attributes::at(parent, name, Links::Keep)) {
            // The kernel's limit on symlinks (`ELOOP`) counts those in the parent's path too.
            Some(Ok(link)) if links == Links::Follow && link.kind() == Kind::SYMLINK => {
                whole_path()
            }
            // The open parent may be stale on NFS while the path itself is fine.
            None | Some(Err(Error::Os(Errno::STALE))) => whole_path(),
            Some(found) => found,
        };
        found.or_else(|error| error.entry_errno().map(Attributes::failed))
    })
}

/// Makes the missing parent directories of `links`, then each link. Returns the first position
/// that failed. If a directory fails, no link is made; if a link fails, the others are.
///
/// Directories come first so that no link can be made through another of the same batch.
pub fn symlink_all(
    context: &mut BulkContext<'_>,
    targets: &[&CStr],
    links: &[&CStr],
) -> Result<Option<(usize, Errno)>> {
    let errno_of = |outcome: Result<()>| outcome.err().map(Error::entry_errno).transpose();
    let too_long =
        |index: &usize| links[*index].count_bytes().max(targets[*index].count_bytes()) >= PATH_MAX;
    if let Some(index) = (0..links.len()).find(too_long) {
        return Ok(Some((index, Errno::NAMETOOLONG)));
    }
    let groups = Groups::of(links)?;
    let leaders = groups.leaders()?;
    let leader_links = memory::collect(leaders.iter().map(|&index| links[index]))?;
    let parents = Groups::of(&leader_links)?.map(context, |index, _| {
        let parent = split_parent(leader_links[index]);
        errno_of(parent.map_or(Ok(()), |(parent, _)| calls::mkdirs(CWD, parent, 0o777)))
    })?;
    if let Some((leader, errno)) = first_failure(&parents) {
        return Ok(Some((leaders[leader], errno)));
    }
    let made = groups.map(context, |index, shortcut| {
        let (parent, name) = shortcut.unwrap_or((CWD, links[index]));
        errno_of(calls::symlink(targets[index], parent, name))
    })?;
    Ok(first_failure(&made))
}

fn first_failure(results: &Results<Option<Errno>>) -> Option<(usize, Errno)> {
    results.iter().enumerate().find_map(|(index, errno)| errno.map(|errno| (index, errno)))
}
