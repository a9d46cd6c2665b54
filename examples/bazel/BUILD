# Copy the jar from ./dev jar here as nulpad.jar.
genrule(
    name = "manifest",
    srcs = glob(["data/**"]),
    outs = ["manifest.txt"],
    cmd = "java --enable-native-access=ALL-UNNAMED -cp $(location nulpad.jar) $(location Manifest.java) $(SRCS) > $@",
    tools = [
        "Manifest.java",
        "nulpad.jar",
    ],
)
