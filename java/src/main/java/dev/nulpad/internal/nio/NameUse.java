package dev.nulpad.internal.nio;

/** What a call does with the last name of its path, which decides what a slash after it means. */
enum NameUse {
  LOOKS_UP,
  REMOVES,
  MAKES_DIRECTORY,
  MAKES_FILE,
  MAKES_LINK
}
