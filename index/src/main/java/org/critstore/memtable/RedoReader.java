package org.critstore.memtable;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.ValueRef;
import org.critstore.tree.Tree;
import org.critstore.tree.key.Varint;
import org.jspecify.annotations.Nullable;

/** Steps through operations in the format of {@link Redo}, trusting nothing. */
public final class RedoReader {
  /** In place of an operation, after the last. */
  public static final int END = 0;

  public static final int INVALID = -1;

  final byte[] bytes;
  private final int end;
  private int at;
  private boolean hasSelection;

  // The current operation. Its first argument is called its key, and its second its value.
  private int start;
  private int keyAt;
  private int keyLength;
  private int valueAt;
  private int valueLength;
  private long rank;
  private long count;

  /** For the bytes that a buffer with an array has left. */
  public RedoReader(ByteBuffer payload) {
    this(
        payload.array(),
        payload.arrayOffset() + payload.position(),
        payload.arrayOffset() + payload.limit());
  }

  public RedoReader(byte[] bytes, int from, int to) {
    this(bytes, from, to, false);
  }

  RedoReader(byte[] bytes, int from, int to, boolean hasSelection) {
    this.bytes = bytes;
    this.hasSelection = hasSelection;
    at = from;
    end = to;
  }

  /** The code of the next operation, {@link #END} or {@link #INVALID}. */
  public int next() {
    if (at == end) {
      return END;
    }
    start = at;
    int operation = bytes[at++];
    hasSelection |= operation == Redo.SELECT;
    return hasSelection && readArguments(operation) ? operation : INVALID;
  }

  private boolean readArguments(int operation) {
    return switch (operation) {
      case Redo.SELECT, Redo.REMOVE -> readKey(Tree.MAX_KEY_LENGTH);
      case Redo.PUT -> readKey(Tree.MAX_KEY_LENGTH) && readValue(Tree.MAX_VALUE_LENGTH);
      case Redo.PUT_REF ->
          readKey(Tree.MAX_KEY_LENGTH)
              && readValue(ValueRef.SIZE)
              && valueLength == ValueRef.SIZE
              && ref().isPlausible();
      case Redo.REMOVE_RANKS -> {
        rank = number();
        count = number();
        yield rank != INVALID && count != INVALID;
      }
      case Redo.DROP -> true;
      case Redo.REMOVE_RANGE -> readKey(Redo.MAX_BOUND_LENGTH) && readValue(Redo.MAX_BOUND_LENGTH);
      case Redo.SET_PROPERTIES -> readKey(Redo.MAX_PROPERTIES_LENGTH) && keyLength != 1;
      default -> false;
    };
  }

  private boolean readKey(int limit) {
    keyLength = length(limit);
    keyAt = at;
    at += Math.max(keyLength, 0);
    return keyLength != INVALID;
  }

  private boolean readValue(int limit) {
    valueLength = length(limit);
    valueAt = at;
    at += Math.max(valueLength, 0);
    return valueLength != INVALID;
  }

  private int length(int limit) {
    long length = number();
    return length > Math.min(limit, end - at) ? INVALID : (int) length;
  }

  private long number() {
    long number = Varint.read(bytes, at, end);
    at += number == INVALID ? 0 : Varint.size(number);
    return number;
  }

  int start() {
    return start;
  }

  /** The bytes of the current operation. */
  int size() {
    return at - start;
  }

  boolean keyEquals(byte[] other) {
    return Arrays.equals(bytes, keyAt, keyAt + keyLength, other, 0, other.length);
  }

  int keyHash() {
    return KeyTable.hash(bytes, keyAt, keyLength);
  }

  /** A key, a lower bound or properties. */
  public byte[] key() {
    return Arrays.copyOfRange(bytes, keyAt, keyAt + keyLength);
  }

  /** Null if the name is not UTF-8. */
  public @Nullable String name() {
    String name = new String(bytes, keyAt, keyLength, StandardCharsets.UTF_8);
    return keyEquals(name.getBytes(StandardCharsets.UTF_8)) ? name : null;
  }

  /** Not a copy. */
  public ByteBuffer value() {
    return ByteBuffer.wrap(bytes).slice(valueAt, valueLength);
  }

  int valueLength() {
    return valueLength;
  }

  public ValueRef ref() {
    return ValueRef.at(Page.wrap(bytes), valueAt);
  }

  public byte @Nullable [] upperBound() {
    return valueLength == 0 ? null : Arrays.copyOfRange(bytes, valueAt, valueAt + valueLength);
  }

  public long rank() {
    return rank;
  }

  public long count() {
    return count;
  }
}
