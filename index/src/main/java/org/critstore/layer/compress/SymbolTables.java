package org.critstore.layer.compress;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.jspecify.annotations.Nullable;

/**
 * The symbol tables of one index, each stored twice. The key of a table is its id in one byte. The
 * value is the first 16 bytes of the SHA-256 of the table's stored form, and then that form.
 */
final class SymbolTables implements IntFunction<SymbolTable> {
  static final int FIRST_ID = 2;
  static final int LAST_ID = 31;

  private static final int DIGEST_SIZE = 16;

  private final Layer copies;
  private final Layer spares;
  private final SymbolTableCache cache;

  /** By id. Threads may race to fill it, as a table is immutable. */
  private final @Nullable SymbolTable[] known = new SymbolTable[LAST_ID + 1];

  SymbolTables(Layer copies, Layer spares, SymbolTableCache cache) {
    this.copies = copies;
    this.spares = spares;
    this.cache = cache;
  }

  static byte[] key(int id) {
    return new byte[] {(byte) id};
  }

  static byte[] value(SymbolTable table) {
    byte[] form = table.toBytes();
    byte[] value = Arrays.copyOf(digest(form, 0), DIGEST_SIZE + form.length);
    System.arraycopy(form, 0, value, DIGEST_SIZE, form.length);
    return value;
  }

  private static byte[] digest(byte[] bytes, int from) {
    try {
      MessageDigest sha = MessageDigest.getInstance("SHA-256");
      sha.update(bytes, from, bytes.length - from);
      return Arrays.copyOf(sha.digest(), DIGEST_SIZE);
    } catch (NoSuchAlgorithmException e) {
      throw new LinkageError("every JDK has SHA-256", e);
    }
  }

  @Override
  public SymbolTable apply(int id) {
    SymbolTable table = id <= LAST_ID ? known[id] : null;
    return table != null ? table : load(id);
  }

  private SymbolTable load(int id) {
    byte[] digest = new byte[DIGEST_SIZE];
    if (id < FIRST_ID || id > LAST_ID || copies.get(key(id), digest) < 0) {
      throw new DamagedIndexException("symbol table " + id + " is missing");
    }
    SymbolTable table = cache.get(digest, () -> parse(id, copies.get(key(id)), digest));
    known[id] = table;
    return table;
  }

  private static SymbolTable parse(int id, byte @Nullable [] value, byte[] digest) {
    if (value == null
        || value.length < DIGEST_SIZE
        || !Arrays.equals(digest, digest(value, DIGEST_SIZE))) {
      throw new DamagedIndexException("symbol table " + id + " does not match its digest");
    }
    return SymbolTable.read(value, DIGEST_SIZE);
  }

  /** The id of the table for new values, or 0 if there is none. */
  int newest() {
    var cursor = copies.cursor(key(FIRST_ID), key(LAST_ID + 1));
    return cursor.previous() ? cursor.key()[0] : 0;
  }

  void add(int id, SymbolTable table) {
    byte[] value = value(table);
    copies.put(key(id), value);
    spares.put(key(id), value);
    known[id] = null;
  }

  void removeBelow(int id) {
    copies.removeRange(key(FIRST_ID), key(id));
    spares.removeRange(key(FIRST_ID), key(id));
  }

  void forget() {
    Arrays.fill(known, null);
  }

  /** Whether each id that both have stands for one table. */
  boolean agreeWith(SymbolTables other) {
    byte[] own = new byte[DIGEST_SIZE];
    byte[] others = new byte[DIGEST_SIZE];
    return IntStream.rangeClosed(FIRST_ID, LAST_ID)
        .allMatch(
            id ->
                copies.get(key(id), own) < 0
                    || other.copies.get(key(id), others) < 0
                    || Arrays.equals(own, others));
  }

  void verify() {
    for (int id = FIRST_ID; id <= LAST_ID; id++) {
      byte[] value = copies.get(key(id));
      if (!Arrays.equals(value, spares.get(key(id)))) {
        throw new DamagedIndexException("the two copies of symbol table " + id + " differ");
      }
      if (value != null) {
        parse(id, value, Arrays.copyOf(value, DIGEST_SIZE));
      }
    }
  }

  /** Puts back each copy that is lost. */
  void mend() {
    for (int id = FIRST_ID; id <= LAST_ID; id++) {
      byte[] value = copies.get(key(id));
      byte[] spare = spares.get(key(id));
      if (value == null && spare != null) {
        copies.put(key(id), spare);
      } else if (value != null && !Arrays.equals(value, spare)) {
        spares.put(key(id), value);
      }
    }
  }
}
