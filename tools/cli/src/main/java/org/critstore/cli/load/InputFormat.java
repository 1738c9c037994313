package org.critstore.cli.load;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** What {@code load} reads. */
enum InputFormat {
  LINES,
  TSV,
  CSV,
  JSONL;

  /** By the extension in either case, before any ".gz"; null if that does not tell. */
  static @Nullable InputFormat ofFile(String name) {
    String plain = name.toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
    return switch (plain.substring(Math.max(0, plain.lastIndexOf('.')))) {
      case ".tsv", ".tab" -> TSV;
      case ".csv" -> CSV;
      case ".jsonl", ".ndjson", ".json" -> JSONL;
      default -> null;
    };
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
