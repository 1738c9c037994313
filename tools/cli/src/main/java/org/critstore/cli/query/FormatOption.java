package org.critstore.cli.query;

import org.critstore.cli.entry.OutputFormat;
import picocli.CommandLine.Option;

/** The {@code --format} option of the commands that print entries, as a picocli mixin. */
final class FormatOption {
  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "tsv (the default), csv for spreadsheets, or jsonl for exact bytes.")
  private OutputFormat format = OutputFormat.TSV;

  OutputFormat get() {
    return format;
  }
}
