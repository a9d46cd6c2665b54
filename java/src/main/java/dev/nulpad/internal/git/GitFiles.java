package dev.nulpad.internal.git;

import static dev.nulpad.internal.error.SystemError.EFBIG;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOMEM;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.error.ErrnoTable;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.pattern.Automaton;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.spi.OpenFile;
import dev.nulpad.internal.spi.OpenFlags;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.stream.FileInput;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.InvalidPathException;
import java.util.function.Consumer;

/** Looks at git's files through a back end. A path that leads nowhere is no error. */
record GitFiles(
    PathOps ops,
    ErrnoTable errnos,
    NameCodec codec,
    Consumer<String> beforeLook,
    IgnoreCompiler compiler) {
  /** One of the {@link FileKinds}, which is {@code UNKNOWN} if there is no file. */
  int kind(String path, boolean follow) throws IOException {
    Attributes attributes = stat(path, follow);
    return attributes == null ? FileKinds.UNKNOWN : attributes.kind();
  }

  /** Null if there is no file. */
  Attributes stat(String path, boolean follow) throws IOException {
    try {
      beforeLook.accept(path);
      return ops.stat(path, follow, true);
    } catch (InvalidPathException namesNoFile) {
      return null;
    } catch (IOException failure) {
      requireLeadsNowhere(failure);
      return null;
    }
  }

  /** Null unless it is a regular file. Opening a pipe would wait for a writer. */
  OpenFile open(String path, boolean follow) throws IOException {
    try {
      return kind(path, follow) == FileKinds.FILE ? ops.open(path, OpenFlags.READ) : null;
    } catch (IOException failure) {
      requireLeadsNowhere(failure);
      return null;
    }
  }

  /** Empty unless it is a regular file. */
  byte[] read(String path, boolean follow) throws IOException {
    OpenFile file = open(path, follow);
    if (file == null) {
      return new byte[0];
    }
    try {
      int most = Ignores.LARGEST_FILE + 1;
      FileInput.Reader reader =
          (bytes, start, length) -> file.read(ByteBuffer.wrap(bytes, start, length));
      byte[] text = FileInput.readAll(reader, Math.min(file.size(), most), most);
      if (text.length == most) {
        throw errnos.exception(EFBIG, ErrorContext.FILE, path, null);
      }
      return text;
    } finally {
      file.close();
    }
  }

  /** The patterns of an ignore file. */
  Automaton.State rules(String path, boolean follow) throws IOException {
    Automaton.State rules = compiler.compile(read(path, follow));
    if (rules == null) {
      throw errnos.explained(ENOMEM, path, Ignores.NO_ROOM);
    }
    return rules;
  }

  private void requireLeadsNowhere(IOException failure) throws IOException {
    if (!errnos.is(failure, ENOENT, ENOTDIR, ELOOP, ENAMETOOLONG)) {
      throw failure;
    }
  }
}
