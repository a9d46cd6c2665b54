package dev.nulpad.internal.nio.sys;

import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A directory's names on Windows, with the attributes that the system lists beside each. java.nio
 * hands those only to a {@code FileVisitor}, so this is a walk of depth 1.
 */
public final class WindowsListing {
  /** Finding a real path takes a call for each of its names, so a child's is made from this. */
  private final Path real;

  private final long device;
  private final long inodePrefix;

  /** Whether links have been resolved, so that any kind of directory will do. */
  private final boolean isTarget;

  private final List<Path> names = new ArrayList<>();

  /** By identity, since paths that differ in case are equal, and a directory may hold both. */
  private final Map<Path, BasicFileAttributes> listed = new IdentityHashMap<>();

  private BasicFileAttributes own;

  private WindowsListing(Path real, boolean isTarget) throws IOException {
    this.real = real;
    this.isTarget = isTarget;
    device = PathNumbers.device(real);
    inodePrefix = PathNumbers.prefix(real);
    Files.walkFileTree(real, Set.of(), 1, new Collector());
  }

  /** Under a security manager the JDK's walk would silently leave out what is forbidden. */
  @SuppressWarnings("removal")
  public static boolean isAvailable() {
    return Host.IS_WINDOWS && System.getSecurityManager() == null;
  }

  /** Follows a link. */
  public static WindowsListing of(Path directory) throws IOException {
    return new WindowsListing(directory.toRealPath(), true);
  }

  /** Lists an entry. {@code ENOTDIR} if it has become a file, or a link that it was not before. */
  public WindowsListing below(Path name, boolean isLink) throws IOException {
    return isLink ? of(real.resolve(name)) : new WindowsListing(real.resolve(name), false);
  }

  /** The other methods take these very objects. The caller may sort the list. */
  public List<Path> names() {
    return names;
  }

  /** The directory's own attributes. */
  public Attributes identity() {
    return Metadata.of(own, device, PathNumbers.inode(real));
  }

  public int kind(Path name) throws IOException {
    return Metadata.kind(basic(name, false));
  }

  /** An entry's own. NTFS may list an old size and time, so {@code asksFile} takes another call. */
  public Attributes attributes(Path name, boolean asksFile) throws IOException {
    return Metadata.of(
        basic(name, asksFile), device, PathNumbers.extend(inodePrefix, name.toString()));
  }

  private BasicFileAttributes basic(Path name, boolean asksFile) throws IOException {
    BasicFileAttributes found = asksFile ? null : listed.get(name);
    return found != null
        ? found
        : Files.readAttributes(real.resolve(name), BasicFileAttributes.class, Host.NO_FOLLOW);
  }

  private final class Collector extends SimpleFileVisitor<Path> {
    @Override
    public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes found)
        throws IOException {
      if (!isTarget && Metadata.kind(found) != FileKinds.DIRECTORY) {
        throw Errors.of(ENOTDIR);
      }
      own = found;
      return FileVisitResult.CONTINUE;
    }

    @Override
    public FileVisitResult visitFile(Path entry, BasicFileAttributes found) throws IOException {
      if (own == null) {
        throw Errors.of(ENOTDIR);
      }
      Path name = entry.getFileName();
      names.add(name);
      listed.put(name, found);
      return FileVisitResult.CONTINUE;
    }

    /** An entry's failure comes again when it is asked for, and is then reported as its own. */
    @Override
    public FileVisitResult visitFileFailed(Path entry, IOException failure) throws IOException {
      if (own == null) {
        throw failure;
      }
      return visitFile(entry, null);
    }
  }
}
