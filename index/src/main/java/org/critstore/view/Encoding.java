package org.critstore.view;

import java.util.Comparator;
import java.util.function.Function;

/** The functions of a codec, and the ascending order of its bytes. */
public record Encoding<T>(
    Function<T, byte[]> encoder, Function<byte[], T> decoder, Comparator<T> order) {
  byte[] encode(T value) {
    return encoder.apply(value);
  }

  T decode(byte[] bytes) {
    return decoder.apply(bytes);
  }
}
