package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EINVAL;
import static dev.nulpad.internal.error.SystemError.ENOTDIR;

import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.aliases.Region;
import dev.nulpad.internal.base.ProgressMonitor;
import dev.nulpad.internal.edit.LayoutSurvey;
import dev.nulpad.internal.edit.TreeSync;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.AttributeTable;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.model.SyncReport;
import dev.nulpad.internal.paths.PathConverter;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** {@code syncTree}: what it refuses before it touches anything. */
public final class Sync {
  private final Job job;
  private final String root;
  private final LayoutTree layout;
  private final List<SelectedFiles> selections;

  private Sync(Job job, String root, LayoutTree layout, List<SelectedFiles> selections) {
    this.job = job;
    this.root = root;
    this.layout = layout;
    this.selections = selections;
  }

  /** The layout with a copy of each file that the selections stand for now. */
  public static LayoutTree complete(Job job, LayoutTree given, List<SelectedFiles> selections)
      throws IOException {
    if (selections.isEmpty()) {
      return given;
    }
    try {
      LayoutTree layout = new LayoutTree(given).indexed();
      for (SelectedFiles files : selections) {
        ScanRequest request = ScanRequest.forGlob(files.glob()).checked(job.codec);
        Entries found =
            new Search(job, files.directory(), request.withProgress(job.progress())).scanAll();
        job.count(found.kinds().length);
        String place = files.path().equals(".") ? "" : files.path() + "/";
        for (String file : found.regularFiles(job.codec)) {
          layout.add(place + file, LayoutTree.COPY, PathStrings.join(files.directory(), file));
        }
      }
      return layout;
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
  }

  /** {@code layout} is the result of {@link #complete}. */
  public static SyncReport run(
      Job job, String root, LayoutTree layout, List<SelectedFiles> selections) throws IOException {
    return new Sync(job, root, selections.isEmpty() ? layout.indexed() : layout, selections).run();
  }

  private SyncReport run() throws IOException {
    try {
      layout.requireEncodable(job.codec);
      for (int node = 1; PathSplitter.IS_WINDOWS && node < layout.size(); node++) {
        // Refuses a name that Windows cannot have.
        PathConverter.get().path(layout.name(node), job.codec);
      }
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
    String trimmed = PathSplitter.trimmed(root);
    Attributes found = Delete.checkRoot(job, root, trimmed, false);
    Node top = job.aliases.tracer.locate(trimmed, false);
    if (PathSplitter.endsInDotsOrRoot(trimmed)) {
      throw job.failure(EINVAL, root, null);
    } else if (found != null && !found.isDirectory()) {
      throw job.directoryFailure(ENOTDIR, root);
    } else if (top.mayBeDirectory()) {
      refuseSourcesIn(top);
    }
    LayoutSurvey survey = new LayoutSurvey(job.quietEdit(), layout);
    int links = layout.nodes(LayoutTree.SYMLINK).length + layout.nodes(LayoutTree.HARD_LINK).length;
    if (links > 0 && (found != null || top.status != null)) {
      // A root such as "missing/../out" is not found, and yet is there once its parents are made.
      new SyncLinkCheck(job, top, layout)
          .run(root, survey.run(found == null ? top.path() : trimmed));
    }
    if (found == null) {
      makeRoot(trimmed);
    }
    int fileMode = layout.nodes(LayoutTree.FILE).length == 0 ? 0 : newFileMode();
    return new TreeSync(job.edit(), layout, survey, fileMode).run(trimmed);
  }

  private void makeRoot(String path) throws IOException {
    try {
      job.paths.mkdirs(path, 0777);
    } catch (IOException failure) {
      throw job.engine.errnos().forUser(failure, ErrorContext.DIRECTORY, path, null);
    }
  }

  /**
   * The sync may remove anything below its root. So neither a source nor any link or directory on
   * the way to one may be there.
   */
  private void refuseSourcesIn(Node top) throws IOException {
    List<String> copied = arguments(LayoutTree.COPY);
    List<String> linked = arguments(LayoutTree.HARD_LINK);
    if (copied.isEmpty() && linked.isEmpty() && selections.isEmpty()) {
      return;
    }
    Region region = new Region(job.aliases, top, false);
    // Even if nothing in it is selected, a directory holds files that the caller wants to keep.
    for (SelectedFiles files : selections) {
      if (region.contains(trace(region, files.directory(), files.directory()))) {
        throw refusal(files.directory());
      }
    }
    Set<String> checked = new HashSet<>();
    for (List<String> sources : List.of(copied, linked)) {
      for (String source : sources) {
        String directory = PathSplitter.directory(source);
        if (checked.add(directory) && region.contains(trace(region, source, directory))) {
          throw refusal(source);
        }
      }
    }
    // Only a copy follows a link in its source's last name.
    AttributeTable found = job.quietBulk().statAll(copied, false);
    for (int index = 0; index < found.size(); index++) {
      if (found.kind(index) != FileKinds.FILE || region.hasMountedFiles()) {
        trace(region, copied.get(index), copied.get(index));
      }
    }
  }

  private Node trace(Region region, String source, String path) throws IOException {
    ProgressMonitor.checkInterrupt();
    return job.aliases.tracer.locate(
        path,
        true,
        passed -> {
          if (region.hasBelowTop(passed)) {
            throw refusal(source);
          }
        });
  }

  private IOException refusal(String source) {
    return job.refusal(EINVAL, source, "refusing a source inside the root of a sync");
  }

  private List<String> arguments(int kind) {
    List<String> arguments = new ArrayList<>();
    for (int node : layout.nodes(kind)) {
      arguments.add(layout.argument(node));
    }
    return arguments;
  }

  /**
   * Only Linux shows the umask without changing it for all threads, so elsewhere this is a guess.
   */
  private int newFileMode() throws IOException {
    if (PathSplitter.IS_WINDOWS) {
      return 0755;
    }
    byte[] status = job.lookups.read("/proc/thread-self/status");
    String text = status == null ? "" : NameCodec.LATIN_1.decode(status);
    int line = text.indexOf("\nUmask:\t");
    return 0666
        & ~(line < 0 ? 022 : Integer.parseInt(text, line + 8, text.indexOf('\n', line + 1), 8));
  }
}
