package org.critstore;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Takes the place of an element of a view in {@code equals} and {@code hashCode}. A view decodes a
 * new copy for each read, and a copy of an array, or of an object that holds one, equals nothing.
 */
record StandIn(Object content) {
  /** Compares an array by its content, and by its encoding what does not equal its own copy. */
  @SuppressWarnings("unchecked") // The codec throws ClassCastException.
  static <T> Object of(Codec<T> codec, Object element) {
    if (element instanceof String || element instanceof Long || element instanceof Integer) {
      return element;
    }
    if (element.getClass().isArray()) {
      return new StandIn(element);
    }
    try {
      byte[] bytes = codec.encode((T) element);
      boolean copiesAreEqual = codec.decode(bytes.clone()).equals(codec.decode(bytes.clone()));
      return copiesAreEqual ? element : new StandIn(ByteBuffer.wrap(bytes));
    } catch (ClassCastException | IllegalArgumentException | NullPointerException foreign) {
      return element;
    }
  }

  /** Whether something that the codec decoded is the same as the other. */
  static boolean same(Codec<?> codec, @Nullable Object decoded, @Nullable Object other) {
    return decoded != null
        && other != null
        && (Objects.deepEquals(decoded, other)
            || (of(codec, other) instanceof StandIn standIn && standIn.equals(of(codec, decoded))));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StandIn standIn && Objects.deepEquals(content, standIn.content);
  }

  @Override
  public int hashCode() {
    return Arrays.deepHashCode(new Object[] {content});
  }
}
