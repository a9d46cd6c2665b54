package dev.nulpad.internal.pattern;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Everything that makes a glob. */
public record GlobSource(
    Dialect dialect,
    List<String> includes,
    List<String> excludes,
    boolean hasDefaultExcludes,
    boolean ignoresCase,
    boolean stopsAtPackages) {
  private static final int FORMAT = 1;

  /**
   * The stored form of a serialised glob. Equal globs give equal bytes, since Gradle compares a
   * task's inputs by them.
   */
  public byte[] toBytes() throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeByte(FORMAT);
    out.writeUTF(dialect.name());
    for (List<String> patterns : List.of(includes, excludes)) {
      out.writeInt(patterns.size());
      for (String pattern : patterns) {
        out.writeUTF(pattern);
      }
    }
    out.writeBoolean(hasDefaultExcludes);
    out.writeBoolean(ignoresCase);
    out.writeBoolean(stopsAtPackages);
    return bytes.toByteArray();
  }

  /** Throws {@link IllegalArgumentException} for a format or a dialect that it does not know. */
  public static GlobSource fromBytes(byte[] bytes) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    int format = in.readUnsignedByte();
    if (format != FORMAT) {
      throw new IllegalArgumentException("unknown format " + format);
    }
    return new GlobSource(
        Dialect.valueOf(in.readUTF()),
        readPatterns(in),
        readPatterns(in),
        in.readBoolean(),
        in.readBoolean(),
        in.readBoolean());
  }

  private static List<String> readPatterns(DataInputStream in) throws IOException {
    List<String> patterns = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      patterns.add(in.readUTF());
    }
    return List.copyOf(patterns);
  }
}
