package dev.nulpad.internal.jobs;

import dev.nulpad.internal.Codec;
import dev.nulpad.internal.Names;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Linux's list of mounts, which alone tells where a bind mount comes from. Empty elsewhere. */
final class MountTable {
  /** The calling thread's, which may have a mount namespace of its own. */
  private static final String FILE = "/proc/thread-self/mountinfo";

  private final List<Mount> mounts = new ArrayList<>();

  /**
   * One line of the list.
   *
   * @param shown the directory or file of the device that the mount shows
   * @param point where it shows it
   */
  private record Mount(String device, String shown, String point) {}

  /** What has {@code path} below some directory can also be reached at {@code point}. */
  record BoundPart(String path, String point) {}

  MountTable(Lookups lookups, Codec codec) throws IOException {
    byte[] table = PathText.IS_WINDOWS ? null : lookups.read(FILE);
    for (String line : table == null ? new String[0] : codec.decode(table).split("\n")) {
      String[] fields = line.split(" ", 6);
      if (fields.length == 6) {
        mounts.add(new Mount(fields[2], unescaped(fields[3]), unescaped(fields[4])));
      }
    }
  }

  private static String unescaped(String field) {
    return field
        .replace("\\040", " ")
        .replace("\\011", "\t")
        .replace("\\012", "\n")
        .replace("\\134", "\\");
  }

  /** The mount points below a real path. */
  List<String> pointsBelow(String directory) {
    List<String> points = new ArrayList<>();
    for (Mount mount : mounts) {
      if (!mount.point.equals(directory) && below(directory, mount.point) != null) {
        points.add(mount.point);
      }
    }
    return points;
  }

  /** The mounts, anywhere, that may show something from below a real path. */
  List<BoundPart> boundParts(String directory) {
    List<BoundPart> parts = new ArrayList<>();
    // The list's order does not say which mount hides which, so each one above is tried.
    for (Mount holder : mounts) {
      String rest = below(holder.point, directory);
      String onDevice = rest == null ? null : Names.join(holder.shown, rest);
      for (Mount mount : rest == null ? List.<Mount>of() : mounts) {
        if (mount.device.equals(holder.device)
            && !mount.shown.equals(onDevice)
            && below(onDevice, mount.shown) != null) {
          parts.add(new BoundPart(below(onDevice, mount.shown), mount.point));
        }
      }
    }
    return parts;
  }

  /** The rest of {@code path} after {@code directory}, or null if it does not start there. */
  private static String below(String directory, String path) {
    String prefix = directory.endsWith("/") ? directory : directory + "/";
    return path.equals(directory)
        ? ""
        : path.startsWith(prefix) ? path.substring(prefix.length()) : null;
  }
}
