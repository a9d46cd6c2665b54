//! Collecting a whole tree.
//!
//! Each job fills a [`Part`] of its own. A job starts after the one that found its directory, so
//! with the parts in starting order every directory comes before its entries.

use super::options::TraversalOptions;
use super::traversal::{Event, Traversal};
use crate::base::memory::TryGrow;
use crate::base::{Error, Result, memory};
use crate::pool::{BulkContext, Worker, WorkerPool};
use crate::sys::{Attributes, Kind};
use crate::tree::failure::Failure;
use std::ffi::CStr;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU32, Ordering};

/// The most entries, and bytes of names, that a Java array can index.
const LARGEST_ARRAY: usize = i32::MAX as usize - 8;

/// Identifies an entry: its part's number in the high 32 bits, and its row in the low 32.
type Label = u64;

struct Row {
    parent: Label,
    name_start: u32,
    name_len: u16,
    kind: Kind,
}

#[derive(Default)]
struct Part {
    number: u32,
    rows: Vec<Row>,
    names: Vec<u8>,
    attributes: Vec<Attributes>,
    failures: Vec<Failure>,
}

/// Every entry below a root. A directory comes before its entries.
pub struct Rows {
    parts: Vec<Part>,
    order: Vec<Label>,
    /// For each entry, the position of its directory, or -1 for the root.
    pub parents: Vec<i32>,
    /// What could not be read, ordered by path.
    pub failures: Vec<Failure>,
}

/// Scans the tree below `root`.
pub fn scan(
    context: &mut BulkContext<'_>,
    root: &CStr,
    mut options: TraversalOptions,
) -> Result<Rows> {
    // The whole result is sorted at the end, so the traversal need not sort each directory.
    let sorted = std::mem::take(&mut options.sorted);
    let whole =
        Traversal::open(root, options, context.window(), &mut || context.check_cancelled())?;
    let (parts, started) = (Mutex::new(Vec::new()), AtomicU32::new(0));
    WorkerPool::run(context, whole, &|traversal, worker| {
        let part = collect(traversal, worker, started.fetch_add(1, Ordering::Relaxed))?;
        parts.lock().expect("pushing does not panic").try_push(part)
    })?;
    let mut scan = Rows::join(parts.into_inner().expect("pushing does not panic"))?;
    if sorted {
        scan.sort()?;
    }
    Ok(scan)
}

fn collect(
    mut traversal: Traversal,
    worker: &mut Worker<'_, Traversal>,
    number: u32,
) -> Result<Part> {
    let mut part = Part { number, ..Part::default() };
    loop {
        let label = Label::from(number) << 32 | part.rows.len() as Label;
        match traversal.step(label, &mut || worker.check_cancelled())? {
            Event::Entry(entry) => {
                if part.names.len() > LARGEST_ARRAY {
                    return Err(Error::OutOfMemory);
                }
                let (name, parent, kind) = (entry.name.to_bytes(), entry.parent, entry.kind);
                let (name_start, name_len) = (part.names.len() as u32, name.len() as u16);
                part.rows.try_push(Row { parent, name_start, name_len, kind })?;
                part.names.try_extend(name)?;
                part.attributes.try_extend(entry.attributes.copied().as_slice())?;
            }
            Event::Nothing => {}
            Event::Failed(failure) => part.failures.try_push(failure)?,
            Event::Done => return Ok(part),
        }
        worker.entry_done()?;
        while worker.wants_split()
            && let Some(share) = traversal.split(worker)?
        {
            worker.submit(share)?;
        }
    }
}

impl Rows {
    fn join(mut parts: Vec<Part>) -> Result<Self> {
        parts.sort_unstable_by_key(|part| part.number);
        if parts.iter().map(|part| part.names.len()).sum::<usize>() > LARGEST_ARRAY {
            return Err(Error::OutOfMemory);
        }
        let (mut order, mut parents, mut failures) = (Vec::new(), Vec::new(), Vec::new());
        let count = parts.iter().map(|part| part.rows.len()).sum();
        order.try_reserve_exact(count)?;
        parents.try_reserve_exact(count)?;
        let mut starts: Vec<i32> = Vec::new();
        for part in &mut parts {
            starts.try_push(order.len() as i32)?;
            let first = Label::from(part.number) << 32;
            order.extend(first..first + part.rows.len() as Label);
            parents.extend(part.rows.iter().map(|row| match row.parent {
                Traversal::ROOT => -1,
                label => starts[(label >> 32) as usize] + label as i32,
            }));
            failures.try_reserve(part.failures.len())?;
            failures.append(&mut part.failures);
        }
        failures.sort_unstable_by(|a: &Failure, b| a.path.cmp(&b.path));
        Ok(Rows { parts, order, parents, failures })
    }

    /// Each entry's name and type.
    pub fn names(&self) -> impl ExactSizeIterator<Item = (&[u8], Kind)> {
        self.order.iter().map(|&label| self.name_and_kind(label))
    }

    /// Each entry's attributes. Only for a scan that read them.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = &Attributes> {
        let of =
            |&label: &Label| &self.parts[(label >> 32) as usize].attributes[label as u32 as usize];
        self.order.iter().map(of)
    }

    fn name_and_kind(&self, label: Label) -> (&[u8], Kind) {
        let part = &self.parts[(label >> 32) as usize];
        let row = &part.rows[label as u32 as usize];
        (&part.names[row.name_start as usize..][..row.name_len.into()], row.kind)
    }

    /// Orders the entries by the bytes of their whole paths, without building the paths.
    ///
    /// A directory is sorted among its siblings twice: as `name` for itself, and as `name/` for all
    /// that is below it. That puts `a.txt` between `a` and `a/b`.
    fn sort(&mut self) -> Result<()> {
        #[derive(Clone, Copy, Default)]
        struct Item<'a> {
            name: &'a [u8],
            entry: i32,
            is_subtree: bool,
        }
        // Group the items by directory. Those of entry `p` go to `bounds[p + 1]..bounds[p + 2]`.
        let count = self.order.len();
        let mut bounds: Vec<u32> = memory::filled(count + 2)?;
        for (&parent, (_, kind)) in self.parents.iter().zip(self.names()) {
            bounds[(parent + 1) as usize] += 1 + u32::from(kind == Kind::DIRECTORY);
        }
        (1..bounds.len()).for_each(|at| bounds[at] += bounds[at - 1]);
        let mut items: Vec<Item<'_>> = memory::filled(bounds[count + 1] as usize)?;
        for ((entry, &parent), (name, kind)) in (0..).zip(&self.parents).zip(self.names()) {
            for &is_subtree in &[false, true][..=usize::from(kind == Kind::DIRECTORY)] {
                bounds[(parent + 1) as usize] -= 1;
                items[bounds[(parent + 1) as usize] as usize] = Item { name, entry, is_subtree };
            }
        }
        for group in bounds.windows(2).filter(|group| group[1] - group[0] > 1) {
            items[group[0] as usize..group[1] as usize].sort_unstable_by(|a, b| {
                let common = a.name.len().min(b.name.len());
                let next = |item: &Item<'_>| {
                    item.name.get(common).copied().or(item.is_subtree.then_some(b'/'))
                };
                a.name[..common].cmp(&b.name[..common]).then_with(|| next(a).cmp(&next(b)))
            });
        }
        let children_of = |parent: i32| {
            items[bounds[(parent + 1) as usize] as usize..bounds[(parent + 2) as usize] as usize]
                .iter()
        };

        let (mut order, mut parents) = (memory::filled(count)?, memory::filled(count)?);
        let mut new_positions: Vec<i32> = memory::filled(count)?;
        let (mut stack, mut position) = (memory::collect([(-1, children_of(-1))].into_iter())?, 0);
        while let Some((parent, siblings)) = stack.last_mut() {
            match siblings.next() {
                None => drop(stack.pop()),
                Some(item) if item.is_subtree => {
                    stack
                        .try_push((new_positions[item.entry as usize], children_of(item.entry)))?;
                }
                Some(item) => {
                    (order[position], parents[position]) =
                        (self.order[item.entry as usize], *parent);
                    new_positions[item.entry as usize] = position as i32;
                    position += 1;
                }
            }
        }
        (self.order, self.parents) = (order, parents);
        Ok(())
    }
}
