package sun.misc;

import java.lang.reflect.Field;

/** What we call of the JDK's class. See gradle/java.gradle. */
public abstract class Unsafe {
  public abstract long objectFieldOffset(Field field);

  public abstract long getLong(Object holder, long offset);

  public abstract void putLong(Object holder, long offset, long value);

  public abstract void putInt(Object holder, long offset, int value);

  public abstract int arrayBaseOffset(Class<?> arrayType);

  public abstract void putByte(long address, byte value);

  public abstract void putInt(long address, int value);

  public abstract void putLong(long address, long value);

  public abstract long allocateMemory(long size);

  public abstract void freeMemory(long address);
}
