package org.critstore.fuzzy;

import java.nio.charset.StandardCharsets;

/** Single code points of UTF-8, whose byte order is their own. */
final class Utf8 {
  static final int MAX_BYTES = 4;

  private Utf8() {}

  static int size(int codePoint) {
    if (codePoint < 0x800) {
      return codePoint < 0x80 ? 1 : 2;
    }
    return codePoint < 0x10000 ? 3 : 4;
  }

  /** The code point at {@code at}; or, if the bytes there are not one, minus how many show that. */
  static int decode(byte[] bytes, int at, int end) {
    int lead = bytes[at];
    if (lead >= 0) {
      return lead;
    }
    int size = Integer.numberOfLeadingZeros(~lead << 24);
    if (size < 2 || size > MAX_BYTES) {
      return -1;
    }
    int codePoint = lead & (0x7F >> size);
    for (int i = 1; i < size; i++) {
      if (at + i == end || (bytes[at + i] & 0xC0) != 0x80) {
        return -(i + 1);
      }
      codePoint = codePoint << 6 | (bytes[at + i] & 0x3F);
    }
    boolean surrogate =
        codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE;
    boolean valid = size(codePoint) == size && codePoint <= Character.MAX_CODE_POINT && !surrogate;
    return valid ? codePoint : -size;
  }

  static byte[] encode(int[] codePoints) {
    return new String(codePoints, 0, codePoints.length).getBytes(StandardCharsets.UTF_8);
  }

  /** Returns where the code point ends. */
  static int encode(int codePoint, byte[] into, int at) {
    int size = size(codePoint);
    int rest = codePoint;
    for (int i = size - 1; i > 0; i--, rest >>>= 6) {
      into[at + i] = (byte) (0x80 | (rest & 0x3F));
    }
    into[at] = (byte) (size == 1 ? rest : (0xF00 >>> size) | rest);
    return at + size;
  }
}
