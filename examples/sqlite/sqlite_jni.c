/* The native methods of JniCalls, which Calls.java documents. No jstring appears here: text comes
 * as the address of a string in a StringScope, and goes back as an address for ForeignText. */
#include <nulpad.h>
#include <sqlite3.h>

#define NATIVE(type, name, ...) \
  JNIEXPORT type JNICALL Java_example_sqlite_JniCalls_##name(JNIEnv *env, jobject self, __VA_ARGS__)

static void *pointer(jlong address) { return (void *)(intptr_t)address; }

/* SQLITE_STATIC makes SQLite use the scope's memory with no copy, until reset() unbinds it. */
static int bind(JNIEnv *env, sqlite3_stmt *statement, jlongArray parameters) {
  enum { BATCH = 32 };
  jlong addresses[BATCH];
  int count = sqlite3_bind_parameter_count(statement), code = SQLITE_OK;
  for (int i = 0; i < count && code == SQLITE_OK; i++) {
    if (i % BATCH == 0) {
      (*env)->GetLongArrayRegion(env, parameters, i, count - i < BATCH ? count - i : BATCH, addresses);
    }
    const char *text = nulpad_chars(addresses[i % BATCH]);
    /* A parameter that is not bound is NULL. */
    if (text != NULL) {
      code = sqlite3_bind_text(statement, i + 1, text, (int)nulpad_length(text), SQLITE_STATIC);
    }
  }
  return code;
}

static int start(JNIEnv *env, sqlite3_stmt *statement, jlongArray parameters) {
  int code = bind(env, statement, parameters);
  return code == SQLITE_OK ? sqlite3_step(statement) : code;
}

/* sqlite3_reset alone would keep the bindings. */
static void reset(sqlite3_stmt *statement) {
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
}

NATIVE(jint, open, jlong path, jint flags, jlongArray result) {
  sqlite3 *database;
  int code = sqlite3_open_v2(nulpad_chars(path), &database, flags, NULL);
  (*env)->SetLongArrayRegion(env, result, 0, 1, (jlong[]){(intptr_t)database});
  return code;
}

NATIVE(jint, close, jlong database) { return sqlite3_close(pointer(database)); }

NATIVE(jlong, errorMessage, jlong database) { return (intptr_t)sqlite3_errmsg(pointer(database)); }

NATIVE(jint, prepare, jlong database, jlong address, jint length, jlongArray result) {
  const char *sql = nulpad_chars(address), *tail = sql;
  sqlite3_stmt *statement;
  /* A length that includes the NUL saves SQLite a copy. */
  int code = sqlite3_prepare_v2(pointer(database), sql, length + 1, &statement, &tail);
  (*env)->SetLongArrayRegion(env, result, 0, 2, (jlong[]){(intptr_t)statement, tail - sql});
  return code;
}

NATIVE(void, destroy, jlong statement) { sqlite3_finalize(pointer(statement)); }

NATIVE(jint, parameterCount, jlong statement) {
  return sqlite3_bind_parameter_count(pointer(statement));
}

NATIVE(jint, columnCount, jlong statement) { return sqlite3_column_count(pointer(statement)); }

NATIVE(jint, execute, jlong handle, jlongArray parameters) {
  sqlite3_stmt *statement = pointer(handle);
  int code = start(env, statement, parameters);
  while (code == SQLITE_ROW) code = sqlite3_step(statement);
  reset(statement);
  return code;
}

NATIVE(jint, start, jlong statement, jlongArray parameters) {
  return start(env, pointer(statement), parameters);
}

NATIVE(jint, readRow, jlong handle, jboolean advance, jlongArray result) {
  sqlite3_stmt *statement = pointer(handle);
  int code = advance ? sqlite3_step(statement) : SQLITE_ROW;
  if (code != SQLITE_ROW) return code;
  int count = sqlite3_column_count(statement);
  jlong columns[2 * count]; /* SQLite allows 2,000 columns by default. */
  for (int i = 0; i < count; i++) {
    const unsigned char *text = sqlite3_column_text(statement, i);
    if (text == NULL && sqlite3_errcode(sqlite3_db_handle(statement)) == SQLITE_NOMEM) return SQLITE_NOMEM;
    columns[2 * i] = (intptr_t)text;
    columns[2 * i + 1] = sqlite3_column_bytes(statement, i);
  }
  (*env)->SetLongArrayRegion(env, result, 0, 2 * count, columns);
  return SQLITE_ROW;
}

NATIVE(void, reset, jlong statement) { reset(pointer(statement)); }
