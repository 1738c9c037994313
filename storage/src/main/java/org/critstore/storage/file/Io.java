package org.critstore.storage.file;

import java.io.IOException;
import java.nio.file.Path;
import org.critstore.storage.StorageException;

/** Makes calls on a {@link Disk} whose failures name the action, a verb, and the file. */
final class Io {
  interface Call<T> {
    T call() throws IOException;
  }

  interface Action {
    void run() throws IOException;
  }

  private Io() {}

  static <T> T call(String verb, Path file, Call<T> call) {
    try {
      return call.call();
    } catch (IOException e) {
      throw StorageException.io(verb, file, e);
    }
  }

  static void run(String verb, Path file, Action action) {
    try {
      action.run();
    } catch (IOException e) {
      throw StorageException.io(verb, file, e);
    }
  }
}
