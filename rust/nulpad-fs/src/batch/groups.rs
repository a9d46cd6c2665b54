//! Paths grouped by parent directory, so that the kernel resolves each parent once.

use crate::base::memory::TryGrow;
use crate::base::{PATH_MAX, Result, memory, split_parent};
use crate::pool::{BulkContext, Worker, WorkerPool};
use crate::sys::{CWD, calls};
use std::collections::HashMap;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};

/// Opening and closing the parent costs about as much as two calls with whole paths.
const SMALLEST_GROUP_TO_OPEN: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    /// The position of the first path with the same parent, which identifies the group.
    leader: u32,
    index: u32,
}

pub(super) struct Groups<'a> {
    paths: &'a [&'a CStr],
    members: Vec<Member>,
}

/// One value for each path.
pub struct Results<T> {
    grouped: Vec<T>,
    places: Vec<u32>,
}

impl<T> Results<T> {
    /// The values, in the order of the paths.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &T> {
        self.places.iter().map(|&place| &self.grouped[place as usize])
    }
}

/// An open parent directory and the name in it, which together mean the same as the whole path.
pub(super) type Shortcut<'a> = Option<(BorrowedFd<'a>, &'a CStr)>;

/// An over-long path is not split: it must fail as in a single call, and its parts might not.
fn split(path: &CStr) -> Option<(&[u8], &CStr)> {
    split_parent(path).filter(|_| path.count_bytes() < PATH_MAX)
}

/// Where to halve the members. A group is divided only if it is all that is left, since a file
/// system may serve the requests within one directory one at a time.
fn middle_between_groups(members: &[Member]) -> usize {
    let middle = members.len() / 2;
    let start = members.partition_point(|member| member.leader < members[middle].leader);
    let end = members.partition_point(|member| member.leader <= members[middle].leader);
    let inner = [start, end].into_iter().filter(|&bound| 0 < bound && bound < members.len());
    inner.min_by_key(|bound| bound.abs_diff(middle)).unwrap_or(middle)
}

impl<'a> Groups<'a> {
    pub fn of(paths: &'a [&'a CStr]) -> Result<Self> {
        let mut leaders = HashMap::with_hasher(foldhash::fast::RandomState::default());
        let mut members = Vec::new();
        members.try_reserve_exact(paths.len())?;
        let mut previous: (&[u8], u32) = (b"", 0);
        for (index, path) in (0..).zip(paths) {
            let leader = match split(path) {
                None => index,
                Some((parent, _)) if parent == previous.0 => previous.1,
                Some((parent, _)) => {
                    leaders.try_reserve(1)?;
                    previous = (parent, *leaders.entry(parent).or_insert(index));
                    previous.1
                }
            };
            members.push(Member { leader, index });
        }
        members.sort_unstable_by_key(|member| {
            u64::from(member.leader) << 32 | u64::from(member.index)
        });
        Ok(Groups { paths, members })
    }

    /// The position of the first path of each group, ascending.
    pub fn leaders(&self) -> Result<Vec<usize>> {
        let mut leaders = Vec::new();
        for member in self.members.iter().filter(|member| member.leader == member.index) {
            leaders.try_push(member.index as usize)?;
        }
        Ok(leaders)
    }

    /// Calls `each` with every path's position, and a shortcut if its group is large enough.
    pub fn map<T: Clone + Default + Send>(
        &self,
        context: &mut BulkContext<'_>,
        each: impl Fn(usize, Shortcut<'_>) -> Result<T> + Sync,
    ) -> Result<Results<T>> {
        let mut grouped = memory::filled(self.members.len())?;
        let whole = (&self.members[..], &mut grouped[..]);
        WorkerPool::run(context, whole, &|job, worker| self.work(job, worker, &each))?;
        let mut places = memory::filled(self.members.len())?;
        for (place, member) in (0..).zip(&self.members) {
            places[member.index as usize] = place;
        }
        Ok(Results { grouped, places })
    }

    fn work<'job, T: Send>(
        &self,
        (mut members, mut results): (&'job [Member], &'job mut [T]),
        worker: &mut Worker<'_, (&'job [Member], &'job mut [T])>,
        each: &impl Fn(usize, Shortcut<'_>) -> Result<T>,
    ) -> Result<()> {
        let (mut group, mut parent): (_, Option<OwnedFd>) = (None, None);
        let mut position = 0;
        while let Some(member) = members.get(position) {
            let parts = split(self.paths[member.index as usize]);
            if group != Some(member.leader) {
                group = Some(member.leader);
                let last_needed = members.get(position + SMALLEST_GROUP_TO_OPEN - 1);
                parent = parts
                    .filter(|_| last_needed.is_some_and(|last| last.leader == member.leader))
                    .and_then(|(parent, _)| calls::open_for_lookup(CWD, parent).ok());
            }
            let shortcut =
                parent.as_ref().zip(parts).map(|(parent, (_, name))| (parent.as_fd(), name));
            results[position] = each(member.index as usize, shortcut)?;
            position += 1;

            worker.entry_done()?;
            while worker.wants_split()
                && members.len() - position >= 2 * worker.min_entries_to_split()
            {
                let middle = position + middle_between_groups(&members[position..]);
                if members[middle - 1].leader == members[middle].leader
                    && !worker.may_split_directory()
                {
                    break;
                }
                let (kept, given) = results.split_at_mut(middle);
                worker.submit((&members[middle..], given))?;
                (members, results) = (&members[..middle], kept);
            }
        }
        Ok(())
    }
}
