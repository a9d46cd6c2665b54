package dev.nulpad.packaging;

import static dev.nulpad.packaging.SyncProject.editQuietly;
import static dev.nulpad.packaging.SyncProject.write;
import static dev.nulpad.support.Support.FILES;
import static dev.nulpad.support.Support.setMode;
import static java.nio.file.StandardCopyOption.COPY_ATTRIBUTES;
import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;

/** What can happen to a {@link SyncProject} between two builds. */
enum SyncEdit {
  EDIT_WITH_SIZE_AND_TIME_KEPT(project -> editQuietly(project.source.resolve("edited"))),
  EDIT_BEHIND_A_LINK(project -> editQuietly(project.root.resolve("outside/linked"))),
  NEW_MODE(project -> setMode(project.source.resolve("run"), 0766)),
  NEW_DIRECTORY_MODE(project -> setMode(project.source.resolve("a"), 0700)),
  ADDITION(project -> write(project.source.resolve("new/deep/file"), "New")),
  REMOVAL(project -> Files.delete(project.source.resolve("gone/deep/only"))),
  FILE_TO_DIRECTORY(
      project -> {
        Files.delete(project.source.resolve("file"));
        write(project.source.resolve("file/inner"), "Below what was a file");
      }),
  DIRECTORY_TO_FILE(
      project -> {
        FILES.deleteTree(project.source.resolve("folder"));
        write(project.source.resolve("folder"), "In a directory's place");
      }),
  DANGLING_LINK(
      project -> Files.createSymbolicLink(project.source.resolve("dangling"), Path.of("nothing"))),

  OUTPUT_DELETED(project -> Files.delete(project.output.resolve("a/2"))),
  OUTPUT_EXTRA(project -> write(project.output.resolve("extra/file"), "Extra")),
  OUTPUT_MODE(project -> setMode(project.output.resolve("run"), 0600)),
  OUTPUT_FILE_TO_LINK(project -> replaceWithLink(project, "b/1", "outside/linked")),
  OUTPUT_DIRECTORY_TO_LINK(
      project -> {
        replaceWithLink(project, "c", "outside");
        editQuietly(project.source.resolve("c/1"));
      }),

  OUTPUT_EDITED(project -> editQuietly(project.output.resolve("a/1"))),
  OTHER_PATTERNS(project -> project.excluded = "md"),
  OTHER_SOURCE(
      project -> {
        Path other = project.root.resolve("other");
        FILES.copyTree(project.source, other, COPY_ATTRIBUTES);
        editQuietly(other.resolve("edited"));
        project.source = other;
      }),
  /**
   * The build fails after it has copied a file, since a directory is in the state's place. Then
   * source and state are put back, so only the output shows what happened.
   */
  FAILED_BUILD(
      project -> {
        Path state = Files.move(project.state, project.root.resolve("old-state"));
        Files.createDirectory(project.state);
        write(project.source.resolve("brief"), "Soon gone");
        project.build().failed();
        Files.delete(project.source.resolve("brief"));
        assertTrue(Files.exists(project.output.resolve("brief")));
        Files.move(state, project.state, REPLACE_EXISTING);
      }),
  DAMAGED_STATE(
      project -> {
        byte[] state = Files.readAllBytes(project.state);
        state[state.length / 3] ^= 1;
        Files.write(project.state, state);
        Files.delete(project.source.resolve("debug.log"));
      }),

  OUTPUT_ROOT_DELETED(project -> FILES.deleteTree(project.output)),
  OUTPUT_ROOT_TO_LINK(project -> replaceWithLink(project, "", "assets")),
  OTHER_OUTPUT(project -> project.output = project.output.resolveSibling("elsewhere"));

  // A real build takes seconds, so edits that cannot hide one another share one.
  static final Set<SyncEdit> OF_FILES = EnumSet.range(EDIT_WITH_SIZE_AND_TIME_KEPT, DANGLING_LINK);
  static final Set<SyncEdit> OF_OUTPUT = EnumSet.range(OUTPUT_DELETED, OUTPUT_DIRECTORY_TO_LINK);
  static final Set<SyncEdit> EACH_ALONE = EnumSet.range(OUTPUT_EDITED, DAMAGED_STATE);

  private interface Action {
    void apply(SyncProject project) throws Exception;
  }

  private final Action action;

  SyncEdit(Action action) {
    this.action = action;
  }

  void apply(SyncProject project) throws Exception {
    action.apply(project);
  }

  static void applyAll(SyncProject project, Set<SyncEdit> edits) throws Exception {
    for (SyncEdit edit : edits) {
      edit.apply(project);
    }
  }

  private static void replaceWithLink(SyncProject project, String inOutput, String target)
      throws IOException {
    FILES.deleteTree(project.output.resolve(inOutput));
    Files.createSymbolicLink(project.output.resolve(inOutput), project.root.resolve(target));
  }
}
