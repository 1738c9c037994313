package org.critstore.option;

/** An option that changes how entries are stored, and so one that a reader must know. */
public enum Feature {
  MULTIPLE_VALUES(1, "multiple values"),
  EXPIRY(2, "expiry"),
  COMPRESSION(4, "compression"),
  WEIGHTS(8, "weights");

  /** In the catalog entry. */
  final int bit;

  private final String words;

  Feature(int bit, String words) {
    this.bit = bit;
    this.words = words;
  }

  /** Compression lies below expiry or weights, and no other features combine. */
  static boolean combine(int bits) {
    return Integer.bitCount(bits) <= 1
        || bits == (COMPRESSION.bit | EXPIRY.bit)
        || bits == (COMPRESSION.bit | WEIGHTS.bit);
  }

  @Override
  public String toString() {
    return words;
  }
}
