//! Puts a traversal's questions about git to Java's `GitAnswers`.
//!
//! An answer is an array of arrays. The first is an `int[]` that starts with the outcome. For
//! `ANSWER_RULES` it goes on with:
//!
//! 1. whether the directory is ignored;
//! 2. the number of a git index, or -1, and the directory's position in that index;
//! 3. for each ignore file, the number of its automaton, the length of its state, and the state.
//!
//! Indexes and automata are numbered from 0. The first time that a number appears, its arrays are
//! the next ones in the answer. Numbering starts again with each answer, except that all answers
//! about links to directories share one numbering.

use crate::jvm::{Env, GitCallback, Reply};
use crate::wire::protocol::wire;
use crate::wire::{Result, Status};
use nulpad_fs::base::memory::TryGrow;
use nulpad_fs::base::{Error, memory};
use nulpad_fs::pattern::{
    Answer, Automaton, IgnoreFile, Ignores, Question, Questions, TrackedPaths,
};

/// The automata and indexes received so far, by number.
#[derive(Default)]
struct Received {
    automata: Vec<Automaton>,
    indexes: Vec<TrackedPaths>,
}

/// The calling thread's side of one traversal's questions.
pub struct Answers {
    /// `None` if the traversal does not ask what git ignores.
    pub questions: Option<Questions>,
    of_links: Received,
}

impl Answers {
    pub fn new(java: &GitCallback) -> Result<Self> {
        let questions = java.is_present().then(Questions::new).transpose()?;
        Ok(Answers { questions, of_links: Received::default() })
    }

    /// Answers the open questions. After an error an exception may be pending.
    pub fn serve(&mut self, env: Env, java: &GitCallback) -> nulpad_fs::base::Result<()> {
        let Some(questions) = &self.questions else { return Ok(()) };
        questions.answer_all(|question| {
            let mut own = Received::default();
            let (code, subject, received) = match question {
                Question::Root => (wire::ASK_ROOT, Vec::new(), &mut own),
                Question::Repository(path) => (wire::ASK_REPOSITORY, path, &mut own),
                Question::Patterns(text) => (wire::ASK_PATTERNS, text, &mut own),
                Question::LinkToFile(path) => (wire::ASK_LINK_TO_FILE, path, &mut own),
                Question::LinkToDirectory(path) => {
                    (wire::ASK_LINK_TO_DIRECTORY, path, &mut self.of_links)
                }
            };
            java.ask(env, code, &subject, |reply| unpack(reply, received)).map_err(|status| {
                if status == Status::OUT_OF_MEMORY { Error::OutOfMemory } else { Error::Cancelled }
            })
        })
    }
}

fn unpack(reply: &mut Reply, received: &mut Received) -> Result<Answer> {
    let head: Vec<i32> = reply.next_array()?;
    let [wire::ANSWER_RULES, is_ignored, index, directory, ref files @ ..] = head[..] else {
        return Ok(match head[0] {
            wire::ANSWER_UNCHANGED => Answer::Unchanged,
            wire::ANSWER_LEFT_OUT => Answer::LeftOut,
            other => unreachable!("the outcome {other}"),
        });
    };
    let mut ignores = Ignores { is_ignored: is_ignored != 0, ..Ignores::default() };
    if let Ok(index) = usize::try_from(index) {
        if index == received.indexes.len() {
            received
                .indexes
                .try_push(TrackedPaths::new(reply.next_array()?, reply.next_array()?)?)?;
        }
        ignores.tracked = Some(received.indexes[index].at(directory as usize));
    }
    let mut files = files;
    while let [number, len, ref rest @ ..] = *files {
        if number as usize == received.automata.len() {
            received.automata.try_push(Automaton::new(reply.next_array()?)?)?;
        }
        let patterns = received.automata[number as usize].clone();
        let state = memory::collect(rest[..len as usize].iter().copied())?;
        ignores.files.try_push(IgnoreFile { patterns, state })?;
        files = &rest[len as usize..];
    }
    Ok(Answer::Rules(ignores))
}
