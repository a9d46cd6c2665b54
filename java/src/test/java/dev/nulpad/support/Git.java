package dev.nulpad.support;

import static dev.nulpad.support.Support.FILES;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.nulpad.FileType;
import dev.nulpad.Glob;
import dev.nulpad.ScanOptions;
import dev.nulpad.Tree;
import dev.nulpad.TreeVisitor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The real git, without the user's configuration, as the judge of what is ignored. */
public final class Git {
  public static final Glob ALL = Glob.ant(List.of(), List.of());
  public static final ScanOptions IGNORING =
      ScanOptions.defaults().withGitignore(true).withTypesOnly(true).withSorted(true);

  private static final String COMMAND =
      "env -u GIT_DIR -u GIT_INDEX_FILE -u GIT_WORK_TREE GIT_CONFIG_GLOBAL=/dev/null"
          + " GIT_CONFIG_NOSYSTEM=1 git -c core.excludesFile=/dev/null -c user.name=test -c"
          + " user.email=test@localhost -c protocol.file.allow=always -c init.defaultBranch=main";

  private Git() {}

  /** Runs each command, whose arguments are separated by spaces. Returns the last one's output. */
  public static String run(Path directory, String... commands)
      throws IOException, InterruptedException {
    String output = null;
    for (String command : commands) {
      output = attempt(directory, List.of(command.split(" "))).succeeded();
    }
    return output;
  }

  public static Child attempt(Path directory, List<String> arguments)
      throws IOException, InterruptedException {
    return Child.run(directory, List.of(COMMAND.split(" ")), arguments);
  }

  /** Makes a repository with these empty files, and with the lines of its ignore file. */
  public static Path create(Path top, String options, String files, String... ignored)
      throws IOException, InterruptedException {
    run(Files.createDirectories(top), ("init -q --template= " + options).trim());
    touchAll(top, files);
    Files.write(top.resolve(".gitignore"), List.of(ignored));
    return top;
  }

  public static void touchAll(Path directory, String files) throws IOException {
    for (String file : files.split(" ")) {
      Support.touch(directory, file);
    }
  }

  /** What git lists and is there. For a repository in the tree, what git lists in that. */
  public static List<String> listed(Path root) throws IOException, InterruptedException {
    List<String> paths = new ArrayList<>();
    // Git prints advice when it has to expand a sparse index.
    String command = "-c advice.sparseIndexExpanded=false ls-files -z -co --exclude-standard";
    for (String path : Stream.of(run(root, command).split("\0")).distinct().toList()) {
      Path file = root.resolve(path);
      if (path.isEmpty() || !Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
        continue;
      } else if (!Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS)) {
        paths.add(path);
      } else if (run(file, "rev-parse --show-prefix").isBlank()) {
        listed(file).forEach(below -> paths.add(root.relativize(file) + "/" + below));
      }
    }
    return Patterns.byBytes(paths);
  }

  /** Compares a scan and a walk with git, and a glob if there are no links. Returns the paths. */
  public static List<String> assertAgrees(Path root, String context) throws Exception {
    Tree tree = FILES.scan(root, IGNORING);
    assertEquals(List.of(), tree.errors(), context);
    List<String> expected = listed(root);
    assertEquals(expected, files(tree), context);
    assertEquals(expected, walked(root, IGNORING), context);
    if (IntStream.range(0, tree.size()).allMatch(index -> tree.type(index) != FileType.SYMLINK)) {
      assertEquals(expected, FILES.glob(root.toString(), ALL, true), context);
    }
    return expected;
  }

  /** The paths of all but the directories. */
  public static List<String> files(Tree tree) {
    return IntStream.range(0, tree.size())
        .filter(index -> tree.type(index) != FileType.DIRECTORY)
        .mapToObj(tree::path)
        .toList();
  }

  public static List<String> walked(Path root, ScanOptions options) throws IOException {
    List<String> paths = new ArrayList<>();
    FILES.walk(
        root,
        options,
        (path, type, stat) -> {
          if (type != FileType.DIRECTORY) {
            paths.add(path);
          }
          return TreeVisitor.Action.CONTINUE;
        });
    return Patterns.byBytes(paths);
  }
}
