package org.critstore;

import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import org.critstore.encoding.Escaped;
import org.critstore.encoding.Scalars;

/**
 * The layout that {@link Codec.Tuple} describes. No part's bytes are a prefix of those of another
 * value of that part, so the first part that differs decides the order, and leading parts are a
 * byte prefix.
 */
@SuppressWarnings("serial") // It can be serialized if its parts can.
final class TupleCodec implements Codec.Tuple, Serializable {
  private static final long serialVersionUID = 1;

  private final List<Codec<?>> parts;

  TupleCodec(List<Codec<?>> parts) {
    if (parts.isEmpty()) {
      throw new IllegalArgumentException("a tuple needs at least one part");
    }
    this.parts = parts;
  }

  @Override
  public KeyRange prefix(Object... leadingParts) {
    return KeyRange.prefix(encode(Arrays.asList(leadingParts)));
  }

  @Override
  public byte[] encode(List<?> values) {
    if (values.size() > parts.size()) {
      throw new IllegalArgumentException(
          "a tuple has " + values.size() + " parts; its codec has " + parts.size());
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int position = 0;
    for (Object value : values) {
      byte[] bytes = encodePart(position, Objects.requireNonNull(value, "a part is null"));
      boolean escaped = FunctionCodec.lengthOf(parts.get(position++)) == FunctionCodec.ANY_LENGTH;
      out.writeBytes(escaped ? escape(bytes) : bytes);
    }
    return out.toByteArray();
  }

  @SuppressWarnings("unchecked") // The part's codec casts the value.
  private byte[] encodePart(int position, Object value) {
    try {
      return ((Codec<Object>) parts.get(position)).encode(value);
    } catch (ClassCastException e) {
      ClassCastException named =
          new ClassCastException("part " + (position + 1) + " of a tuple: " + e.getMessage());
      named.initCause(e);
      throw named;
    }
  }

  private static byte[] escape(byte[] plain) {
    byte[] escaped = new byte[Math.toIntExact(Escaped.length(plain) + 1)];
    Escaped.write(plain, escaped, 0);
    return escaped;
  }

  @Override
  public List<?> decode(byte[] bytes) {
    List<Object> values = new ArrayList<>(parts.size());
    for (int start = 0; start < bytes.length; ) {
      if (values.size() == parts.size()) {
        throw malformed(bytes, "it goes on after the last part");
      }
      Codec<?> part = parts.get(values.size());
      int length = FunctionCodec.lengthOf(part);
      boolean escaped = length == FunctionCodec.ANY_LENGTH;
      int end = escaped ? Escaped.endMark(bytes, start, bytes.length) + 1 : start + length;
      if (end > bytes.length) {
        throw malformed(bytes, "part " + (values.size() + 1) + " is cut off");
      }
      values.add(
          part.decode(
              escaped ? unescape(bytes, start, end - 1) : Arrays.copyOfRange(bytes, start, end)));
      start = end;
    }
    return Collections.unmodifiableList(values);
  }

  private static byte[] unescape(byte[] bytes, int start, int endMark) {
    byte[] plain = new byte[endMark - start];
    int length = Escaped.read(bytes, start, endMark, plain);
    if (length < 0) {
      throw malformed(bytes, "byte " + -length + " is not a valid escape");
    }
    return length == plain.length ? plain : Arrays.copyOf(plain, length);
  }

  private static IllegalArgumentException malformed(byte[] bytes, String reason) {
    return Scalars.notEncoded("tuple", bytes, reason);
  }
}
