package dev.nulpad.safety.stage;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.nulpad.safety.scenario.Acl;
import dev.nulpad.safety.scenario.Entry;
import dev.nulpad.safety.scenario.Permissions;
import dev.nulpad.safety.scenario.User;
import dev.nulpad.support.Probe;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** All that is on the stage, by path. What a bind mount shows is listed only under its own name. */
public record Snapshot(SortedMap<String, Node> nodes) {
  public enum Type {
    FILE,
    DIRECTORY,
    SYMLINK,
    MOUNT_POINT
  }

  /**
   * One name's file.
   *
   * @param text a file's contents or a symlink's target
   * @param inode with the device. A tmpfs never uses a number twice.
   * @param isOld whether a file has the modification time that it was built with
   */
  public record Node(
      Type type,
      String text,
      Permissions permissions,
      boolean hasXattr,
      boolean isOld,
      Object inode) {
    /** All but the inode, which differs from one build of a tree to the next. */
    @Override
    public String toString() {
      return (type + " " + (text.isEmpty() ? "" : "'" + text + "' ") + permissions)
          + (hasXattr ? " xattr" : "")
          + (isOld ? " old" : "");
    }
  }

  public static Snapshot take(List<String> mountPoints) throws IOException {
    Snapshot snapshot = new Snapshot(new TreeMap<>());
    for (String top : Stage.TOPS) {
      snapshot.add(top, mountPoints);
    }
    return snapshot;
  }

  private void add(String name, List<String> mountPoints) throws IOException {
    if (mountPoints.contains(name)) {
      nodes.put(
          name,
          new Node(Type.MOUNT_POINT, "", Permissions.plain(0, User.ROOT), false, false, "mount"));
      return;
    }
    Path path = Path.of(name);
    Map<String, Object> stat =
        Files.readAttributes(path, "unix:mode,uid,gid,fileKey,lastModifiedTime", NOFOLLOW_LINKS);
    int mode = (Integer) stat.get("mode");
    Type type =
        switch (mode & 0170000) {
          case 0100000 -> Type.FILE;
          case 0040000 -> Type.DIRECTORY;
          case 0120000 -> Type.SYMLINK;
          default -> throw new IOException("an unexpected kind of file: " + name);
        };
    Permissions permissions =
        new Permissions(
            mode & 07777,
            (Integer) stat.get("uid"),
            (Integer) stat.get("gid"),
            type == Type.SYMLINK ? Acl.NONE : Acl.read(name, Acl.ACCESS),
            type == Type.DIRECTORY ? Acl.read(name, Acl.DEFAULT) : Acl.NONE);
    String text =
        type == Type.FILE
            ? contents(name)
            : type == Type.SYMLINK ? Files.readSymbolicLink(path).toString() : "";
    boolean hasXattr = type != Type.SYMLINK && Probe.getxattr(name, Entry.XATTR) != null;
    boolean isOld = type == Type.FILE && stat.get("lastModifiedTime").equals(Stage.LONG_AGO);
    nodes.put(name, new Node(type, text, permissions, hasXattr, isOld, stat.get("fileKey")));
    if (type == Type.DIRECTORY) {
      for (String child : new File(name).list()) {
        add(name + "/" + child, mountPoints);
      }
    }
  }

  /** A run of zeros at the start is given by its length. */
  public static String contents(String file) throws IOException {
    try (InputStream in = new FileInputStream(file)) {
      byte[] bytes = in.readAllBytes();
      int zeros = 0;
      while (zeros < bytes.length && bytes[zeros] == 0) {
        zeros++;
      }
      return (zeros == 0 ? "" : zeros + " zeros, ")
          + new String(bytes, zeros, bytes.length - zeros, ISO_8859_1);
    }
  }

  /** Null if there is none, or if {@code path} is null. */
  public Node get(String path) {
    return path == null ? null : nodes.get(path);
  }

  public boolean has(String path, Type type) {
    return get(path) != null && get(path).type == type;
  }

  public Set<String> contents() {
    Set<String> contents = new HashSet<>();
    for (Node node : nodes.values()) {
      if (node.type == Type.FILE) {
        contents.add(node.text);
      }
    }
    return contents;
  }

  /** Where an absolute path leads, also through names that are missing. Null if it loops. */
  public String follow(String path) {
    String at = "";
    Deque<String> names = new ArrayDeque<>(List.of(path.split("/")));
    for (int links = 0; !names.isEmpty(); ) {
      String name = names.pop();
      String next =
          name.equals("..") ? Places.parent(at) : name.matches("\\.?") ? at : at + "/" + name;
      if (!has(next, Type.SYMLINK)) {
        at = next;
      } else if (links++ == 40) {
        return null;
      } else {
        String[] parts = get(next).text().split("/");
        at = get(next).text().startsWith("/") ? "" : at;
        for (int i = parts.length - 1; i >= 0; i--) {
          names.push(parts[i]);
        }
      }
    }
    return at;
  }

  /** The paths that either snapshot has. */
  public SortedSet<String> pathsWith(Snapshot other) {
    SortedSet<String> paths = new TreeSet<>(nodes.keySet());
    paths.addAll(other.nodes.keySet());
    return paths;
  }
}
