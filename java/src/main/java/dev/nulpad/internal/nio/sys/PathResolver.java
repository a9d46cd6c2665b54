package dev.nulpad.internal.nio.sys;

import static dev.nulpad.internal.error.SystemError.EEXIST;
import static dev.nulpad.internal.error.SystemError.EISDIR;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_DIRECTORY;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_FILE;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_LINK;
import static dev.nulpad.internal.nio.sys.NameUse.REMOVES;

import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import dev.nulpad.internal.strings.store.RecordView;
import java.io.IOException;
import java.nio.file.Path;

/** Turns strings into the paths that the system would reach by them, and failures back. */
public class PathResolver {
  public final NameCodec codec;

  public interface OnePath<T> {
    T call(Path path) throws IOException;
  }

  public interface Effect {
    void run(Path path) throws IOException;
  }

  public interface TwoPaths {
    void run(Path first, Path second) throws IOException;
  }

  public PathResolver(NameCodec codec) {
    this.codec = codec;
  }

  /** Where java.nio finds a path that may be relative. */
  public Path anchored(Path path) throws IOException {
    return Host.NAMES.anchored(path);
  }

  public final <T> T call(int errorContext, String text, NameUse use, OnePath<T> call)
      throws IOException {
    Path path = null;
    try {
      path = resolve(text, parse(text), use);
      return call.call(path);
    } catch (IOException failure) {
      throw Errors.forUser(
          path == null ? failure : Errors.refined(failure, path), errorContext, text, null);
    }
  }

  public final void run(int errorContext, String text, NameUse use, Effect effect)
      throws IOException {
    call(
        errorContext,
        text,
        use,
        path -> {
          effect.run(path);
          return null;
        });
  }

  /** Both are parsed before either is looked at. */
  public final void run(int errorContext, String first, String second, TwoPaths call)
      throws IOException {
    try {
      call.run(parse(first), parse(second));
    } catch (IOException failure) {
      throw Errors.forUser(failure, errorContext, first, second);
    }
  }

  /** Refuses what the native back end refuses, without a system call. */
  public final Path parse(String text) throws IOException {
    try {
      if (text.length() > PathStrings.MAX_UNITS
          || 3 * text.length() >= Host.PATH_MAX && codec.measure(text) >= Host.PATH_MAX) {
        throw Errors.of(ENAMETOOLONG);
      }
      return Host.NAMES.path(text, codec);
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }

  /**
   * Puts back what {@link Path} loses: the empty string names nothing, and a last slash matters.
   */
  public final Path resolve(String text, Path parsed, NameUse use) throws IOException {
    Path path = anchored(parsed);
    if (text.isEmpty()) {
      throw Errors.of(ENOENT);
    } else if (!Host.endsWithSlash(text) || use == MAKES_DIRECTORY) {
      return path;
    } else if (use == MAKES_FILE) {
      throw Errors.of(
          Metadata.kind(Host.parentOf(path), true) == FileKinds.DIRECTORY ? EISDIR : ENOTDIR);
    }
    Attributes own = Metadata.orNull(path, false);
    if (use == MAKES_LINK) {
      throw Errors.of(own == null ? ENOENT : EEXIST);
    } else if (own == null || own.isDirectory()) {
      return path;
    } else if (use == REMOVES || Metadata.kind(path, true) != FileKinds.DIRECTORY) {
      throw Errors.of(ENOTDIR);
    }
    return Host.real(path);
  }

  public final String text(Path path) {
    return Host.NAMES.text(path, codec);
  }

  public final String text(RecordView path) throws IOException {
    if (path.length() > PathStrings.MAX_UNITS) {
      throw Errors.forUser(Errors.of(ENAMETOOLONG), ErrorContext.FILE, path.describe(codec), null);
    }
    return path.decode(codec);
  }

  /** What a link is to hold, with every slash. */
  public final Path linkTarget(String text) throws IOException {
    try {
      Path exact = Host.NAMES.exactPath(text, codec);
      if (text.isEmpty()) {
        throw Errors.of(ENOENT);
      } else if (exact == null) {
        throw Errors.unsupported("keep the repeated slashes of this target");
      }
      return exact;
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }
}
