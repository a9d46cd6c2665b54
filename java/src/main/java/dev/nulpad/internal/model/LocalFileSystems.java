package dev.nulpad.internal.model;

import java.util.List;
import java.util.Set;

/** Tells the file systems that take their time from this machine and change only through it. */
public final class LocalFileSystems {
  private static final Set<String> TYPES =
      Set.of(
          "bcachefs",
          "btrfs",
          "erofs",
          "ext2",
          "ext3",
          "ext4",
          "f2fs",
          "overlay",
          "ramfs",
          "rootfs",
          "squashfs",
          "tmpfs",
          "xfs",
          "zfs");

  private LocalFileSystems() {}

  public static boolean isLocal(MountTable.Mount mount) {
    return TYPES.contains(mount.kind().split(" ")[0]);
  }

  /**
   * Null if a device is local, and otherwise the type of its file system. That is unknown if the
   * table lacks the device, as it may in a chroot or in another process's mounts.
   */
  public static String foreignType(MountTable table, long device) {
    List<String> description = table.describe(device);
    String type = description.isEmpty() ? "unknown" : description.get(0);
    return TYPES.contains(type) ? null : type;
  }

  /**
   * Whether a file's change time may have been written by the maker of an image. Another image can
   * then have a file with the same attributes and other contents. Such fixed times are whole
   * seconds, except that EROFS passes on any modification time.
   */
  public static boolean mayBeFromImage(MountTable table, Attributes file) {
    boolean isWholeSecond = file.changedNanos() == 0;
    List<String> description = table.describe(file.device());
    if (description.size() < 3) {
      return isWholeSecond && !table.mounts().isEmpty();
    }
    String type = description.get(0);
    if (!isWholeSecond) {
      return type.equals("erofs");
    }
    boolean isReadOnlyDisk =
        description.get(1).startsWith("/dev/") && description.get(2).startsWith("ro");
    return isReadOnlyDisk
        || type.equals("overlay")
        || type.contains("squash")
        || type.contains("erofs");
  }
}
