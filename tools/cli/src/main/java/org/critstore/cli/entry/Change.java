package org.critstore.cli.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.critstore.Index;
import org.jspecify.annotations.Nullable;

/**
 * An entry that differs between an earlier index and the one that is printed. A value is null where
 * it is absent.
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and never changed.
public record Change(
    String index,
    byte[] key,
    Index earlier,
    byte @Nullable [] oldValue,
    byte @Nullable [] newValue) {
  /**
   * As a row of a table, where an absent value cannot be told from an empty one but by the first
   * cell.
   */
  List<byte[]> cells(KeyType keyType) {
    String kind = oldValue == null ? "added" : newValue == null ? "removed" : "changed";
    byte[] none = {};
    return List.of(
        kind.getBytes(UTF_8),
        index.getBytes(UTF_8),
        keyType.spellOrRefuse(key),
        oldValue == null ? none : oldValue,
        newValue == null ? none : newValue);
  }
}
