package dev.nulpad.internal.watch;

import java.io.IOException;

/** Events cannot answer this question. The message is the reason, for people. */
final class NeedsScan extends IOException {
  private static final long serialVersionUID = 1;

  /** Whether they cannot answer later questions either. */
  final boolean isLasting;

  private NeedsScan(String reason, boolean isLasting) {
    super(reason);
    this.isLasting = isLasting;
  }

  static NeedsScan once(String reason) {
    return new NeedsScan(reason, false);
  }

  static NeedsScan always(String reason) {
    return new NeedsScan(reason, true);
  }
}
