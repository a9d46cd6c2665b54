package dev.nulpad.internal.jni;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.error.SystemError;
import dev.nulpad.internal.error.SystemFailure;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.spi.Siblings;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.util.function.LongConsumer;

/** The steps of the calls on many paths and on whole trees. */
final class JniBulk extends PathInvoker implements BulkOps {
  /** May be null. */
  private final LongConsumer progress;

  private JniBulk(Codec codec, LongConsumer progress) {
    super(codec, null);
    this.progress = progress;
  }

  static BulkOps of(Codec codec, LongConsumer progress) {
    return new JniBulk(codec, progress);
  }

  @Override
  public Siblings siblings(String parent) {
    return JniSiblings.of(codec, parent);
  }

  @Override
  public void checkPath(String path) throws IOException {
    if (JniSiblings.isTooLong(path, codec)) {
      throw new SystemFailure(SystemError.ENAMETOOLONG);
    }
  }

  @Override
  public void makeParents(String path) throws IOException {
    String parent = path.substring(0, path.lastIndexOf('/') + 1);
    if (!parent.isEmpty() && parent.length() < path.length()) {
      call(ErrorContext.FILE, parent, (dir, name) -> Native.mkdirs(dir, name, 0777));
    }
  }

  @Override
  public DirectoryReader openReader(String path) throws IOException {
    return JniDirectoryReader.open(codec, path);
  }

  @Override
  public void copyEntry(String from, String to, CopyFlags flags) throws IOException {
    ProgressMonitor monitor = ProgressMonitor.start(progress);
    call(
        ErrorContext.TRANSFER,
        from,
        to,
        (dir, source, target) -> Native.copyEntry(source, target, flags.bits(), monitor));
  }

  @Override
  public Directory openDirectory(String path, boolean isRead) throws IOException {
    return JniDirectory.open(codec, path, isRead);
  }
}
