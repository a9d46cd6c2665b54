//! Matching names against a glob's includes and excludes. Patterns are made of Java's characters,
//! so a name is decoded with the caller's encoding first.

use super::automaton::{Automaton, Matcher, State};
use super::tokens;
use crate::base::{Error, Result};
use crate::sys::{Kind, Listing};
use nulpad::{Encoding, StackBuf, Text};

/// Looking up more names than this costs more than listing a typical directory.
const MOST_NAMES_TO_LOOK_UP: usize = 8;

/// A compiled glob.
pub struct Glob {
    /// If case is ignored, its table has sorted pairs of a character and its case-folded form.
    automaton: Automaton,
    ignores_case: bool,
    encoding: Encoding,
}

/// The state of the includes and of the excludes in one directory.
pub(crate) struct GlobState {
    includes: State,
    excludes: State,
}

impl GlobState {
    /// For a directory that symlinks have led back to. Drops the includes that were in the same
    /// state on the earlier visit, since they would repeat for ever. False if none is left.
    pub fn drop_repeated(&mut self, earlier: &GlobState) -> bool {
        self.includes.retain(|entry| earlier.includes.binary_search(entry).is_err());
        !self.includes.is_empty()
    }
}

impl Glob {
    /// `words` are those of Java's `GlobProgram`.
    pub fn new(words: Vec<i32>, encoding: Encoding) -> Result<Self> {
        let automaton = Automaton::new(words)?;
        Ok(Glob { ignores_case: !automaton.trie().table().is_empty(), automaton, encoding })
    }

    pub(crate) fn start(&self) -> Result<GlobState> {
        let trie = self.automaton.trie();
        let start = |section| trie.start_at(trie.after_unit(tokens::ROOT, section));
        Ok(GlobState { includes: start(tokens::INCLUDE)?, excludes: start(tokens::EXCLUDE)? })
    }

    /// Whether the entry matches, and for a directory that can hold a match, the state inside it.
    #[inline]
    pub(crate) fn judge(
        &self,
        matcher: &mut Matcher,
        here: &GlobState,
        name: &[u8],
        is_directory: bool,
    ) -> Result<(bool, Option<GlobState>)> {
        if !is_directory
            && here.excludes.is_empty()
            && self.automaton.trie().matches_all(&here.includes)
        {
            return Ok((true, None));
        } else if !self.ignores_case && (self.encoding == Encoding::Latin1 || name.is_ascii()) {
            return self.judge_units(
                matcher,
                here,
                name.iter().map(|&byte| byte.into()),
                is_directory,
            );
        }
        let decoded = nulpad::decode(name, self.encoding).map_err(|_| Error::OutOfMemory)?;
        let text = decoded.as_text();
        let (folds, _) = self.automaton.trie().table().as_chunks::<2>();
        let units = (0..text.len()).map(|index| {
            let unit = match text {
                Text::Latin1(bytes) => bytes[index].into(),
                Text::Utf16(units) => units[index],
            };
            folds
                .binary_search_by_key(&unit.into(), |fold| fold[0])
                .map_or(unit, |at| folds[at][1] as u16)
        });
        self.judge_units(matcher, here, units, is_directory)
    }

    #[inline]
    fn judge_units(
        &self,
        matcher: &mut Matcher,
        here: &GlobState,
        name: impl Iterator<Item = u16> + Clone,
        is_directory: bool,
    ) -> Result<(bool, Option<GlobState>)> {
        let trie = self.automaton.trie();
        let mut read = |state| -> Result<(bool, State)> {
            let matches = matcher.read((trie, state), name.clone(), false)? > 0;
            Ok((matches, if is_directory { matcher.below(trie, state)? } else { State::new() }))
        };
        let (is_included, includes) = read(&here.includes)?;
        if !is_included && includes.is_empty() {
            return Ok((false, None));
        }
        let (is_excluded, excludes) = read(&here.excludes)?;
        let may_hold_match = !includes.is_empty() && !trie.matches_all(&excludes);
        Ok((
            is_included && !is_excluded,
            may_hold_match.then_some(GlobState { includes, excludes }),
        ))
    }

    /// If only a few literal names can match in a directory, returns them, so that it need not be
    /// listed. For `src/main/**` that is `src` in the root.
    pub(crate) fn only_names(&self, here: &GlobState) -> Result<Option<Listing>> {
        let mut names = Listing::default();
        let is_literal = !self.ignores_case
            && self.automaton.trie().literal_names(
                &here.includes,
                MOST_NAMES_TO_LOOK_UP,
                |units| {
                    // No file has a name that the encoding cannot represent.
                    let mut space = StackBuf::<64>::new();
                    let name = space.encode(Text::Utf16(units), self.encoding).ok();
                    name.and_then(|name| name.as_c_str())
                        .map_or(Ok(()), |name| names.push(Kind::UNKNOWN, name))
                },
            )?;
        Ok(is_literal.then_some(names))
    }
}
