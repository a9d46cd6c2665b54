package dev.nulpad.internal.nio.sys;

import static dev.nulpad.internal.error.SystemError.ENAMETOOLONG;
import static dev.nulpad.internal.error.SystemError.ENOTSUP;
import static dev.nulpad.internal.error.SystemError.EPERM;
import static dev.nulpad.internal.error.SystemError.ERANGE;

import dev.nulpad.internal.model.FileKinds;
import dev.nulpad.internal.paths.PathStrings;
import dev.nulpad.internal.paths.Refusals;
import dev.nulpad.internal.strings.names.NameCodec;
import dev.nulpad.internal.strings.names.Refusal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One file's extended attributes, of which java.nio reaches the {@code user} namespace. */
public final class Xattrs {
  private static final String NAMESPACE = "user.";
  private static final int LONGEST_NAME = 255;

  /** Null for links, pipes and devices, which have none and must not be opened. */
  private final UserDefinedFileAttributeView view;

  public Xattrs(Path path, boolean follow) throws IOException {
    int kind = Metadata.exactly(path, follow).kind();
    if (kind != FileKinds.FILE && kind != FileKinds.DIRECTORY) {
      view = null;
      return;
    }
    view = Files.getFileAttributeView(path, UserDefinedFileAttributeView.class, Host.links(follow));
    if (view == null) {
      throw Errors.unsupported("reach extended attributes on this system");
    }
  }

  /** The name as java.nio takes it. */
  public static String key(String name, NameCodec codec) throws IOException {
    String text;
    try {
      if (name.length() > PathStrings.MAX_UNITS || codec.measure(name) >= Host.PATH_MAX) {
        throw Errors.of(ENAMETOOLONG);
      } else if (name.isEmpty() || codec.measure(name) > LONGEST_NAME) {
        throw Errors.of(ERANGE);
      }
      text = NameCodec.UTF_8.decode(codec.encode(name));
    } catch (Refusal refusal) {
      throw Refusals.invalidPath(refusal);
    }
    if (!text.startsWith(NAMESPACE) || !Host.NAMES.isCarriedAsText(text, NameCodec.UTF_8)) {
      throw Errors.unsupported("name this extended attribute");
    }
    return text.substring(NAMESPACE.length());
  }

  public List<String> keys() throws IOException {
    return view == null ? List.of() : view.list();
  }

  /** Whether the file system has any, which a missing one's error tells. */
  public boolean areSupported() {
    try {
      return view != null && view.size("nulpad") >= 0;
    } catch (IOException failure) {
      return !Errors.is(failure, ENOTSUP);
    }
  }

  public List<String> list(NameCodec codec) throws IOException {
    List<String> names = new ArrayList<>();
    for (String key : keys()) {
      if (!Host.NAMES.isCarriedAsText(key, NameCodec.UTF_8) || key.indexOf(0xFFFD) >= 0) {
        throw Errors.unsupported("decode the name of an extended attribute in this locale");
      }
      names.add(codec.decode((NAMESPACE + key).getBytes(StandardCharsets.UTF_8)));
    }
    return List.copyOf(names);
  }

  public byte[] get(String key) throws IOException {
    while (keys().contains(key)) {
      int size = view.size(key);
      ByteBuffer value = ByteBuffer.allocate(size);
      try {
        return Arrays.copyOf(value.array(), size == 0 ? 0 : view.read(key, value));
      } catch (FileSystemException failure) {
        if (view.size(key) <= size) {
          throw failure;
        }
      }
    }
    return null;
  }

  public void set(String key, byte[] value) throws IOException {
    if (view == null) {
      throw Errors.of(EPERM);
    }
    view.write(key, ByteBuffer.wrap(value));
  }

  public boolean remove(String key) throws IOException {
    if (view == null) {
      throw Errors.of(EPERM);
    }
    boolean isThere = keys().contains(key);
    if (isThere) {
      view.delete(key);
    }
    return isThere;
  }
}
