package dev.nulpad.internal.model;

import dev.nulpad.internal.paths.PathStrings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Linux's list of mounts, which alone tells where a bind mount comes from. */
public final class MountTable {
  /** The calling thread's, which may have a mount namespace of its own. */
  public static final String FILE = "/proc/thread-self/mountinfo";

  private final List<Mount> mounts = new ArrayList<>();

  private final Map<Long, List<String>> descriptions = new HashMap<>();

  /**
   * One line of the list.
   *
   * @param device as {@code MAJOR:MINOR}
   * @param shown the directory or file of the device that the mount shows
   * @param point where it shows it
   * @param kind the file system's type, source and options
   */
  public record Mount(String id, String device, String shown, String point, String kind) {}

  /**
   * A bind mount at {@code point} of {@code path}, which is relative to the directory asked about.
   */
  public record BoundPart(String path, String point) {}

  /** {@code text} is that of {@link #FILE}, or empty. */
  public MountTable(String text) {
    for (String line : text.split("\n")) {
      String[] fields = line.split(" ", 6);
      if (fields.length == 6) {
        String kind = line.substring(line.indexOf(" - ") + 3);
        mounts.add(
            new Mount(fields[0], fields[2], unescaped(fields[3]), unescaped(fields[4]), kind));
      }
    }
  }

  public List<Mount> mounts() {
    return mounts;
  }

  /** The type, the source and the options of a device's file system. Empty if it has no mount. */
  public List<String> describe(long device) {
    return descriptions.computeIfAbsent(device, this::findDescription);
  }

  private List<String> findDescription(long device) {
    String numbers = (device >>> 8 & 0xFFF) + ":" + (device & 0xFF | device >>> 12 & 0xFFFFFF00L);
    for (Mount mount : mounts) {
      if (mount.device.equals(numbers)) {
        return List.of(mount.kind.split(" "));
      }
    }
    return List.of();
  }

  /**
   * Counts a device that was found at a real path as part of the nearest mount above, if there is
   * one. Btrfs and overlayfs make up numbers for their parts, which the list lacks.
   */
  public void place(long device, String path) {
    int nearest = 0;
    for (Mount mount : mounts) {
      if (mount.point.length() >= nearest && below(mount.point, path) != null) {
        nearest = mount.point.length();
        descriptions.put(device, List.of(mount.kind.split(" ")));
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
  public List<String> pointsBelow(String directory) {
    List<String> points = new ArrayList<>();
    for (Mount mount : mounts) {
      if (!mount.point.equals(directory) && below(directory, mount.point) != null) {
        points.add(mount.point);
      }
    }
    return points;
  }

  /** The other paths at which mounts may show a real path, or something from below it. */
  public List<BoundPart> boundParts(String directory) {
    List<BoundPart> parts = new ArrayList<>();
    // The list's order does not say which mount hides which, so each one above is tried.
    for (Mount holder : mounts) {
      String rest = below(holder.point, directory);
      String onDevice = rest == null ? null : PathStrings.join(holder.shown, rest);
      for (Mount mount : rest == null ? List.<Mount>of() : mounts) {
        String part = mount.device.equals(holder.device) ? below(onDevice, mount.shown) : null;
        String way = mount.device.equals(holder.device) ? below(mount.shown, onDevice) : null;
        if (mount != holder && way != null) {
          parts.add(new BoundPart("", PathStrings.join(mount.point, way)));
        } else if (mount != holder && part != null) {
          parts.add(new BoundPart(part, mount.point));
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
