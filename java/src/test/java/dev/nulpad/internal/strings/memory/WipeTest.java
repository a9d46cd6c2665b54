package dev.nulpad.internal.strings.memory;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.nulpad.StringScope;
import dev.nulpad.internal.strings.kernel.Routes;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** After {@code wipeOnClose}, no block or array that the scope had holds anything. */
class WipeTest {
  private static final List<String> SECRETS =
      List.of("hunter2", "h\u00FCnter2".repeat(30), "\u6F22💡\uDCA1".repeat(1100));

  /** Uses a scope, and returns those of its blocks and arrays that can be read after it closes. */
  private static List<ByteBuffer> leftBehind(Charset charset, boolean before, boolean after)
      throws ReflectiveOperationException {
    List<ByteBuffer> memory = new ArrayList<>();
    try (StringScope strings = StringScope.text(charset)) {
      Field field = StringScope.class.getDeclaredField("workspace");
      field.setAccessible(true);
      Workspace workspace = (Workspace) field.get(strings);
      if (before) {
        strings.wipeOnClose();
      }
      for (String secret : SECRETS) {
        strings.decode(strings.cString(secret));
        assertThrows(IllegalArgumentException.class, () -> strings.cString(secret + "\0"));
        if (workspace.bytes != null) {
          memory.add(ByteBuffer.wrap(workspace.bytes));
        }
      }
      for (Block block = workspace.withRoom(0); block != null; block = block.previous) {
        if (block.free == null) {
          memory.add(block.bytes);
        }
      }
      if (after) {
        strings.wipeOnClose();
      }
    }
    assertFalse(memory.isEmpty());
    return memory;
  }

  private static boolean isZero(List<ByteBuffer> memory) {
    return memory.stream()
        .allMatch(bytes -> IntStream.range(0, bytes.capacity()).allMatch(i -> bytes.get(i) == 0));
  }

  @Test
  void itCoversTheWholeScopeWheneverItIsCalled() throws Throwable {
    Routes.each(
        () -> {
          for (Charset charset : List.of(UTF_8, UTF_16LE)) {
            assertFalse(isZero(leftBehind(charset, false, false)));
            assertTrue(isZero(leftBehind(charset, true, false)));
            assertTrue(isZero(leftBehind(charset, false, true)));
          }
        });
  }

  @Test
  void theNextScopesBufferHoldsZeros() {
    try (StringScope strings = StringScope.text()) {
      strings.cString("a password that is longer than a terminator");
      strings.wipeOnClose();
    }
    try (StringScope strings = StringScope.text()) {
      assertEquals("\0".repeat(64), strings.decode(strings.buffer(64), 64));
    }
  }
}
