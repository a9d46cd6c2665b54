/* What a binding's native code does with a scope's addresses. See RawMemory.java. */
#include <jni.h>

#define RAW(type, name, ...) \
  JNIEXPORT type JNICALL Java_dev_nulpad_support_RawMemory_##name(JNIEnv *env, jclass class, ##__VA_ARGS__)

RAW(void, copyIn, jlong address, jbyteArray bytes) {
  (*env)->GetByteArrayRegion(env, bytes, 0, (*env)->GetArrayLength(env, bytes), (jbyte *)address);
}

RAW(jstring, readAfter, jlong address, jobject callback) {
  jmethodID run = (*env)->GetMethodID(env, (*env)->GetObjectClass(env, callback), "run", "()V");
  (*env)->CallVoidMethod(env, callback, run);
  return (*env)->ExceptionCheck(env) ? NULL : (*env)->NewStringUTF(env, (const char *)address);
}
