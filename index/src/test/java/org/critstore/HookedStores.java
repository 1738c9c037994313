package org.critstore;

import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import org.critstore.engine.settings.EngineSettings;
import org.critstore.storage.file.Disk;
import org.critstore.storage.file.FileHandle;
import org.critstore.storage.file.LocalDisk;

/** Stores on the real disk that tell a test of each call on a file, so that it can force a race. */
public final class HookedStores {
  private HookedStores() {}

  /** Runs in the calling thread, after a method of {@link FileHandle} and before it returns. */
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
                  return result instanceof FileHandle file && arguments != null
                      ? hooked(file, (Path) arguments[0], hook)
                      : result;
                });
    return new EngineSettings(
        disk,
        usual.background(),
        usual.later(),
        usual.syncsCommits(),
        usual.budget(),
        usual.segmentBytes(),
        usual.logBytes());
  }

  private static Object hooked(FileHandle file, Path path, Hook hook) {
    return Proxy.newProxyInstance(
        FileHandle.class.getClassLoader(),
        new Class<?>[] {FileHandle.class},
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
