/* examples/sqlite/sqlite_jni.c with JNI's own conversions in place of StringScope: the same calls
 * into SQLite, and one native call for each row. UtfCharsSqlite declares the methods. */
#include <jni.h>
#include <sqlite3.h>
#include <stdint.h>

#define NATIVE(type, name, ...)                                        \
  JNIEXPORT type JNICALL Java_dev_nulpad_bench_UtfCharsSqlite_##name( \
      JNIEnv *env, jclass self, __VA_ARGS__)

/* JNI has room for 16 local references, so up to this many values need no DeleteLocalRef. */
enum { MAX_VALUES = 16 };

static void *pointer(jlong address) { return (void *)(intptr_t)address; }

NATIVE(jlong, open, jint flags) {
  sqlite3 *database;
  return sqlite3_open_v2(":memory:", &database, flags, NULL) == SQLITE_OK ? (intptr_t)database : 0;
}

NATIVE(void, close, jlong database) { sqlite3_close(pointer(database)); }

NATIVE(jlong, prepare, jlong database, jstring text) {
  sqlite3_stmt *statement = NULL;
  const char *sql = (*env)->GetStringUTFChars(env, text, NULL);
  if (sql == NULL) return 0;
  sqlite3_prepare_v2(pointer(database), sql, -1, &statement, NULL);
  (*env)->ReleaseStringUTFChars(env, text, sql);
  return (intptr_t)statement;
}

NATIVE(void, destroy, jlong statement) { sqlite3_finalize(pointer(statement)); }

NATIVE(jint, execute, jlong handle, jobjectArray parameters) {
  sqlite3_stmt *statement = pointer(handle);
  jstring strings[MAX_VALUES];
  const char *texts[MAX_VALUES];
  int count = sqlite3_bind_parameter_count(statement), taken = 0;
  int code = count <= MAX_VALUES ? SQLITE_OK : SQLITE_RANGE;
  for (; taken < count && code == SQLITE_OK; taken++) {
    jstring string = strings[taken] = (*env)->GetObjectArrayElement(env, parameters, taken);
    const char *text = texts[taken] = string ? (*env)->GetStringUTFChars(env, string, NULL) : NULL;
    if (string != NULL) {
      /* SQLite's strlen is quicker than GetStringUTFLength, which walks the string again. */
      code = text ? sqlite3_bind_text(statement, taken + 1, text, -1, SQLITE_STATIC) : SQLITE_NOMEM;
    }
  }
  if (code == SQLITE_OK) {
    do code = sqlite3_step(statement);
    while (code == SQLITE_ROW);
  }
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
  for (int i = 0; i < taken; i++) {
    if (texts[i] != NULL) (*env)->ReleaseStringUTFChars(env, strings[i], texts[i]);
  }
  return code;
}

NATIVE(jint, columnCount, jlong statement) { return sqlite3_column_count(pointer(statement)); }

NATIVE(jint, readRow, jlong handle, jobjectArray row) {
  sqlite3_stmt *statement = pointer(handle);
  int code = sqlite3_step(statement), count = sqlite3_column_count(statement);
  if (code != SQLITE_ROW) return code;
  if (count > MAX_VALUES) return SQLITE_RANGE;
  for (int i = 0; i < count; i++) {
    const unsigned char *text = sqlite3_column_text(statement, i);
    if (text == NULL) {
      if (sqlite3_errcode(sqlite3_db_handle(statement)) == SQLITE_NOMEM) return SQLITE_NOMEM;
      continue;
    }
    jstring string = (*env)->NewStringUTF(env, (const char *)text);
    if (string == NULL) return SQLITE_NOMEM;
    (*env)->SetObjectArrayElement(env, row, i, string);
  }
  return SQLITE_ROW;
}
