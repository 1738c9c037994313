package org.critstore.cli.shell;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Wording that messages share, the same in every locale. */
public final class Words {
  private static final int ITEMS_SHOWN = 8;

  private Words() {}

  /** Such as "32,768". */
  public static String number(long n) {
    return String.format(Locale.ROOT, "%,d", n);
  }

  /** Such as "1 entry" and "2,000 entries". */
  public static String count(long n, String one, String many) {
    return number(n) + " " + (n == 1 ? one : many);
  }

  /** Such as "12 B" and "3.5 MiB". */
  public static String size(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
    double scaled = (double) bytes / (1L << (10 * power));
    return String.format(Locale.ROOT, "%.1f %ciB", scaled, "KMGTPE".charAt(power - 1));
  }

  /** Such as "index 'words'" and "the default index". */
  public static String index(String name) {
    return name.isEmpty() ? "the default index" : "index " + Escapes.quote(name);
  }

  /** The first few items, and an ellipsis if there are more. */
  public static String list(Stream<String> items) {
    List<String> first = items.limit(ITEMS_SHOWN + 1).toList();
    return first.size() > ITEMS_SHOWN
        ? String.join(", ", first.subList(0, ITEMS_SHOWN)) + ", ..."
        : String.join(", ", first);
  }
}
