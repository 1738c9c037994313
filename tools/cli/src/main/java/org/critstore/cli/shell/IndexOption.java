package org.critstore.cli.shell;

import java.util.List;
import org.critstore.Index;
import org.critstore.Snapshot;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The {@code -s} option, as a picocli mixin. */
public final class IndexOption {

  @Option(
      names = {"-s", "--index"},
      paramLabel = "NAME",
      parameterConsumer = AnyText.class,
      description = "The index to use.")
  private @Nullable String name;

  public boolean isGiven() {
    return name != null;
  }

  /** The default index, "", unless another was named. */
  public String name() {
    return name == null ? "" : name;
  }

  /** An index that does not exist reads as empty, with a warning that lists those that do. */
  public Index in(Snapshot snapshot, Console console) {
    Index index = snapshot.index(name());
    if (index.size() == 0) {
      List<String> names = snapshot.indexNames();
      if (!names.contains(name()) && (isGiven() || !names.isEmpty())) {
        console.warn(absentFrom(names));
      }
    }
    return index;
  }

  /** Prints an error, and returns true, if a named index is not among these. */
  public boolean reportIfAbsent(List<String> names, Console console) {
    boolean absent = !name().isEmpty() && !names.contains(name());
    if (absent) {
      console.error(absentFrom(names));
    }
    return absent;
  }

  /** Says that the index is not among these, and how to pick one that is. */
  private String absentFrom(List<String> names) {
    String missing =
        name().isEmpty()
            ? "there is no default index"
            : "there is no index named " + Escapes.quote(name());
    if (names.isEmpty()) {
      return missing + "; the store is empty";
    }
    return missing + "; -s picks one of " + Words.list(names.stream().map(Escapes::quote));
  }
}
