# After ./dev jar: make demo JAVA_HOME=/path/to/jdk NULPAD_JAR=/path/to/nulpad.jar
# From JDK 22, FORM=ffm builds and runs the FFM form, which has no C code.
FORM ?= jni
NULPAD_INCLUDE ?= ../../rust/nulpad-jni/include

CPPFLAGS = -I"$(NULPAD_INCLUDE)" -I"$(JAVA_HOME)/include" -I"$(JAVA_HOME)/include/linux"
CFLAGS = -std=c99 -O2 -fPIC -Wall -Wextra -Wno-unused-parameter -Werror
JAVAC = "$(JAVA_HOME)/bin/javac" -encoding UTF-8 -Xlint:all -Werror -cp "$(NULPAD_JAR)" -d build

.PHONY: jni ffm demo

jni: build/libsqlitejni.so
	$(JAVAC) --release 17 src/example/sqlite/*.java

ffm:
	$(JAVAC) --release 22 src/example/sqlite/*.java ffm/example/sqlite/*.java

demo: $(FORM)
	"$(JAVA_HOME)/bin/java" --enable-native-access=ALL-UNNAMED -Djava.library.path=build \
	  -cp "build:$(NULPAD_JAR)" example.sqlite.Demo $(FORM)

# SQLite is the only library. With -z defs, a symbol from any other would fail the link.
build/libsqlitejni.so: sqlite_jni.c
	mkdir -p build
	$(CC) $(CPPFLAGS) $(CFLAGS) -shared -o $@ $< -Wl,-z,defs -lsqlite3
