# After ./dev jar: make demo JAVA_HOME=/path/to/jdk-22-or-later NULPAD_JAR=/path/to/nulpad.jar
.PHONY: demo

demo:
	"$(JAVA_HOME)/bin/javac" --release 22 -encoding UTF-8 -Xlint:all -Werror -cp "$(NULPAD_JAR)" \
	  -d build src/example/pcre2/*.java
	"$(JAVA_HOME)/bin/java" --enable-native-access=ALL-UNNAMED -cp "build:$(NULPAD_JAR)" example.pcre2.Demo
