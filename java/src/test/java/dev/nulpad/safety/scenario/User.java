package dev.nulpad.safety.scenario;

/** Those who own files, make calls and might gain access. Each has a group of its own number. */
public enum User {
  ROOT(0),
  /** The ordinary user who makes calls. */
  ALICE(1000),
  BOB(1001),
  CAROL(1002),
  /** Owns nothing, and is in Alice's group. */
  DAVE(1003),
  /** Owns nothing, and is in Carol's group. */
  ERIN(1004);

  /** The group that Alice and Bob share. */
  public static final int STAFF = 50;

  public final int id;

  User(int id) {
    this.id = id;
  }

  public boolean isIn(int group) {
    return switch (this) {
      case ALICE, BOB -> group == id || group == STAFF;
      case DAVE -> group == id || group == ALICE.id;
      case ERIN -> group == id || group == CAROL.id;
      default -> group == id;
    };
  }
}
