package dev.nulpad.internal.git;

import dev.nulpad.internal.pattern.Automaton;
import java.lang.ref.Reference;

/**
 * Compiles the ignore files of one scan for as long as they fit the heap. Each has a limit, but any
 * number can apply at once, and a fixed limit on their sum would refuse what a larger heap holds.
 */
final class IgnoreCompiler {
  /** Enough to read the largest next file, and to go on scanning. */
  private static final int MOST_TO_LEAVE_FREE = 32 << 20;

  /** Grows with the files, so that a few small ones ask nothing of a small heap. */
  private int toLeaveFree;

  /** Null if it does not fit. One at a time, since compiling takes more room than its result. */
  synchronized Automaton.State compile(byte[] text) {
    try {
      Automaton.State rules = IgnoreFile.parse(text);
      Runtime heap = Runtime.getRuntime();
      if (heap.maxMemory() - heap.totalMemory() + heap.freeMemory() < toLeaveFree) {
        // Only an allocation tells garbage from what is in use.
        Reference.reachabilityFence(new byte[toLeaveFree]);
      }
      toLeaveFree = (int) Math.min(toLeaveFree + 2L * text.length, MOST_TO_LEAVE_FREE);
      return rules;
    } catch (OutOfMemoryError full) {
      return null;
    }
  }
}
