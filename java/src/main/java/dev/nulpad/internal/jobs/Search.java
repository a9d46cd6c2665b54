package dev.nulpad.internal.jobs;

import dev.nulpad.internal.git.GitRules;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.model.Entries;
import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.pattern.Ignores;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.spi.Visitor;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * {@code scan}, {@code glob} and {@code walk}. It adds git's rules to a request, and decides which
 * errors are reported: the back end's and those of reading git's files, less those of entries that
 * have vanished.
 */
public final class Search {
  private final Job job;
  private final String root;
  private final ScanRequest request;

  /** Null unless the request asks what git ignores. */
  private final GitRules git;

  public Search(Job job, String root, ScanRequest request) throws IOException {
    this(
        job,
        root,
        request,
        request.has(ScanRequest.GITIGNORE) ? new GitRules(job.engine, root, job.codec) : null);
  }

  Search(Job job, String root, ScanRequest request, GitRules git) {
    this.job = job;
    this.root = root;
    this.git = git;
    this.request = request.withGit(git);
  }

  /** The result's errors are in the order of their paths. */
  public Entries scan() throws IOException {
    Entries found = request.narrow(job.bulk().scan(root, request), job.codec);
    List<IOException> errors = new ArrayList<>();
    for (IOException error : found.errors()) {
      if (!hasVanished(error)) {
        errors.add(error);
      }
    }
    int ordered = errors.size();
    for (IOException error; (error = nextErrorOfGit()) != null; ) {
      errors.add(error);
    }
    if (errors.size() > ordered) {
      errors.sort(Comparator.comparing(Search::pathOf));
    }
    return found.withErrors(List.copyOf(errors));
  }

  public List<String> regularFiles() throws IOException {
    return scanAll().regularFiles(job.codec);
  }

  /** Throws the first error but a loop, since a part that is missing would go unnoticed. */
  public Entries scanAll() throws IOException {
    Entries found = scan();
    for (IOException error : found.errors()) {
      if (!(error instanceof FileSystemLoopException)) {
        throw error;
      }
    }
    return found;
  }

  public void walk(Visitor visitor) throws IOException {
    Reporter reporter = new Reporter(visitor);
    job.bulk().walk(root, request, reporter);
    if (reporter.lastAction != Visitor.STOP) {
      reporter.reportErrorsOfGit();
    }
  }

  /** Passes a walk's entries on, and before each the errors that reading git's files has met. */
  private final class Reporter implements Visitor {
    private final Visitor visitor;
    private int lastAction = CONTINUE;

    Reporter(Visitor visitor) {
      this.visitor = visitor;
    }

    @Override
    public int visit(String path, int kind, Attributes attributes) throws IOException {
      reportErrorsOfGit();
      boolean isLeftOut =
          request.glob() != null && kind != FileKinds.DIRECTORY && !request.glob().allows(path);
      lastAction = isLeftOut ? CONTINUE : visitor.visit(path, kind, attributes);
      return lastAction;
    }

    @Override
    public void failed(IOException error) throws IOException {
      if (!hasVanished(error)) {
        visitor.failed(error);
      }
    }

    void reportErrorsOfGit() throws IOException {
      for (IOException error; (error = nextErrorOfGit()) != null; ) {
        visitor.failed(error);
      }
    }
  }

  private boolean hasVanished(IOException error) {
    String path = pathOf(error);
    // An ignore file that cannot be read hides its whole directory.
    if (git != null && path.endsWith("/" + Ignores.IGNORE_FILE)) {
      path = PathSplitter.directory(path);
    }
    return error instanceof FileSystemException && Vanished.explains(job, error, path);
  }

  /** Null if there is none at present. */
  private IOException nextErrorOfGit() {
    for (GitRules.Failure failure; git != null && (failure = git.nextFailure()) != null; ) {
      if (!Vanished.explains(job, failure.error(), failure.hidden())) {
        return failure.error();
      }
    }
    return null;
  }

  private static String pathOf(IOException error) {
    return error instanceof FileSystemException named ? named.getFile() : "";
  }
}
