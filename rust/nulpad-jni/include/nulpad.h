/* Java strings as C strings. The bytes are standard UTF-8 or raw Latin-1, never JNI's modified UTF-8.
 *
 * The first part reads a string that Java has encoded. It is inline, and needs no library. Define
 * NULPAD_NO_JNI to get that part alone, without jni.h.
 */
#ifndef NULPAD_H
#define NULPAD_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The bytes at an address from StringScope.cString, StringScope.counted or NativeString.address.
 * A NUL follows them. They are valid while the scope is open, or the NativeString is reachable. */
static inline const char *nulpad_chars(int64_t address) { return (const char *)(intptr_t)address; }

/* The length in bytes, in constant time, of a result of nulpad_chars or a nulpad_get function, or
 * of an element of StringScope.argv. It counts NULs within the string, but not the one after it. */
static inline size_t nulpad_length(const char *chars) {
  uint32_t length;
  memcpy(&length, chars - sizeof length, sizeof length);
  return length;
}

#ifndef NULPAD_NO_JNI

/* The second part converts a jstring. Link with libnulpad.a if you call it.
 *
 * Every function that takes a JNIEnv needs the calling thread's. If it returns NULL, a Java
 * exception is pending; if one was pending already, it returns NULL and leaves that one.
 *
 * The functions with "text" in their names replace what is ill-formed, as the JDK does. Those that
 * take a nulpad_encoding are for file names, which must come back unchanged.
 */
#include <jni.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
  /* A lone U+DC80..U+DCFF is the byte 0x80..0xFF. Any other lone surrogate is refused. */
  NULPAD_UTF_8 = 0,
  /* One char is one byte. A char above U+00FF is refused. */
  NULPAD_LATIN_1 = 1
} nulpad_encoding;

/* Space for one string, meant for the stack. It must not be copied.
 *
 * A buffer may be released only after a nulpad_get function has been given it, with any result, or
 * if it was initialised. So initialise every buffer that a shared cleanup label releases:
 *
 *   nulpad_buffer first = NULPAD_BUFFER_INIT, second = NULPAD_BUFFER_INIT;
 *
 * That clears 12 KB. nulpad_init_buffer does the same job with one store.
 */
typedef struct {
  uint64_t opaque[1600];
} nulpad_buffer;

#define NULPAD_BUFFER_INIT {{0}}

static inline void nulpad_init_buffer(nulpad_buffer *buffer) { buffer->opaque[0] = 0; }

/* The bytes of string.getBytes(UTF_8), and a NUL after them. They may hold NULs: nulpad_length has
 * their length. The result is valid until `buffer` is released, and up to 4,095 chars nothing is
 * allocated. No critical section stays open, so the caller may block and may call the JVM.
 *
 * Throws NullPointerException for a null string, IllegalArgumentException for more than 1 GiB, and
 * OutOfMemoryError. No message quotes the string.
 */
const char *nulpad_get_text(JNIEnv *env, jstring string, nulpad_buffer *buffer);

/* The same for a function that takes no length: a NUL gets an IllegalArgumentException with its
 * index. */
const char *nulpad_get_c_text(JNIEnv *env, jstring string, nulpad_buffer *buffer);

/* As nulpad_get_c_text, but a char that the encoding cannot carry is refused like a NUL. */
const char *nulpad_get_chars(JNIEnv *env, jstring string, nulpad_encoding encoding,
                             nulpad_buffer *buffer);

/* Frees what a nulpad_get function took. Harmless after a failure, a second time, and on a buffer
 * that was only initialised. Release a buffer before you use it again. */
void nulpad_release_chars(nulpad_buffer *buffer);

/* As new String(bytes, UTF_8), for up to 1 GiB. `bytes` may be NULL if `length` is 0. */
jstring nulpad_new_text(JNIEnv *env, const char *bytes, size_t length);

/* Makes a Java string from up to 1 GiB of any bytes. Encoding it gives the same bytes again. */
jstring nulpad_new_string(JNIEnv *env, const char *bytes, size_t length, nulpad_encoding encoding);

#ifdef __cplusplus
}

namespace nulpad {

/* A Java string's bytes for the length of a scope:
 *
 *   nulpad::Chars path(env, java_path, NULPAD_LATIN_1);
 *   if (!path) return;
 *   unlink(path.c_str());
 *
 * For text, pass nulpad_get_text or nulpad_get_c_text in place of the encoding.
 */
class Chars {
 public:
  Chars(JNIEnv *env, jstring string, nulpad_encoding encoding)
      : chars_(nulpad_get_chars(env, string, encoding, &buffer_)) {}
  Chars(JNIEnv *env, jstring string, const char *(&get)(JNIEnv *, jstring, nulpad_buffer *))
      : chars_(get(env, string, &buffer_)) {}
  ~Chars() { nulpad_release_chars(&buffer_); }
  Chars(const Chars &) = delete;
  Chars &operator=(const Chars &) = delete;

  /* False if a Java exception is pending. */
  explicit operator bool() const { return chars_ != nullptr; }
  const char *c_str() const { return chars_; }
  size_t size() const { return chars_ != nullptr ? nulpad_length(chars_) : 0; }

 private:
  nulpad_buffer buffer_;
  const char *chars_;
};

} /* namespace nulpad */
#endif

#endif /* NULPAD_NO_JNI */
#endif
