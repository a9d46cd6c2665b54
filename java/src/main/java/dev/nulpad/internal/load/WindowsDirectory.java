package dev.nulpad.internal.load;

import static dev.nulpad.internal.load.PrivateDirectory.STALE_AFTER_MILLIS;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryFlag;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.nio.file.attribute.AclFileAttributeView;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;

/**
 * Loads the DLL from a new directory that only its owner may enter.
 *
 * <p>Windows cannot delete a DLL that is loaded. So each load first removes the directories of
 * earlier ones, which fails, harmlessly, for a JVM that still runs.
 */
final class WindowsDirectory {
  private static final String FILE = "nulpad_bridge.dll";

  private WindowsDirectory() {}

  /** Returns the file's path. */
  static String load(String place, byte[] library) throws IOException {
    sweep(new File(place));
    Path directory = PrivateDirectory.createUnique(Path.of(place).toAbsolutePath());
    Path file = directory.resolve(FILE);
    try {
      keepOthersOut(directory);
      Handshake.load(Files.write(file, library, StandardOpenOption.CREATE_NEW).toString());
      return file.toString();
    } finally {
      remove(directory.toFile());
      // The next sweep need not wait for this one.
      directory.toFile().setLastModified(System.currentTimeMillis() - 2 * STALE_AFTER_MILLIS);
    }
  }

  private static void keepOthersOut(Path directory) throws IOException {
    AclFileAttributeView access = Files.getFileAttributeView(directory, AclFileAttributeView.class);
    access.setAcl(
        List.of(
            AclEntry.newBuilder()
                .setType(AclEntryType.ALLOW)
                .setPrincipal(access.getOwner())
                .setPermissions(AclEntryPermission.values())
                .setFlags(AclEntryFlag.FILE_INHERIT)
                .build()));
  }

  private static void sweep(File place) {
    String[] names = place.list();
    for (String name : names == null ? new String[0] : names) {
      if (name.startsWith(PrivateDirectory.PREFIX) && isStale(new File(place, name))) {
        remove(new File(place, name));
      }
    }
  }

  private static boolean isStale(File entry) {
    try {
      BasicFileAttributes found =
          Files.readAttributes(
              entry.toPath(), BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
      long age = System.currentTimeMillis() - found.lastModifiedTime().toMillis();
      // A junction is both a directory and "other".
      return found.isDirectory() && !found.isOther() && age >= STALE_AFTER_MILLIS;
    } catch (IOException notOurs) {
      return false;
    }
  }

  private static void remove(File directory) {
    new File(directory, FILE).delete();
    directory.delete();
  }
}
