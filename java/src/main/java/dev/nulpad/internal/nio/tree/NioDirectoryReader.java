package dev.nulpad.internal.nio.tree;

import static dev.nulpad.internal.error.SystemError.EACCES;
import static dev.nulpad.internal.error.SystemError.ELOOP;
import static dev.nulpad.internal.error.SystemError.ENOENT;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.nio.sys.Errors;
import dev.nulpad.internal.nio.sys.Host;
import dev.nulpad.internal.nio.sys.Metadata;
import dev.nulpad.internal.nio.sys.OpenDirectory;
import dev.nulpad.internal.nio.sys.PathResolver;
import dev.nulpad.internal.nio.sys.WindowsListing;
import dev.nulpad.internal.spi.DirectoryReader;
import dev.nulpad.internal.spi.Listing;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.file.Path;

/**
 * An open directory of a tree that is being scanned.
 *
 * @param windows its listing, on Windows, where opening a directory is listing it. Otherwise null
 */
public record NioDirectoryReader(PathResolver resolver, OpenDirectory dir, WindowsListing windows)
    implements DirectoryReader {
  public static DirectoryReader open(PathResolver resolver, Path path) throws IOException {
    return WindowsListing.isAvailable()
        ? new NioDirectoryReader(resolver, OpenDirectory.byPath(path), WindowsListing.of(path))
        : new NioDirectoryReader(resolver, OpenDirectory.anchor(path), null);
  }

  private DirectoryReader inSameTree(OpenDirectory other) {
    return new NioDirectoryReader(resolver, other, null);
  }

  private Path name(Listing entries, int index) throws IOException {
    return entries instanceof NioListing listed
        ? listed.paths.get(index)
        : resolver.parse(entries.name(index));
  }

  private static WindowsListing windowsOf(Listing entries) {
    return entries instanceof NioListing listed ? listed.windows : null;
  }

  @Override
  public Listing list() throws IOException {
    return new NioListing(windows == null ? dir.list() : windows.names(), windows, resolver.codec);
  }

  @Override
  public DirectoryReader enter(
      Listing entries, int index, boolean follow, boolean isLink, boolean mayBeUnreadable)
      throws IOException {
    Path name = name(entries, index);
    WindowsListing above = windowsOf(entries);
    if (above != null) {
      return new NioDirectoryReader(
          resolver, OpenDirectory.byPath(dir.path.resolve(name)), above.below(name, isLink));
    }
    try {
      return inSameTree(dir.child(name, follow));
    } catch (IOException failure) {
      if (!mayBeUnreadable || Errors.is(failure, ENOENT, ENOTDIR, ELOOP)) {
        throw failure;
      }
      return inSameTree(OpenDirectory.anchor(dir.path.resolve(name)));
    }
  }

  @Override
  public Attributes stat(Listing entries, int index, boolean current) throws IOException {
    WindowsListing listed = windowsOf(entries);
    Path name = name(entries, index);
    return listed == null ? dir.attributes(name, false) : listed.attributes(name, current);
  }

  @Override
  public Attributes statTarget(Listing entries, int index) throws IOException {
    return dir.attributes(name(entries, index), true);
  }

  @Override
  public int kind(Listing entries, int index) throws IOException {
    WindowsListing listed = windowsOf(entries);
    Path name = name(entries, index);
    return listed == null ? dir.kind(name, false) : listed.kind(name);
  }

  @Override
  public int kind(String path, boolean follow) throws IOException {
    return dir.kind(resolver.parse(path), follow);
  }

  @Override
  public InputStream read(String name) throws IOException {
    return Channels.newInputStream(dir.read(resolver.parse(name), false));
  }

  /**
   * In a directory that may be listed but not searched, java.nio cannot learn an entry's type. But
   * each subdirectory would add to the link count of 2.
   */
  @Override
  public boolean lacksSubdirectories(IOException failure) {
    try {
      Attributes own = Errors.is(failure, EACCES) ? Metadata.of(dir.path, true) : null;
      return own != null && own.linkCount() == 2 && own.hasInodeOf(dir.identity());
    } catch (IOException unknown) {
      return false;
    }
  }

  @Override
  public boolean looksUpNames() {
    // On Windows the listing gives the attributes too.
    return !Host.IS_WINDOWS;
  }

  @Override
  public DirectoryReader hold() {
    dir.hold();
    return this;
  }

  @Override
  public DirectoryReader child(String name, boolean follow) throws IOException {
    return inSameTree(dir.child(resolver.parse(name), follow));
  }

  @Override
  public DirectoryReader parent() throws IOException {
    return inSameTree(dir.parent());
  }

  @Override
  public Attributes identity() throws IOException {
    return windows == null ? dir.identity() : windows.identity();
  }

  @Override
  public boolean isAtPath() {
    return dir.isAtPath();
  }

  @Override
  public void close() throws IOException {
    dir.close();
  }
}
