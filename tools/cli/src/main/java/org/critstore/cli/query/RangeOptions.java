package org.critstore.cli.query;

import org.critstore.KeyRange;
import org.critstore.cli.entry.KeyType;
import org.critstore.cli.shell.AnyText;
import org.critstore.cli.shell.BadInputException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that give a range of keys, as a picocli mixin. */
final class RangeOptions {
  @Option(
      names = "--prefix",
      paramLabel = "P",
      parameterConsumer = AnyText.class,
      description = "Keys that start with P; with --key-type cidr, networks within P.")
  private @Nullable String prefix;

  @Option(
      names = "--from",
      paramLabel = "KEY",
      parameterConsumer = AnyText.class,
      description = "Keys from KEY on, KEY included.")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "KEY",
      parameterConsumer = AnyText.class,
      description = "Keys below KEY, KEY excluded.")
  private @Nullable String to;

  boolean isGiven() {
    return prefix != null || from != null || to != null;
  }

  /** All keys, if no option is given. */
  KeyRange range(KeyType type) {
    if (prefix != null) {
      if (from != null || to != null) {
        throw new BadInputException("a range is --prefix, or --from and --to, but not both");
      }
      return type.prefix(prefix);
    }
    KeyRange range = from == null ? KeyRange.all() : KeyRange.atLeast(type.parse(from));
    return to == null ? range : range.intersect(KeyRange.lessThan(type.parse(to)));
  }
}
