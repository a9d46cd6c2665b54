package dev.nulpad.internal.strings.kernel;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import org.junit.jupiter.api.Test;

class StringStorageTest {
  @Test
  void theSelfTestRejectsGettersThatLie() throws ReflectiveOperationException {
    MethodHandle latin1 =
        MethodHandles.insertArguments(
            MethodHandles.publicLookup()
                .unreflect(String.class.getMethod("getBytes", java.nio.charset.Charset.class)),
            1,
            ISO_8859_1);
    // The constructor that takes each character's high byte.
    MethodHandle constructor =
        MethodHandles.publicLookup()
            .unreflectConstructor(String.class.getConstructor(byte[].class, int.class))
            .asType(MethodType.methodType(String.class, byte[].class, byte.class));
    for (byte coder = 0; coder < 3; coder++) {
      assertFalse(
          StringStorage.passesSelfTest(
              latin1,
              MethodHandles.dropArguments(
                  MethodHandles.constant(byte.class, coder), 0, String.class),
              constructor));
    }
  }
}
