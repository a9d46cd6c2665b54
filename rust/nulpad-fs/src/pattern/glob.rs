//! Includes and excludes. Their units are Java's characters, so names are read in the caller's
//! encoding.

use super::automaton::{Automaton, Cursor, Matcher, State, Token};
use super::tokens;
use crate::memory;
use crate::{Error, Kind, Listing, Result};
use nulpad::{Encoding, StackBuf, Text};

/// Looking up more names than this costs more than listing a typical directory.
const MOST_NAMES_TO_LOOK_UP: usize = 8;

/// A compiled glob.
pub struct Glob {
    includes: Automaton,
    excludes: Automaton,
    /// Where case is ignored: pairs of a unit and the one that it counts as, in order.
    folds: Vec<(u16, u16)>,
    encoding: Encoding,
}

/// How far both kinds of pattern have got in one directory.
pub(crate) struct Progress {
    includes: State,
    excludes: State,
}

impl Glob {
    /// `program` is what Java's `Tokens` describes.
    pub fn new(program: &[i32], encoding: Encoding) -> Result<Self> {
        let mut sections = program.split(|&token| token == tokens::NEXT_SECTION);
        let mut next = || sections.next().unwrap_or_default();
        let (includes, excludes) = (Self::compile(next())?, Self::compile(next())?);
        let folds =
            memory::collect(next().chunks_exact(2).map(|pair| (pair[0] as u16, pair[1] as u16)))?;
        Ok(Glob { includes, excludes, folds, encoding })
    }

    fn compile(section: &[i32]) -> Result<Automaton> {
        let (mut automaton, mut cursor) = (Automaton::new()?, Cursor::default());
        for &token in section {
            let token = match token {
                tokens::END => {
                    automaton.accept(std::mem::take(&mut cursor), 1, false);
                    continue;
                }
                tokens::STAR => Token::Star,
                tokens::ANY => Token::Any,
                tokens::SLASH => Token::Slash,
                tokens::DIRECTORIES => Token::Directories,
                tokens::UNDOTTED => Token::Undotted,
                unit => Token::Unit(unit as u16),
            };
            cursor = automaton.extend(cursor, token)?;
        }
        Ok(automaton)
    }

    pub(crate) fn start(&self) -> Result<Progress> {
        Ok(Progress { includes: self.includes.start()?, excludes: self.excludes.start()? })
    }

    /// Whether the entry matches, and for a directory that can hold a match, the progress in it.
    #[inline]
    pub(crate) fn judge(
        &self,
        matcher: &mut Matcher,
        here: &Progress,
        name: &[u8],
        is_directory: bool,
    ) -> Result<(bool, Option<Progress>)> {
        if self.folds.is_empty() && (self.encoding == Encoding::Latin1 || name.is_ascii()) {
            return self.judge_units(
                matcher,
                here,
                name.iter().map(|&byte| byte.into()),
                is_directory,
            );
        }
        let decoded = nulpad::decode(name, self.encoding).map_err(|_| Error::OutOfMemory)?;
        let text = decoded.as_text();
        let units = (0..text.len()).map(|index| {
            let unit = match text {
                Text::Latin1(bytes) => bytes[index].into(),
                Text::Utf16(units) => units[index],
            };
            self.folds
                .binary_search_by_key(&unit, |fold| fold.0)
                .map_or(unit, |at| self.folds[at].1)
        });
        self.judge_units(matcher, here, units, is_directory)
    }

    #[inline]
    fn judge_units(
        &self,
        matcher: &mut Matcher,
        here: &Progress,
        name: impl Iterator<Item = u16> + Clone,
        is_directory: bool,
    ) -> Result<(bool, Option<Progress>)> {
        let mut read = |automaton, state| -> Result<(bool, State)> {
            let matches = matcher.read((automaton, state), name.clone(), false)? > 0;
            Ok((
                matches,
                if is_directory { matcher.below(automaton, state)? } else { State::new() },
            ))
        };
        let (is_included, includes) = read(&self.includes, &here.includes)?;
        if !is_included && includes.is_empty() {
            return Ok((false, None));
        }
        let (is_excluded, excludes) = read(&self.excludes, &here.excludes)?;
        let may_hold_match = !includes.is_empty() && !self.excludes.matches_all(&excludes);
        Ok((is_included && !is_excluded, may_hold_match.then_some(Progress { includes, excludes })))
    }

    /// The few names that alone can matter in a directory, which then need not be listed.
    pub(crate) fn only_names(&self, here: &Progress) -> Result<Option<Listing>> {
        let mut names = Listing::default();
        let is_literal = self.folds.is_empty()
            && self.includes.spell_out(&here.includes, MOST_NAMES_TO_LOOK_UP, |units| {
                // What the encoding cannot carry is the name of no file.
                let mut space = StackBuf::<64>::new();
                let name = space.encode(Text::Utf16(units), self.encoding).ok();
                name.and_then(|name| name.as_c_str())
                    .map_or(Ok(()), |name| names.push(Kind::UNKNOWN, name))
            })?;
        Ok(is_literal.then_some(names))
    }
}
