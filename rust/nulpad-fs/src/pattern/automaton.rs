//! Many patterns as one trie, which is run as a nondeterministic automaton.
//!
//! A name is read once, with the set of nodes that it has reached, so nothing backtracks. Patterns
//! share the nodes of their common beginnings, so that set stays small however many there are.
//! Between directories the set is kept as a [`State`], and no path is ever built.

use crate::Result;
use crate::memory::TryGrow;

type Id = u32;
/// The root's own, which is nobody's child.
const NONE: Id = 0;

/// One step of a pattern. Only `Slash` and `Directories` pass from one name to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    Unit(u16),
    /// One byte of a set.
    Class([u64; 4]),
    Any,
    /// Any units, or none.
    Star,
    Slash,
    /// Any whole directories, or none. It stands at the start of a name.
    Directories,
    /// Nothing, at the start of a name that has no dot there.
    Undotted,
}

#[derive(Clone, Copy, Default)]
struct Node {
    /// Has bit `unit % 64` if that unit may lead on.
    leads_on: u64,
    /// A unit, or the position of a class.
    label: u32,
    sibling: Id,
    first_unit: Id,
    first_class: Id,
    any: Id,
    star: Id,
    slash: Id,
    directories: Id,
    undotted: Id,
    /// Whether it is reached by `Directories`, and so stays in every directory below.
    stays: bool,
    /// The highest rank of the patterns that end here, for a file and for a directory.
    ranks: [u32; 2],
}

/// The nodes at which the names of one directory start.
pub(super) type State = Vec<Id>;

pub(super) struct Automaton {
    nodes: Vec<Node>,
    classes: Vec<[u64; 4]>,
}

/// Where a pattern has got to while it is added.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor(Id);

impl Automaton {
    pub fn new() -> Result<Self> {
        let mut nodes = Vec::new();
        nodes.try_push(Node::default())?;
        Ok(Automaton { nodes, classes: Vec::new() })
    }

    fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    fn siblings(&self, first: Id) -> impl Iterator<Item = Id> {
        let present = |id: Id| (id != NONE).then_some(id);
        std::iter::successors(present(first), move |&id| present(self.node(id).sibling))
    }

    fn with_unit(&self, parent: &Node, unit: u16) -> Option<Id> {
        self.siblings(parent.first_unit).find(|&id| self.node(id).label == u32::from(unit))
    }

    /// Adds one step to a pattern, which starts at `Cursor::default()`.
    pub fn extend(&mut self, Cursor(at): Cursor, token: Token) -> Result<Cursor> {
        let (mut parent, mut child) = (*self.node(at), Node::default());
        let known = match token {
            Token::Directories if parent.stays => return Ok(Cursor(at)),
            Token::Unit(unit) => self.with_unit(&parent, unit),
            Token::Class(class) => {
                let mut latest = self.siblings(parent.first_class).take(16);
                latest.find(|&id| self.classes[self.node(id).label as usize] == class)
            }
            _ => None,
        };
        let slot = match token {
            Token::Unit(_) => &mut parent.first_unit,
            Token::Class(_) => &mut parent.first_class,
            Token::Any => &mut parent.any,
            Token::Star => &mut parent.star,
            Token::Slash => &mut parent.slash,
            Token::Directories => &mut parent.directories,
            Token::Undotted => &mut parent.undotted,
        };
        let has_siblings = matches!(token, Token::Unit(_) | Token::Class(_));
        if let Some(id) = known.or((!has_siblings && *slot != NONE).then_some(*slot)) {
            return Ok(Cursor(id));
        }
        let id = self.nodes.len() as Id;
        child.sibling = std::mem::replace(slot, id);
        match token {
            Token::Unit(unit) => {
                (child.label, parent.leads_on) = (unit.into(), parent.leads_on | bit(unit))
            }
            Token::Class(class) => {
                child.label = self.classes.len() as u32;
                parent.leads_on |= class.iter().fold(0, |all, word| all | word);
                self.classes.try_push(class)?;
            }
            Token::Any => parent.leads_on = u64::MAX,
            _ => child.stays = token == Token::Directories,
        }
        self.nodes.try_push(child)?;
        self.nodes[at as usize] = parent;
        Ok(Cursor(id))
    }

    /// Ends a pattern. Of those that match, the highest rank counts, and 0 stands for none.
    pub fn accept(&mut self, Cursor(at): Cursor, rank: u32, only_directories: bool) {
        self.nodes[at as usize].ranks[usize::from(only_directories)..].fill(rank);
    }

    pub fn start(&self) -> Result<State> {
        let mut state = State::new();
        self.add_start(&mut state, 0).map(|()| state)
    }

    fn add_start(&self, state: &mut State, id: Id) -> Result<()> {
        state.try_push(id)?;
        self.siblings(self.node(id).directories).try_for_each(|id| state.try_push(id))
    }

    /// Whether every path from this state on matches.
    pub fn matches_all(&self, state: &State) -> bool {
        let mut nodes = state.iter().map(|&id| self.node(id));
        nodes.any(|node| node.stays && node.star != NONE && self.node(node.star).ranks[0] > 0)
    }

    /// Gives `each` the only names that can lead on from a state. False, maybe after some of
    /// them, if there are wildcards or more than `most` names.
    pub fn spell_out(
        &self,
        state: &State,
        most: usize,
        mut each: impl FnMut(&[u16]) -> Result<()>,
    ) -> Result<bool> {
        const LONGEST_NAME: usize = 63;
        let &[start] = &state[..] else { return Ok(false) };
        let (mut name, mut due, mut count) = ([0; LONGEST_NAME], Vec::new(), 0);
        let mut next = Some((start, 0));
        while let Some((id, len)) = next {
            let node = self.node(id);
            let is_wild = [node.first_class, node.any, node.star, node.undotted] != [NONE; 4];
            if is_wild || node.stays || len > LONGEST_NAME || count > most {
                return Ok(false);
            } else if len > 0 {
                name[len - 1] = node.label as u16;
                if node.slash != NONE || node.ranks[1] > 0 {
                    count += 1;
                    each(&name[..len])?;
                }
            }
            self.siblings(node.first_unit).try_for_each(|child| due.try_push((child, len + 1)))?;
            next = due.pop();
        }
        Ok(true)
    }
}

fn bit(unit: u16) -> u64 {
    1 << (unit % 64)
}

/// One thread's working space for reading names.
#[derive(Default)]
pub(crate) struct Matcher {
    /// Nodes after a star, which no unit can leave. Sorted, since each can be reached again.
    stars: Vec<Id>,
    /// Which units may lead on from those.
    stars_lead_on: u64,
    /// The other nodes. Each has one parent, and so is here once.
    moving: Vec<Id>,
    previous: Vec<Id>,
}

impl Matcher {
    /// Reads a name, and returns the highest rank that matches it.
    #[inline]
    pub(super) fn read(
        &mut self,
        (automaton, state): (&Automaton, &State),
        name: impl Iterator<Item = u16>,
        is_directory: bool,
    ) -> Result<u32> {
        let mut name = name.peekable();
        let is_undotted = name.peek() != Some(&u16::from(b'.'));
        self.stars.clear();
        self.stars_lead_on = 0;
        self.moving.clear();
        for &id in state {
            self.moving.try_push(id)?;
            if is_undotted && automaton.node(id).undotted != NONE {
                self.moving.try_push(automaton.node(id).undotted)?;
            }
        }
        let mut leads_on = self.add_stars(automaton)?;
        for unit in name {
            if leads_on & bit(unit) != 0 {
                self.step(automaton, unit)?;
                leads_on = self.add_stars(automaton)?;
            } else if !self.moving.is_empty() {
                self.moving.clear();
                leads_on = self.stars_lead_on;
            } else if leads_on == 0 {
                break;
            }
        }
        let ranks = self.reached().map(|id| automaton.node(id).ranks[usize::from(is_directory)]);
        Ok(ranks.max().unwrap_or(0))
    }

    /// The state inside the directory whose name was just read.
    pub(super) fn below(&self, automaton: &Automaton, state: &State) -> Result<State> {
        let mut below = State::new();
        for &id in state.iter().filter(|&&id| automaton.node(id).stays) {
            below.try_push(id)?;
        }
        for slash in self.reached().map(|id| automaton.node(id).slash).filter(|&id| id != NONE) {
            automaton.add_start(&mut below, slash)?;
        }
        below.sort_unstable();
        below.dedup();
        Ok(below)
    }

    fn reached(&self) -> impl Iterator<Item = Id> {
        self.moving.iter().chain(&self.stars).copied()
    }

    /// Returns which units may lead on from any node.
    #[inline(always)]
    fn add_stars(&mut self, automaton: &Automaton) -> Result<u64> {
        let mut leads_on = 0;
        for &id in &self.moving {
            let star = automaton.node(id).star;
            leads_on |= automaton.node(id).leads_on;
            if star != NONE
                && let Err(place) = self.stars.binary_search(&star)
            {
                self.stars.try_reserve(1)?;
                self.stars.insert(place, star);
                self.stars_lead_on |= automaton.node(star).leads_on;
            }
        }
        Ok(leads_on | self.stars_lead_on)
    }

    #[inline]
    fn step(&mut self, automaton: &Automaton, unit: u16) -> Result<()> {
        std::mem::swap(&mut self.moving, &mut self.previous);
        self.moving.clear();
        let nodes = self.previous.iter().chain(&self.stars).map(|&id| automaton.node(id));
        for node in nodes.filter(|node| node.leads_on & bit(unit) != 0) {
            if let Some(child) = automaton.with_unit(node, unit) {
                self.moving.try_push(child)?;
            }
            if node.any != NONE {
                self.moving.try_push(node.any)?;
            }
            for child in automaton.siblings(node.first_class) {
                let class = &automaton.classes[automaton.node(child).label as usize];
                if class.get(usize::from(unit / 64)).is_some_and(|word| word & bit(unit) != 0) {
                    self.moving.try_push(child)?;
                }
            }
        }
        Ok(())
    }
}
