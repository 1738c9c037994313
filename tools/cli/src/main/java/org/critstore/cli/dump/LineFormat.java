package org.critstore.cli.dump;

/** How the bytes of a key or value are written in a line. */
enum LineFormat {
  /** Two hex digits a byte. */
  BYTEVALUE("bytevalue"),

  /** Printable ASCII as it is, and a backslash and two hex digits for any other byte. */
  PRINT("print");

  /** Its name in the {@code format} header. */
  final String word;

  LineFormat(String word) {
    this.word = word;
  }

  /**
   * Whether {@link #PRINT} shows the byte as it is. A backslash may be doubled instead of spelled
   * in hex, but LMDB 0.9.24 misreads that.
   */
  static boolean isPlain(int value) {
    return value >= ' ' && value <= '~' && value != '\\';
  }
}
