package dev.nulpad.support;

import java.io.File;
import java.security.Provider;
import java.security.SecureRandomSpi;
import java.security.Security;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.platform.launcher.LauncherSession;
import org.junit.platform.launcher.LauncherSessionListener;

/**
 * Names temporary directories on Windows. The JDK's own generator needs a call that Wine 8 lacks.
 */
public final class WineRandom extends SecureRandomSpi implements LauncherSessionListener {
  private static final long serialVersionUID = 1;

  @Override
  @SuppressWarnings("serial")
  public void launcherSessionOpened(LauncherSession session) {
    if (File.separatorChar == '\\') {
      Provider provider = new Provider("Wine", "1", "Not for secrets") {};
      provider.put("SecureRandom.Plain", WineRandom.class.getName());
      Security.insertProviderAt(provider, 1);
    }
  }

  @Override
  protected void engineSetSeed(byte[] seed) {}

  @Override
  protected void engineNextBytes(byte[] bytes) {
    ThreadLocalRandom.current().nextBytes(bytes);
  }

  @Override
  protected byte[] engineGenerateSeed(int size) {
    return new byte[size];
  }
}
