package org.critstore.model;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** The last operations of one thread, and the words for a failure. */
final class Trace {
  private static final int KEPT = 80;

  private final Deque<Object[]> last = new ArrayDeque<>();
  private long count;

  void note(Object... operation) {
    count++;
    last.add(operation);
    if (last.size() > KEPT) {
      last.remove();
    }
  }

  /** Runs the work, and adds the last operations to its failure. */
  void explain(String who, Runnable work) {
    try {
      work.run();
    } catch (RuntimeException | Error e) {
      StringBuilder message = new StringBuilder(who + ", operation " + count + ": " + e);
      last.forEach(operation -> message.append("\n  ").append(show(Arrays.asList(operation))));
      throw new AssertionError(message.toString(), e);
    }
  }

  /** Cheaper than an assertion library, and shows only where two long lists part. */
  static void expect(Object actual, Object expected) {
    if (Objects.equals(actual, expected)) {
      return;
    }
    String where = "";
    if (actual instanceof List<?> found && expected instanceof List<?> wanted) {
      int at = Arrays.mismatch(found.toArray(), wanted.toArray());
      where = " (sizes " + wanted.size() + " and " + found.size() + ", shown from " + at + ")";
      expected = wanted.stream().skip(at).limit(3).toList();
      actual = found.stream().skip(at).limit(3).toList();
    }
    throw new AssertionError("expected " + show(expected) + " but was " + show(actual) + where);
  }

  private static String show(Object item) {
    if (item instanceof Row row) {
      return show(Arrays.asList(row.key(), row.value(), row.deadline(), row.weight()));
    } else if (item instanceof List<?> list) {
      return list.stream().map(Trace::show).toList().toString();
    }
    String whole = String.valueOf(item);
    int length = whole.length();
    return (length <= 80
            ? whole
            : whole.substring(0, 20) + "..(" + length + ").." + whole.substring(length - 12))
        .chars()
        .mapToObj(c -> c >= ' ' && c <= '~' ? Character.toString(c) : "\\%02x".formatted(c))
        .collect(Collectors.joining());
  }
}
