package org.critstore.encoding;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.Arrays;
import java.util.UUID;

/** The encodings behind the constants of {@code Codec}. They are in users' files: never change. */
public final class Scalars {
  public static final int UUID_BYTES = 2 * Long.BYTES;
  public static final int INSTANT_BYTES = Long.BYTES + Integer.BYTES;

  private static final char REPLACEMENT_CHARACTER = 0xFFFD;

  private Scalars() {}

  /** The index of the first character that UTF-8 cannot hold, or -1. */
  public static int unpairedSurrogate(String text) {
    for (int at = 0; at < text.length(); ) {
      int codePoint = text.codePointAt(at);
      if (codePoint >= Character.MIN_SURROGATE && codePoint <= Character.MAX_SURROGATE) {
        return at;
      }
      at += Character.charCount(codePoint);
    }
    return -1;
  }

  public static byte[] encodeString(String text) {
    int at = unpairedSurrogate(text);
    if (at >= 0) {
      throw new IllegalArgumentException("a string has an unpaired surrogate at index " + at);
    }
    return text.getBytes(StandardCharsets.UTF_8);
  }

  public static String decodeString(byte[] bytes) {
    String text = new String(bytes, StandardCharsets.UTF_8);
    if (text.indexOf(REPLACEMENT_CHARACTER) >= 0
        && !Arrays.equals(bytes, text.getBytes(StandardCharsets.UTF_8))) {
      throw notEncoded("STRING", bytes, "it is not UTF-8");
    }
    return text;
  }

  public static byte[] encodeLong(long value) {
    return putSigned(ByteBuffer.allocate(Long.BYTES), value).array();
  }

  public static long decodeLong(byte[] bytes) {
    return getSigned(fixed("LONG", bytes, Long.BYTES));
  }

  public static byte[] encodeInt(int value) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(value ^ Integer.MIN_VALUE).array();
  }

  public static int decodeInt(byte[] bytes) {
    return fixed("INT", bytes, Integer.BYTES).getInt() ^ Integer.MIN_VALUE;
  }

  public static byte[] encodeDouble(double value) {
    return encodeLong(mirrorNegative(Double.doubleToLongBits(value)));
  }

  public static double decodeDouble(byte[] bytes) {
    long bits = mirrorNegative(getSigned(fixed("DOUBLE", bytes, Double.BYTES)));
    double value = Double.longBitsToDouble(bits);
    if (Double.doubleToLongBits(value) != bits) {
      throw notEncoded("DOUBLE", bytes, "it is a NaN other than Double.NaN");
    }
    return value;
  }

  /** Turns sign and magnitude into the order of signed integers, and back. */
  private static long mirrorNegative(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }

  public static byte[] encodeUuid(UUID value) {
    ByteBuffer out = putSigned(ByteBuffer.allocate(UUID_BYTES), value.getMostSignificantBits());
    return putSigned(out, value.getLeastSignificantBits()).array();
  }

  public static UUID decodeUuid(byte[] bytes) {
    ByteBuffer in = fixed("UUID", bytes, UUID_BYTES);
    return new UUID(getSigned(in), getSigned(in));
  }

  public static byte[] encodeInstant(Instant value) {
    ByteBuffer out = putSigned(ByteBuffer.allocate(INSTANT_BYTES), value.getEpochSecond());
    return out.putInt(value.getNano()).array();
  }

  public static Instant decodeInstant(byte[] bytes) {
    ByteBuffer in = fixed("INSTANT", bytes, INSTANT_BYTES);
    long second = getSigned(in);
    int nano = in.getInt();
    if (second < Instant.MIN.getEpochSecond()
        || second > Instant.MAX.getEpochSecond()
        || nano < 0
        || nano > Instant.MAX.getNano()) {
      throw notEncoded("INSTANT", bytes, "it is out of range");
    }
    return Instant.ofEpochSecond(second, nano);
  }

  private static ByteBuffer putSigned(ByteBuffer out, long value) {
    return out.putLong(value ^ Long.MIN_VALUE);
  }

  private static long getSigned(ByteBuffer in) {
    return in.getLong() ^ Long.MIN_VALUE;
  }

  private static ByteBuffer fixed(String codec, byte[] bytes, int length) {
    if (bytes.length != length) {
      throw notEncoded(codec, bytes, "it has " + bytes.length + " bytes, not " + length);
    }
    return ByteBuffer.wrap(bytes);
  }

  public static IllegalArgumentException notEncoded(String codec, byte[] bytes, String reason) {
    return new IllegalArgumentException(
        "Codec." + codec + " cannot decode [" + Hex.show(bytes) + "]: " + reason);
  }
}
