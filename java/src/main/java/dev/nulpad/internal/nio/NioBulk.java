package dev.nulpad.internal.nio;

import static dev.nulpad.internal.nio.sys.NameUse.LOOKS_UP;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_DIRECTORY;
import static dev.nulpad.internal.nio.sys.NameUse.MAKES_LINK;

import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.nio.sys.Calls;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.tree.NioDirectoryReader;
import dev.nulpad.internal.nio.tree.NioTreeDirectory;
import dev.nulpad.internal.nio.write.EntryCopier;
import dev.nulpad.internal.nio.write.SingleCopy;
import dev.nulpad.internal.spi.BulkOps;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.spi.Siblings;
import dev.nulpad.internal.text.Codec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.function.LongConsumer;

/** The steps of the calls on many paths and on whole trees. */
final class NioBulk extends PathResolver implements BulkOps, Siblings {
  /** May be null. */
  private final LongConsumer progress;

  NioBulk(Codec codec, LongConsumer progress) {
    super(codec);
    this.progress = progress;
  }

  @Override
  public Siblings siblings(String parent) {
    return this;
  }

  @Override
  public void stat(String text, boolean follow, AttributeTable table, int row) {
    try {
      table.put(row, call(ErrorContext.FILE, text, LOOKS_UP, path -> Metadata.of(path, follow)));
    } catch (IOException failure) {
      table.putErrno(row, Errors.TABLE.code(Errors.errorOf(failure)));
    }
  }

  @Override
  public void symlink(String target, String link) throws IOException {
    Calls.symlink(resolve(link, parse(link), MAKES_LINK), linkTarget(target));
  }

  @Override
  public void checkPath(String text) throws IOException {
    parse(text);
  }

  @Override
  public void makeParents(String text) throws IOException {
    Path parent = parse(text).getParent();
    if (parent != null) {
      Calls.mkdirs(anchored(parent), 0777);
    }
  }

  @Override
  public DirectoryReader openReader(String text) throws IOException {
    return call(
        ErrorContext.DIRECTORY, text, LOOKS_UP, path -> NioDirectoryReader.open(this, path));
  }

  @Override
  public void copyEntry(String from, String to, CopyFlags flags) throws IOException {
    ProgressMonitor monitor = ProgressMonitor.start(progress);
    run(
        ErrorContext.TRANSFER,
        from,
        to,
        (first, second) ->
            SingleCopy.copyEntry(
                resolve(from, first, LOOKS_UP),
                resolve(to, second, MAKES_DIRECTORY),
                new EntryCopier(flags),
                () -> monitor.ask(0)));
  }

  @Override
  public Directory openDirectory(String text, boolean isRead) throws IOException {
    return call(
        ErrorContext.DIRECTORY, text, LOOKS_UP, path -> NioTreeDirectory.open(this, path, isRead));
  }

  @Override
  public IOException refusalOfSpecialFiles() {
    return EntryCopier.cannotMakeSpecial();
  }
}
