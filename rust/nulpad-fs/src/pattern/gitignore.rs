//! Git's ignore files. gix-ignore reads their lines. The patterns then go into an [`Automaton`],
//! because trying each in turn with a backtracking matcher has no bound worth the name.

use super::automaton::{Automaton, Cursor, Matcher, State, Token};
use crate::memory::{self, Arc, TryGrow};
use crate::path::with_c_str;
use crate::{Attributes, Errno, Error, Kind, Links, Result, calls, file};
use gix_ignore::glob::pattern::Mode;
use rustix::fs::OFlags;
use std::ffi::CStr;
use std::os::fd::{AsFd, BorrowedFd};

pub(crate) const IGNORE_FILE: &CStr = c".gitignore";
pub(crate) const REPOSITORY: &CStr = c".git";
const LARGEST_FILE: usize = 4 << 20;

/// The files that apply in one directory, from the weakest to the strongest.
#[derive(Default)]
pub(crate) struct Ignores(Vec<(Arc<Automaton>, State)>);

impl Ignores {
    /// `None` if the entry is ignored. Otherwise what applies below it, if it is a directory.
    #[inline]
    pub fn judge(
        &self,
        matcher: &mut Matcher,
        name: &CStr,
        (is_directory, is_entered): (bool, bool),
    ) -> Result<Option<Ignores>> {
        if name == REPOSITORY {
            return Ok(None);
        }
        let (mut below, mut deciding) = (Ignores::default(), 0);
        for (automaton, state) in self.0.iter().rev() {
            let units = name.to_bytes().iter().map(|&byte| byte.into());
            let rank = matcher.read((automaton, state), units, is_directory)?;
            deciding = if deciding == 0 { rank } else { deciding };
            if deciding % 2 == 1 {
                return Ok(None);
            } else if is_entered {
                below.0.try_push((Arc::clone(automaton), matcher.below(automaton, state)?))?;
            } else if deciding > 0 {
                break;
            }
        }
        below.0.retain(|(_, state)| !state.is_empty());
        below.0.reverse();
        Ok(Some(below))
    }

    /// Adds a directory's own file. As in git, a link is not followed.
    pub fn add_file_of(&mut self, dir: BorrowedFd<'_>) -> Result<()> {
        self.add(read(dir, IGNORE_FILE, Links::Keep)?)
    }

    /// If `dir` is the top of a repository, forgets the files above it and takes its
    /// `info/exclude`.
    pub fn start_repository(&mut self, dir: BorrowedFd<'_>) -> Result<()> {
        let mut store = match calls::open_anchor(dir, REPOSITORY.to_bytes()) {
            Err(Error::Os(Errno::NOTDIR)) => None,
            Err(error) if error.leads_nowhere() => return Ok(()),
            store => Some(store?),
        };
        self.0.clear();
        // A submodule or a work tree has a file that says where its repository is.
        let follow = |from: BorrowedFd<'_>, name, prefix: &[u8]| {
            let text = read(from, name, Links::Follow)?;
            match text.trim_ascii().strip_prefix(prefix).map(|path| calls::open_anchor(from, path))
            {
                Some(Err(error)) if error.leads_nowhere() || error == Errno::INVAL.into() => {
                    Ok(None)
                }
                opened => opened.transpose(),
            }
        };
        if store.is_none() {
            store = follow(dir, REPOSITORY, b"gitdir: ")?;
        }
        let Some(store) = store else { return Ok(()) };
        let common = follow(store.as_fd(), c"commondir", b"")?.unwrap_or(store);
        self.add(read(common.as_fd(), c"info/exclude", Links::Follow)?)
    }

    /// Whether a directory is the top of a repository.
    pub fn is_top(directory: &[u8]) -> Result<bool> {
        with_c_str(directory, |directory| {
            let directory = calls::open_anchor(crate::CWD, directory.to_bytes())?;
            match Attributes::at(directory.as_fd(), REPOSITORY, Links::Follow) {
                Err(error) if error.leads_nowhere() => Ok(false),
                found => found.map(|_| true),
            }
        })
    }

    fn add(&mut self, mut text: Vec<u8>) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        end_lines_as_git_does(&mut text)?;
        let mut automaton = Automaton::new()?;
        for (pattern, line, _) in gix_ignore::parse(&text, false) {
            let mut cursor = Cursor::default();
            let is_name =
                pattern.mode.contains(Mode::NO_SUB_DIR) && !pattern.mode.contains(Mode::ABSOLUTE);
            if is_name {
                cursor = automaton.extend(cursor, Token::Directories)?;
            }
            if let Some(end) = add_pattern(&mut automaton, cursor, &pattern.text)? {
                // A later line outranks an earlier one, and an odd rank ignores.
                let rank = 2 * line as u32 + u32::from(!pattern.mode.contains(Mode::NEGATIVE));
                automaton.accept(end, rank, pattern.mode.contains(Mode::MUST_BE_DIR));
            }
        }
        let start = automaton.start()?;
        self.0.try_push((memory::share(automaton)?, start))
    }
}

/// Empty unless it is a regular file.
fn read(dir: BorrowedFd<'_>, path: &CStr, links: Links) -> Result<Vec<u8>> {
    let (mut text, mut piece) = (Vec::new(), Vec::new());
    let open =
        match calls::open(dir, path, OFlags::RDONLY | OFlags::NONBLOCK | links.open_flags(), 0) {
            Err(error) if error.leads_nowhere() || error == Errno::NXIO.into() => return Ok(text),
            open => open?,
        };
    let attributes = Attributes::of(open.as_fd())?;
    while attributes.kind() == Kind::FILE {
        if text.len().max(attributes.size() as usize) > LARGEST_FILE {
            return Err(Errno::FBIG.into());
        } else if file::read(open.as_fd(), &mut piece, 32 * 1024)?.is_empty() {
            break;
        }
        text.try_extend(&piece)?;
    }
    Ok(text)
}

/// Git knows only UTF-8's byte-order mark, cuts a line at a NUL, and ends the last one itself.
fn end_lines_as_git_does(text: &mut Vec<u8>) -> Result<()> {
    if text.starts_with("\u{FEFF}".as_bytes()) {
        text.drain(..3);
    }
    text.try_extend(b"\n\n")?;
    // With an empty first line the parser sees no other mark.
    text.rotate_right(1);
    for line in text.split_mut(|&byte| byte == b'\n') {
        let end = line.iter().position(|&byte| byte == 0).unwrap_or(line.len());
        line[end..].fill(b'\n');
    }
    Ok(())
}

/// `None` for a pattern that git lets match nothing.
fn add_pattern(
    automaton: &mut Automaton,
    mut at: Cursor,
    pattern: &[u8],
) -> Result<Option<Cursor>> {
    let (mut rest, mut starts_name) = (pattern, true);
    while let Some((&byte, after)) = rest.split_first() {
        let after_stars = &after[after.iter().take_while(|&&next| next == b'*').count()..];
        let is_globstar = byte == b'*' && starts_name && after_stars.len() < after.len();
        let token;
        (token, rest) = match (byte, after) {
            (b'*', _) if is_globstar && after_stars.starts_with(b"/") => {
                (Token::Directories, &after_stars[1..])
            }
            (b'*', _) => {
                if is_globstar && after_stars.is_empty() {
                    at = automaton.extend(at, Token::Directories)?;
                }
                (Token::Star, after_stars)
            }
            (b'?', _) => (Token::Any, after),
            (b'/', after) | (b'\\', [b'/', after @ ..]) => (Token::Slash, after),
            (b'\\', []) => return Ok(None),
            (b'\\', [escaped, after @ ..]) => (Token::Unit((*escaped).into()), after),
            (b'[', _) => match class(after) {
                Some((class, after)) => (Token::Class(class), after),
                None => return Ok(None),
            },
            _ => (Token::Unit(byte.into()), after),
        };
        starts_name = matches!(token, Token::Slash | Token::Directories);
        at = automaton.extend(at, token)?;
    }
    Ok(Some(at))
}

/// Reads what follows a `[`, up to and with its `]`.
fn class(text: &[u8]) -> Option<([u64; 4], &[u8])> {
    let is_negated = matches!(text.first()?, b'!' | b'^');
    let start = &text[usize::from(is_negated)..];
    let (mut set, mut rest, mut range_start) = ([0_u64; 4], start, None);
    let mut add = |is_member: &dyn Fn(&u8) -> bool| {
        (0..=255)
            .filter(is_member)
            .for_each(|byte| set[usize::from(byte / 64)] |= 1 << (byte % 64));
    };
    loop {
        match (rest, range_start.take()) {
            ([b']', after @ ..], _) if rest.len() < start.len() => {
                return Some((if is_negated { set.map(|word| !word) } else { set }, after));
            }
            ([b'-', b'\\', last, after @ ..], Some(first)) => {
                add(&|byte| (first..=*last).contains(byte));
                rest = after;
            }
            ([b'-', last, after @ ..], Some(first)) if *last != b']' => {
                add(&|byte| (first..=*last).contains(byte));
                rest = after;
            }
            ([b'[', b':', inside @ ..], _)
                if inside.split(|&byte| byte == b']').next()?.ends_with(b":") =>
            {
                let end = inside.iter().position(|&byte| byte == b']')?;
                add(&named_class(&inside[..end - 1])?);
                rest = &inside[end + 1..];
            }
            ([b'\\', member, after @ ..] | [member, after @ ..], _) => {
                add(&|byte| byte == member);
                (rest, range_start) = (after, Some(*member));
            }
            ([], _) => return None,
        }
    }
}

fn named_class(name: &[u8]) -> Option<fn(&u8) -> bool> {
    Some(match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| b" \t".contains(byte),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| (b' '..=b'~').contains(byte),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| b" \t\n\r".contains(byte),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return None,
    })
}
