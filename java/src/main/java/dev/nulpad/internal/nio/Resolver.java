package dev.nulpad.internal.nio;

import static dev.nulpad.internal.SystemError.EEXIST;
import static dev.nulpad.internal.SystemError.EISDIR;
import static dev.nulpad.internal.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.SystemError.ENOENT;
import static dev.nulpad.internal.SystemError.ENOTDIR;
import static dev.nulpad.internal.nio.NameUse.MAKES_DIRECTORY;
import static dev.nulpad.internal.nio.NameUse.MAKES_FILE;
import static dev.nulpad.internal.nio.NameUse.MAKES_LINK;
import static dev.nulpad.internal.nio.NameUse.REMOVES;

import dev.nulpad.internal.Attributes;
import dev.nulpad.internal.Codec;
import dev.nulpad.internal.Encoded;
import dev.nulpad.internal.Kinds;
import dev.nulpad.internal.Names;
import dev.nulpad.internal.Refusal;
import dev.nulpad.internal.Subject;
import java.io.IOException;
import java.nio.file.Path;

/** Turns strings into the paths that the system would reach by them, and failures back. */
class Resolver {
  final Codec codec;

  interface OnePath<T> {
    T call(Path path) throws IOException;
  }

  interface Effect {
    void run(Path path) throws IOException;
  }

  interface TwoPaths {
    void run(Path first, Path second) throws IOException;
  }

  Resolver(Codec codec) {
    this.codec = codec;
  }

  /** Where java.nio finds a path that may be relative. */
  Path anchored(Path path) throws IOException {
    return Host.NAMES.anchored(path);
  }

  final <T> T call(int subject, String text, NameUse use, OnePath<T> call) throws IOException {
    Path path = null;
    try {
      path = resolve(text, parse(text), use);
      return call.call(path);
    } catch (IOException failure) {
      throw Errors.forUser(
          path == null ? failure : Errors.refined(failure, path), subject, text, null);
    }
  }

  final void run(int subject, String text, NameUse use, Effect effect) throws IOException {
    call(
        subject,
        text,
        use,
        path -> {
          effect.run(path);
          return null;
        });
  }

  /** Both are parsed before either is looked at. */
  final void run(int subject, String first, String second, TwoPaths call) throws IOException {
    try {
      call.run(parse(first), parse(second));
    } catch (IOException failure) {
      throw Errors.forUser(failure, subject, first, second);
    }
  }

  /** Refuses what the native back end refuses, without a system call. */
  final Path parse(String text) throws IOException {
    try {
      if (text.length() > Names.MAX_UNITS
          || 3 * text.length() >= Host.PATH_MAX && codec.measure(text) >= Host.PATH_MAX) {
        throw Errors.of(ENAMETOOLONG);
      }
      return Host.NAMES.path(text, codec);
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
  }

  /**
   * Puts back what {@link Path} loses: the empty string names nothing, and a last slash matters.
   */
  final Path resolve(String text, Path parsed, NameUse use) throws IOException {
    Path path = anchored(parsed);
    if (text.isEmpty()) {
      throw Errors.of(ENOENT);
    } else if (!Host.endsWithSlash(text) || use == MAKES_DIRECTORY) {
      return path;
    } else if (use == MAKES_FILE) {
      throw Errors.of(
          Metadata.kind(Host.parentOf(path), true) == Kinds.DIRECTORY ? EISDIR : ENOTDIR);
    }
    Attributes own = Metadata.orNull(path, false);
    if (use == MAKES_LINK) {
      throw Errors.of(own == null ? ENOENT : EEXIST);
    } else if (own == null || own.isDirectory()) {
      return path;
    } else if (use == REMOVES || Metadata.kind(path, true) != Kinds.DIRECTORY) {
      throw Errors.of(ENOTDIR);
    }
    return Host.real(path);
  }

  final String text(Path path) {
    return Host.NAMES.text(path, codec);
  }

  final String text(Encoded path) throws IOException {
    if (path.length() > Names.MAX_UNITS) {
      throw Errors.forUser(Errors.of(ENAMETOOLONG), Subject.FILE, path.describe(codec), null);
    }
    return path.decode(codec);
  }

  /** What a link is to hold, with every slash. */
  final Path linkTarget(String text) throws IOException {
    try {
      Path exact = Host.NAMES.exactPath(text, codec);
      if (text.isEmpty()) {
        throw Errors.of(ENOENT);
      } else if (exact == null) {
        throw Errors.unsupported("keep the repeated slashes of this target");
      }
      return exact;
    } catch (Refusal refusal) {
      throw refusal.asInvalidPath();
    }
  }
}
