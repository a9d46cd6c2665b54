#include <nulpad.h>

JNIEXPORT jint JNICALL Java_Names_utf8Size(JNIEnv *env, jclass names, jstring text) {
  (void)names;
  nulpad_buffer buffer;
  const char *chars = nulpad_get_chars(env, text, NULPAD_UTF_8, &buffer);
  jint size = chars != NULL ? (jint)strlen(chars) : -1;
  nulpad_release_chars(&buffer);
  return size;
}

JNIEXPORT jboolean JNICALL Java_Names_sameBytes(JNIEnv *env, jclass names, jstring a, jstring b) {
  (void)names;
  jboolean same = JNI_FALSE;
  nulpad_buffer first = NULPAD_BUFFER_INIT, second;
  nulpad_init_buffer(&second);
  const char *x = nulpad_get_chars(env, a, NULPAD_UTF_8, &first);
  if (x == NULL) goto cleanup;
  const char *y = nulpad_get_chars(env, b, NULPAD_UTF_8, &second);
  if (y == NULL) goto cleanup;
  same = strcmp(x, y) == 0;
cleanup:
  nulpad_release_chars(&first);
  nulpad_release_chars(&second);
  return same;
}
