package org.critstore;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import org.critstore.engine.EngineSettings;
import org.critstore.storage.Disk;
import org.critstore.storage.DiskFile;
import org.critstore.storage.LocalDisk;

/** Stores on the real disk that tell a test of each call on a file, so that it can force a race. */
public final class HookedStores {
  private HookedStores() {}

  /** Runs in the calling thread, after a method of {@link DiskFile} and before it returns. */
  @FunctionalInterface
  public interface Hook {
    void after(String method, Path file, Object[] arguments) throws IOException;
  }

  public static Store open(Path path, Options options, Hook hook) {
    return EngineStores.open(path, settings(options, hook));
  }

  public static Store openReadOnly(Path path, Options options, Hook hook) {
    return EngineStores.openReadOnly(path, settings(options, hook));
  }

  static EngineSettings settings(Options options, Hook hook) {
    EngineSettings usual = options.settings();
    Disk disk =
        (Disk)
            Proxy.newProxyInstance(
                Disk.class.getClassLoader(),
                new Class<?>[] {Disk.class},
                (proxy, method, arguments) -> {
                  Object result = invoke(LocalDisk.INSTANCE, method, arguments);
                  return result instanceof DiskFile file && arguments != null
                      ? hooked(file, (Path) arguments[0], hook)
                      : result;
                });
    return new EngineSettings(
        disk, usual.background(), usual.syncsCommits(), usual.writeBufferBytes());
  }

  private static Object hooked(DiskFile file, Path path, Hook hook) {
    return Proxy.newProxyInstance(
        DiskFile.class.getClassLoader(),
        new Class<?>[] {DiskFile.class},
        (proxy, method, arguments) -> {
          Object result = invoke(file, method, arguments);
          hook.after(method.getName(), path, arguments);
          return result;
        });
  }

  private static Object invoke(Object target, Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }
}
