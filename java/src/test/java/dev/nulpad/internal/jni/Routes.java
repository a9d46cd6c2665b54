package dev.nulpad.internal.jni;

import dev.nulpad.Nulpad;
import dev.nulpad.internal.text.Codec;

/** Shows tests outside this package which route a string takes. */
public final class Routes {
  public static final int STRINGS_BEFORE_FUSING = FusedRoute.STRINGS_BEFORE_LINKING;

  static {
    Nulpad.backend();
  }

  private Routes() {}

  /** Counts as one string. */
  public static boolean isFused(String text) {
    try (CallBuffer buffer = CallBufferPool.acquire()) {
      return (buffer.first(text, Codec.UTF_8) & Protocol.FORM_MASK) == Protocol.FORM_ENCODED;
    }
  }
}
