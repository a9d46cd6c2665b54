package dev.nulpad.changes;

import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.IS_WINDOWS;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** A tree as java.nio sees it, with every file read. Only the list of paths comes from a scan. */
record Oracle(SortedMap<String, Entry> entries) {
  record Entry(String contents, Object attributes) {}

  static Oracle of(Path root, ScanOptions options) throws IOException {
    SortedMap<String, Entry> entries = new TreeMap<>();
    Tree tree = FILES.scan(root, options.withTypesOnly(true));
    for (int index = 0; index < tree.size(); index++) {
      entries.put(tree.path(index), read(root.resolve(tree.path(index))));
    }
    return new Oracle(entries);
  }

  private static Entry read(Path file) throws IOException {
    int mode = IS_WINDOWS ? 0 : (Integer) Files.getAttribute(file, "unix:mode", NOFOLLOW_LINKS);
    if (Files.isDirectory(file, NOFOLLOW_LINKS)) {
      return new Entry("directory", mode);
    }
    String names =
        IS_WINDOWS ? "size,lastModifiedTime" : "unix:mode,size,lastModifiedTime,ctime,ino";
    return new Entry(
        Files.isSymbolicLink(file)
            ? "link " + Files.readSymbolicLink(file)
            : "file " + (mode & 0100) + " " + Files.readString(file),
        Files.readAttributes(file, names, NOFOLLOW_LINKS));
  }

  /** In the form of {@link Follower#lines}. */
  List<String> since(Oracle before, boolean byContents) {
    List<String> lines = new ArrayList<>();
    List<String> modified = new ArrayList<>();
    entries.forEach(
        (path, now) -> {
          Entry old = before.entries.get(path);
          if (old == null) {
            lines.add("A " + path);
          } else if (byContents ? !old.contents.equals(now.contents) : !old.equals(now)) {
            modified.add("M " + path);
          }
        });
    lines.addAll(modified);
    before.entries.keySet().stream()
        .filter(path -> !entries.containsKey(path))
        .forEach(path -> lines.add("D " + path));
    return lines;
  }
}
