module example {
  requires dev.nulpad;
}
