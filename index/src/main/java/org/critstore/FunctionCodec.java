package org.critstore;

import java.io.Serializable;
import java.util.Objects;
import java.util.function.Function;

/** A codec made of two functions, which may know that all its encodings have one length. */
@SuppressWarnings("serial") // It can be serialized if it is built in, or if its functions can.
final class FunctionCodec<T> implements Codec<T>, Serializable {
  private static final long serialVersionUID = 1;

  static final int ANY_LENGTH = -1;

  private final int length;
  private final Function<? super T, byte[]> encoder;
  private final Function<byte[], ? extends T> decoder;

  FunctionCodec(
      int length, Function<? super T, byte[]> encoder, Function<byte[], ? extends T> decoder) {
    this.length = length;
    this.encoder = Objects.requireNonNull(encoder, "encoder");
    this.decoder = Objects.requireNonNull(decoder, "decoder");
  }

  /** The length of each encoding, or {@link #ANY_LENGTH}. */
  static int lengthOf(Codec<?> codec) {
    return codec instanceof FunctionCodec<?> known ? known.length : ANY_LENGTH;
  }

  @Override
  public byte[] encode(T value) {
    return encoder.apply(Objects.requireNonNull(value, "null cannot be encoded"));
  }

  @Override
  public T decode(byte[] bytes) {
    return decoder.apply(Objects.requireNonNull(bytes, "null cannot be decoded"));
  }

  private Object writeReplace() {
    for (BuiltIn builtIn : BuiltIn.values()) {
      if (equals(builtIn.codec)) {
        return new Reference(builtIn);
      }
    }
    return this;
  }

  /** The constants of {@link Codec}, by the names that they have in a serialized stream. */
  @SuppressWarnings("ImmutableEnumChecker") // These codecs have no state.
  private enum BuiltIn {
    STRING(Codec.STRING),
    LONG(Codec.LONG),
    INT(Codec.INT),
    DOUBLE(Codec.DOUBLE),
    UUID(Codec.UUID),
    INSTANT(Codec.INSTANT),
    BYTES(Codec.BYTES);

    final Codec<?> codec;

    BuiltIn(Codec<?> codec) {
      this.codec = codec;
    }
  }

  private record Reference(BuiltIn builtIn) implements Serializable {
    private Object readResolve() {
      return builtIn.codec;
    }
  }
}
