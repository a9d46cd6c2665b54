#include <nulpad.h>

JNIEXPORT jint JNICALL Java_Names_utf8Size(JNIEnv *env, jclass names, jstring text) {
  (void)names;
  nulpad_buffer buffer;
  const char *chars = nulpad_get_chars(env, text, NULPAD_UTF_8, &buffer);
  jint size = chars != NULL ? (jint)strlen(chars) : -1;
  nulpad_release_chars(&buffer);
  return size;
}
