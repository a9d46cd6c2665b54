/* What a binding's native code does with a scope's addresses. See RawMemory.java. */
#include <jni.h>
#include <sys/mman.h>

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

RAW(jlong, betweenGuardPages, jint size) {
  char *all = mmap(NULL, 3 * (size_t)size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return all != MAP_FAILED && mprotect(all + size, size, PROT_READ | PROT_WRITE) == 0 ? (jlong)(all + size) : 0;
}
