#include <nulpad.h>

extern "C" JNIEXPORT jint JNICALL Java_Names_cTextSize(JNIEnv *env, jclass, jstring text) {
  nulpad::Chars chars(env, text, nulpad_get_c_text);
  return chars ? static_cast<jint>(strlen(chars.c_str())) : -1;
}

static jstring Reread(JNIEnv *env, jstring text, nulpad_encoding from, nulpad_encoding to) {
  nulpad::Chars chars(env, text, from);
  if (!chars) return nullptr;
  return nulpad_new_string(env, chars.c_str(), chars.size(), to);
}

extern "C" JNIEXPORT jstring JNICALL Java_Names_utf8AsLatin1(JNIEnv *env, jclass, jstring text) {
  return Reread(env, text, NULPAD_UTF_8, NULPAD_LATIN_1);
}

extern "C" JNIEXPORT jstring JNICALL Java_Names_latin1AsUtf8(JNIEnv *env, jclass, jstring bytes) {
  return Reread(env, bytes, NULPAD_LATIN_1, NULPAD_UTF_8);
}
