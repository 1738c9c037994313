package org.critstore.cli.dump;

/** Spells small dumps. */
final class Sections {
  private Sections() {}

  /** A section in print format with five lines of header, or four for the unnamed one. */
  static String section(String database, String... keysAndValues) {
    StringBuilder text = new StringBuilder("VERSION=3\nformat=print\n");
    text.append(database.isEmpty() ? "" : "database=" + database + "\n");
    text.append("type=btree\nHEADER=END\n");
    for (String line : keysAndValues) {
      text.append(' ').append(line).append('\n');
    }
    return text.append("DATA=END\n").toString();
  }
}
