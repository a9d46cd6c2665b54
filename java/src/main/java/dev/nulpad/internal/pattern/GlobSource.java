package dev.nulpad.internal.pattern;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32;

/** Everything that makes a glob. */
public record GlobSource(
    Dialect dialect,
    List<String> includes,
    List<String> excludes,
    boolean hasDefaultExcludes,
    boolean ignoresCase,
    boolean stopsAtPackages) {
  private static final int FORMAT = 2;

  /**
   * The stored form of a serialised glob. Equal globs give equal bytes, since Gradle compares a
   * task's inputs by them. Format 2 is format 1 and a CRC-32 of all the bytes before it.
   */
  public byte[] toBytes() throws IOException {
    return toBytes(FORMAT);
  }

  private byte[] toBytes(int format) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(bytes);
    out.writeByte(format);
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
    if (format > 1) {
      CRC32 checksum = new CRC32();
      checksum.update(bytes.toByteArray());
      out.writeInt((int) checksum.getValue());
    }
    return bytes.toByteArray();
  }

  /** Throws {@link IllegalArgumentException} or {@link IOException} for any other bytes. */
  public static GlobSource fromBytes(byte[] bytes) throws IOException {
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(bytes));
    int format = in.readUnsignedByte();
    if (format < 1 || format > FORMAT) {
      throw new IllegalArgumentException("unknown format " + format);
    }
    GlobSource source =
        new GlobSource(
            Dialect.valueOf(in.readUTF()),
            readPatterns(in),
            readPatterns(in),
            in.readBoolean(),
            in.readBoolean(),
            in.readBoolean());
    if (!Arrays.equals(bytes, source.toBytes(format))) {
      throw new IllegalArgumentException("wrong checksum, or stray bytes");
    }
    return source;
  }

  private static List<String> readPatterns(DataInputStream in) throws IOException {
    List<String> patterns = new ArrayList<>();
    int count = in.readInt();
    if (count > GlobCompiler.MOST_PATTERNS) {
      throw new IllegalArgumentException(count + " patterns");
    }
    while (patterns.size() < count) {
      patterns.add(in.readUTF());
    }
    return List.copyOf(patterns);
  }
}
