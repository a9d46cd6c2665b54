package dev.nulpad.internal.snapshot;

import dev.nulpad.internal.model.FileKinds;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The digests of directories. Users keep them as cache keys, so their definition is fixed. */
public final class TreeDigest {
  static final int LENGTH = 32;

  private TreeDigest() {}

  static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError("Every JDK has SHA-256", impossible);
    }
  }

  /** The digest of the entry at a path, or null if there is none. The caller must not change it. */
  public static byte @Nullable [] of(Folder root, byte[] path) {
    if (path.length == 0) {
      return of(root);
    }
    Folder folder = root;
    for (int start = 0, end = 0; folder != null; start = ++end) {
      while (end < path.length && path[end] != '/') {
        end++;
      }
      int index = folder.find(path, start, end);
      if (index < 0) {
        return null;
      } else if (end == path.length) {
        Folder child = folder.child(index);
        return child != null ? of(child) : ofContent(folder, index, sha256());
      }
      folder = folder.child(index);
    }
    return null;
  }

  /** Each folder remembers its digest, so after a change only those above it are hashed again. */
  private static byte[] of(Folder top) {
    List<Folder> unknown = new ArrayList<>(top.digest == null ? List.of(top) : List.of());
    for (int next = 0; next < unknown.size(); next++) {
      Folder folder = unknown.get(next);
      for (int index = 0; index < folder.size(); index++) {
        if (folder.child(index) != null && folder.child(index).digest == null) {
          unknown.add(folder.child(index));
        }
      }
    }
    MessageDigest listing = sha256();
    MessageDigest target = sha256();
    for (int next = unknown.size() - 1; next >= 0; next--) {
      Folder folder = unknown.get(next);
      for (int index = 0; index < folder.size(); index++) {
        Folder child = folder.child(index);
        byte[] digest = child != null ? child.digest : ofContent(folder, index, target);
        int start = folder.nameStart(index);
        listing.update((byte) folder.kind(index));
        listing.update((byte) (folder.isExecutableFile(index) ? 1 : 0));
        listing.update(folder.names, start, folder.nameEnds[index] - start);
        listing.update((byte) 0);
        listing.update(digest != null ? digest : new byte[LENGTH]);
      }
      folder.digest = listing.digest();
    }
    return top.digest;
  }

  private static byte[] ofContent(Folder folder, int index, MessageDigest sha256) {
    byte[] content = folder.content(index);
    return content != null && folder.kind(index) == FileKinds.SYMLINK
        ? sha256.digest(content)
        : content;
  }
}
