package dev.nulpad.internal.edit;

import static dev.nulpad.internal.error.SystemError.ESTALE;

import dev.nulpad.internal.base.IntList;
import dev.nulpad.internal.error.ErrorContext;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.model.LayoutTree;
import dev.nulpad.internal.model.SyncReport;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.RenameModes;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;

/**
 * Makes a directory hold exactly a layout. Entries that are right already are kept, wrong ones are
 * replaced, and all others are removed. It goes on after a failure.
 */
public final class TreeSync {
  private final Edit edit;
  private final LayoutTree layout;
  private final LayoutSurvey survey;
  private final SyncLeaves leaves;
  private final TreeRun run = new TreeRun(false);
  private final LongAdder removed = new LongAdder();
  private final TreeDeletion deletion;
  private final boolean[] isMade;
  private final List<SyncReport.Extra> removedExtras =
      Collections.synchronizedList(new ArrayList<>());

  /** {@code fileMode} is what a new file is expected to get. */
  public TreeSync(Edit edit, LayoutTree layout, LayoutSurvey survey, int fileMode) {
    this.edit = edit;
    this.layout = layout;
    this.survey = survey;
    leaves = new SyncLeaves(edit, layout, survey, fileMode);
    deletion = new TreeDeletion(edit, removed);
    isMade = new boolean[layout.size()];
  }

  /** {@code root} is a directory, and does not end in a slash. */
  public SyncReport run(String root) throws IOException {
    TreeRun.Failure failure;
    try (Directory parent = edit.openParent(root);
        Directory top = parent.enter(Edit.nameOf(root), true)) {
      failure = run.run(edit.context(), new Syncing(null, null, 0), top, null);
    } catch (IOException cause) {
      throw edit.atRoot(cause, root);
    }
    if (failure != null) {
      throw forUser(failure, root);
    }
    IntList made = new IntList(0);
    for (int node = 1; node < isMade.length; node++) {
      if (isMade[node]) {
        made.add(node);
      }
    }
    return new SyncReport(
        isMade.length - 1 - made.size(), removed.sum(), made.toArray(), removedExtras);
  }

  /** If an entry's source is at fault, that is named first. */
  private IOException forUser(TreeRun.Failure failure, String root) {
    if (failure.task() instanceof Syncing task && failure.index() >= 0) {
      int node = survey.children.get(task.directory, failure.index());
      IOException fault = leaves.faultOfSource(node);
      if (fault != null && edit.is(failure.cause(), ESTALE, edit.errnos().errorOf(fault))) {
        return edit.errnos()
            .forUser(
                fault,
                ErrorContext.FILE,
                layout.argument(node),
                PathStrings.join(root, failure.path()));
      }
    }
    return edit.below(root, failure);
  }

  private final class Syncing extends DirectoryTask {
    private final int directory;

    Syncing(DirectoryTask parent, String name, int directory) {
      super(parent, name);
      this.directory = directory;
    }

    @Override
    int begin(TreeRun.Cursor at) throws IOException {
      if (isMade[directory]) {
        survey.forgetEntriesOf(directory);
        return survey.children.count(directory);
      }
      edit.unlock(at.target());
      for (SyncReport.Extra extra : survey.extrasIn(directory, at.target())) {
        if (remove(at, extra.name(), extra.kind())) {
          removedExtras.add(extra);
        }
      }
      return survey.children.count(directory);
    }

    @Override
    String nameOf(int index) {
      return layout.name(survey.children.get(directory, index));
    }

    @Override
    void visit(int index, TreeRun.Cursor at) throws IOException {
      int node = survey.children.get(directory, index);
      String child = layout.name(node);
      if (layout.kind(node) == LayoutTree.DIRECTORY) {
        try (Directory below = keepOrMakeDirectory(node, at, child)) {
          if (below != null) {
            at.enter(new Syncing(this, child, node), below, null);
          }
        }
      } else if (survey.kind(node) == LayoutSurvey.ABSENT) {
        leaves.make(node, at, child);
        isMade[node] = true;
      } else {
        isMade[node] = !leaves.isRight(node, at, child) && replace(node, at, child);
      }
    }

    @Override
    void finish(TreeRun.Cursor at, boolean isWhole) throws IOException {
      at.target().endWriting();
    }

    /** Null if the old entry would not go. */
    private Directory keepOrMakeDirectory(int node, TreeRun.Cursor at, String child)
        throws IOException {
      try {
        if (survey.mayBeDirectory(node)) {
          return at.target().enter(child, false);
        }
      } catch (IOException failure) {
        if (!edit.isNoDirectory(failure)) {
          throw failure;
        }
      }
      if (survey.kind(node) != LayoutSurvey.ABSENT && !remove(at, child, survey.kind(node))) {
        return null;
      }
      at.target().mkdir(child);
      isMade[node] = true;
      return at.target().enter(child, false);
    }

    /**
     * The successor is made beside the old entry and renamed over it, so the name is never free.
     * False if the old one proves right after all.
     */
    @SuppressWarnings("try") // The resource is there only to be closed.
    private boolean replace(int node, TreeRun.Cursor at, String child) throws IOException {
      Directory here = at.target();
      String successor = PathStrings.temporary();
      leaves.make(node, at, successor);
      // A rename that succeeds leaves it too, if both names are of one file.
      try (Closeable discards = () -> edit.remove(here, successor, FileKinds.FILE, false)) {
        if (leaves.isLike(node, at, child, successor)) {
          return false;
        } else if (renameOver(here, successor, child)) {
          removed.increment();
        } else if (remove(at, child, FileKinds.DIRECTORY)) {
          here.rename(successor, child, RenameModes.REPLACE);
        }
        return true;
      }
    }

    /** False if a directory is in the way, which on Windows a link may be too. */
    private boolean renameOver(Directory here, String from, String to) throws IOException {
      try {
        here.rename(from, to, RenameModes.REPLACE);
        return true;
      } catch (IOException failure) {
        Attributes old = here.stat(to);
        if (old != null && (old.isDirectory() || PathSplitter.IS_WINDOWS && old.isSymlink())) {
          return false;
        }
        throw failure;
      }
    }

    /** Deletes an entry and all below it. False, with the failure noted, if any of it stays. */
    private boolean remove(TreeRun.Cursor at, String child, int kind) throws IOException {
      TreeRun.Failure failure = deletion.deleteEntry(at, this, child, kind);
      if (failure != null) {
        run.note(failure);
      }
      return failure == null;
    }
  }
}
