# After ./dev c: make JAVA_HOME=/path/to/jdk
NULPAD ?= ../../build/c

CPPFLAGS = -I"$(NULPAD)" -I"$(JAVA_HOME)/include" -I"$(JAVA_HOME)/include/linux"
CFLAGS = -std=c99 -O2 -fPIC -Wall -Wextra -Werror
CXXFLAGS = -std=c++11 -O2 -fPIC -Wall -Wextra -Werror

libnames.so: names.o reread.o text.o
	$(CXX) -shared -o $@ $^ "$(NULPAD)/libnulpad.a" -Wl,--gc-sections,--exclude-libs,ALL -lpthread -ldl
