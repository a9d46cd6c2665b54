package dev.nulpad.internal.nio;

import dev.nulpad.internal.Automaton;
import dev.nulpad.internal.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The ignore files that apply in one directory, from the strongest to the weakest. */
record Ignores(List<Automaton.State> files) {
  static final String IGNORE_FILE = ".gitignore";
  static final String REPOSITORY = ".git";

  private static final int LARGEST_FILE = 4 << 20;

  static Ignores none() {
    return new Ignores(List.of());
  }

  /** Null if the entry is ignored. Otherwise what applies below it, if it is entered. */
  Ignores judge(Path name, boolean isDirectory, boolean isEntered) {
    String bytes = Host.NAMES.text(name, true);
    List<Automaton.State> below = new ArrayList<>();
    int deciding = bytes.equals(REPOSITORY) ? 1 : 0;
    for (Automaton.State file : files) {
      Automaton.Reading reading = file.read(bytes);
      deciding = deciding == 0 ? reading.rank(isDirectory) : deciding;
      if (isEntered) {
        below.add(reading.below());
      }
    }
    below.removeIf(state -> state.nodes().isEmpty());
    return deciding % 2 == 1 ? null : new Ignores(below);
  }

  /** With a directory's own file. As in git, a link is not followed. */
  Ignores withFileOf(Dir dir) throws IOException {
    return with(read(dir, Path.of(IGNORE_FILE), false));
  }

  /** At the top of a repository, only its {@code info/exclude} applies. */
  Ignores atTop(Dir dir) throws IOException {
    Path store = Path.of(REPOSITORY);
    if (!Files.exists(dir.path.resolve(store))) {
      return this;
    }
    // A submodule or a work tree has a file that says where its repository is.
    store = follow(dir, store, store, "gitdir: ");
    store = follow(dir, store.resolve("commondir"), store, "");
    return none().with(read(dir, store.resolve("info/exclude"), true));
  }

  private static Path follow(Dir dir, Path file, Path otherwise, String prefix) throws IOException {
    String text = read(dir, file, true).trim();
    try {
      return text.length() > prefix.length() && text.startsWith(prefix)
          ? file.resolveSibling(Host.NAMES.path(text.substring(prefix.length()), true))
          : otherwise;
    } catch (Refusal | InvalidPathException noPath) {
      return otherwise;
    }
  }

  private Ignores with(String text) {
    List<Automaton.State> all = new ArrayList<>(files);
    if (!text.isEmpty()) {
      all.add(0, IgnoreFile.parse(text));
    }
    return new Ignores(all);
  }

  /** Empty unless it is a regular file. */
  private static String read(Dir dir, Path name, boolean follow) throws IOException {
    try {
      if (!dir.basic(name, follow).isRegularFile()) {
        return "";
      }
      try (InputStream in = Channels.newInputStream(dir.read(name, follow))) {
        byte[] bytes = in.readNBytes(LARGEST_FILE + 1);
        if (bytes.length > LARGEST_FILE) {
          throw Errors.of("EFBIG");
        }
        return new String(bytes, StandardCharsets.ISO_8859_1);
      }
    } catch (IOException failure) {
      if (Errors.leadsNowhere(failure)) {
        return "";
      }
      throw failure;
    }
  }
}
