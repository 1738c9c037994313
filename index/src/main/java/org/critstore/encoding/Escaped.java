package org.critstore.encoding;

/**
 * Bytes with their end marked, which sort as before whatever follows them: 00 becomes 01 01, 01
 * becomes 01 02, and 00 marks the end. They are in users' files: never change.
 */
public final class Escaped {
  public static final byte END = 0;
  public static final byte ESCAPE = 1;

  private Escaped() {}

  /** Without the end mark. */
  public static long length(byte[] plain) {
    long length = plain.length;
    for (byte next : plain) {
      length += next == END || next == ESCAPE ? 1 : 0;
    }
    return length;
  }

  /** Returns the offset after the end mark. */
  public static int write(byte[] plain, byte[] into, int from) {
    int at = from;
    for (byte next : plain) {
      if (next == END || next == ESCAPE) {
        into[at++] = ESCAPE;
        into[at++] = (byte) (next + 1);
      } else {
        into[at++] = next;
      }
    }
    into[at] = END;
    return at + 1;
  }

  /** The offset of the first end mark in a range, or {@code to} if there is none. */
  public static int endMark(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] != END) {
      at++;
    }
    return at;
  }

  /**
   * Copies the plain bytes to an array that has room for them. Returns their length, or minus the
   * offset of an invalid escape.
   */
  public static int read(byte[] bytes, int from, int endMark, byte[] into) {
    int length = 0;
    for (int at = from; at < endMark; at++) {
      byte next = bytes[at];
      if (next == ESCAPE) {
        next = (byte) (bytes[++at] - 1);
        if (next != END && next != ESCAPE) {
          return -at;
        }
      }
      into[length++] = next;
    }
    return length;
  }
}
