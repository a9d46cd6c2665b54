package dev.nulpad.internal.jobs;

import static dev.nulpad.internal.error.SystemError.EEXIST;

import dev.nulpad.internal.aliases.Aliases;
import dev.nulpad.internal.aliases.PathTracer;
import dev.nulpad.internal.aliases.PathTracer.Node;
import dev.nulpad.internal.aliases.Region;
import dev.nulpad.internal.edit.Edit;
import dev.nulpad.internal.edit.ScannedTree;
import dev.nulpad.internal.edit.TreeCopy;
import dev.nulpad.internal.model.Attributes;
import dev.nulpad.internal.paths.PathSplitter;
import dev.nulpad.internal.spi.CopyFlags;
import dev.nulpad.internal.spi.Directory;
import dev.nulpad.internal.spi.Engine;
import dev.nulpad.internal.spi.PathOps;
import dev.nulpad.internal.spi.ScanRequest;
import dev.nulpad.internal.strings.names.NameCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** {@code copy}, {@code copyFile} and {@code copyTree}. */
public final class Copy {
  private Copy() {}

  /** Overwrites {@code to} in place. Both paths start at {@code paths}. */
  public static void contents(Engine engine, PathOps paths, NameCodec codec, String from, String to)
      throws IOException {
    Job job = new Job(engine, paths, codec, 1, null);
    job.checkSpelling(from, to);
    try {
      Attributes existing = job.lookups.stat(to, true);
      Attributes source = existing == null ? null : job.lookups.stat(from, true);
      if (source != null && !source.isDirectory() && Aliases.mayBeSameFile(source, existing)) {
        PathTracer tracer = job.aliases.tracer;
        if (job.aliases.isSameFile(tracer.locate(from, true), tracer.locate(to, true))) {
          return;
        }
      }
    } catch (IOException failure) {
      throw job.withPaths(failure, from, to);
    }
    paths.copy(from, to);
  }

  public static void file(Job job, String from, String to, CopyFlags flags) throws IOException {
    Endpoints ends = new Endpoints(job, from, to, from, !flags.has(CopyFlags.NO_FOLLOW));
    if (!ends.areSameFile() && !(flags.has(CopyFlags.REPLACE) && ends.areSameLink())) {
      entry(job, ends, flags);
    }
  }

  /** Only the glob of {@code filter} counts. */
  public static void tree(Job job, String from, String to, ScanRequest filter, CopyFlags flags)
      throws IOException {
    Endpoints ends = new Endpoints(job, from, to, from, !flags.has(CopyFlags.NO_FOLLOW));
    if (ends.areSameFile() || isLinkOfSource(job, ends)) {
      throw ends.intoItself();
    } else if (!ends.source.isDirectory()) {
      entry(job, ends, flags.with(CopyFlags.KEEP_MODES));
      return;
    }
    Region source = ends.refuseDirectoryIntoItself();
    refuseTakenName(ends, flags);
    boolean keepsAttributes = flags.has(CopyFlags.ATTRIBUTES);
    ScannedTree tree = ends.scanSource(filter.with(ScanRequest.ATTRIBUTES, keepsAttributes));
    if (ends.existing != null) {
      new MergeCheck(job, ends, tree).run(source);
    }
    TreeCopy writer = new TreeCopy(job.edit(), tree, flags.with(CopyFlags.KEEP_MODES), null);
    try (Directory parent = ends.openParent(to)) {
      if (!ends.replacesFileWithTree()) {
        writer.run(from, to, parent, Edit.nameOf(PathSplitter.trimmed(to)));
        return;
      }
      // The file goes only once the whole tree is there.
      try (Temporary copy = new Temporary(job, ends, parent)) {
        writer.run(from, to, parent, copy.name);
        copy.putInPlace(true);
      }
    }
  }

  private static void entry(Job job, Endpoints ends, CopyFlags flags) throws IOException {
    refuseTakenName(ends, flags);
    ends.refuseLinkOverItsTarget();
    job.bulk().copyEntry(ends.from, ends.to, flags);
  }

  private static void refuseTakenName(Endpoints ends, CopyFlags flags) throws IOException {
    if (ends.existing != null && !flags.has(CopyFlags.REPLACE)) {
      throw ends.failure(EEXIST);
    }
  }

  /**
   * Whether the source's path goes through the destination, as in a copy of {@code link/.} to
   * {@code link}.
   */
  private static boolean isLinkOfSource(Job job, Endpoints ends) throws IOException {
    if (ends.existing == null || !ends.existing.isSymlink() || ends.source.isSymlink()) {
      return false;
    }
    List<Node> route = new ArrayList<>();
    Node source = job.aliases.tracer.locate(ends.from, true, route::add);
    return job.aliases.isAmong(ends.targetNode(), route)
        && job.aliases.isSameFile(source, job.aliases.tracer.locate(ends.to, true));
  }
}
