package dev.nulpad.internal.nio.sys;

/** What a call does with the last name of its path, which decides what a slash after it means. */
public enum NameUse {
  LOOKS_UP,
  REMOVES,
  MAKES_DIRECTORY,
  MAKES_FILE,
  MAKES_LINK
}
