//! Failures as the negative numbers that Java's `Failures` turns into exceptions.

use super::protocol::wire;

/// A failure. -1 to -4095 are error numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Status(pub i64);

pub type Result<T> = std::result::Result<T, Status>;

impl Status {
    pub const OUT_OF_MEMORY: Status = Status(wire::OUT_OF_MEMORY);
    pub const CANCELLED: Status = Status(wire::CANCELLED);

    /// Marks a refusal as being about a call's second string.
    pub fn in_second_operand(self) -> Status {
        if -self.0 >= wire::REFUSED { Status(self.0 - wire::IN_SECOND_OPERAND) } else { self }
    }
}
