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

  /**
   * Null if a device is local, and otherwise the type of its file system. One that the table lacks
   * is local, since btrfs and overlayfs make up device numbers for their parts.
   */
  public static String foreignType(MountTable table, long device) {
    List<String> description = table.describe(device);
    if (description.isEmpty()) {
      return table.mounts().isEmpty() ? "unknown" : null;
    }
    return TYPES.contains(description.get(0)) ? null : description.get(0);
  }
}
