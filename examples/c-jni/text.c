#include <nulpad.h>

JNIEXPORT jbyteArray JNICALL Java_Names_textToBytes(JNIEnv *env, jclass names, jstring text) {
  (void)names;
  jbyteArray bytes = NULL;
  nulpad_buffer buffer;
  const char *chars = nulpad_get_text(env, text, &buffer);
  if (chars != NULL) {
    jsize length = (jsize)nulpad_length(chars);
    bytes = (*env)->NewByteArray(env, length);
    if (bytes != NULL) (*env)->SetByteArrayRegion(env, bytes, 0, length, (const jbyte *)chars);
  }
  nulpad_release_chars(&buffer);
  return bytes;
}

JNIEXPORT jstring JNICALL Java_Names_bytesToText(JNIEnv *env, jclass names, jbyteArray bytes) {
  (void)names;
  jsize length = (*env)->GetArrayLength(env, bytes);
  if (length == 0) return nulpad_new_text(env, NULL, 0);
  jbyte *elements = (*env)->GetByteArrayElements(env, bytes, NULL);
  if (elements == NULL) return NULL;
  jstring text = nulpad_new_text(env, (const char *)elements, (size_t)length);
  (*env)->ReleaseByteArrayElements(env, bytes, elements, JNI_ABORT);
  return text;
}
