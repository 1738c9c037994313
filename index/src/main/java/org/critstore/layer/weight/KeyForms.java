package org.critstore.layer.weight;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.critstore.layer.Batches;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.Layer;
import org.critstore.tree.IndexView;
import org.jspecify.annotations.Nullable;

/**
 * Keeps other forms of the keys for a search, each with an empty value. Two keys have all of their
 * forms in common or none, and those that share them are neighbours.
 */
record KeyForms(IndexView entries, Layer stored, Function<byte[], List<byte[]>> formsOf) {
  void added(byte[] key) {
    List<byte[]> forms = formsOf.apply(key);
    if (!forms.isEmpty() && stored.get(forms.get(0), Layer.NO_BYTES) < 0) {
      forms.forEach(form -> stored.put(form, Layer.NO_BYTES));
    }
  }

  /** Call with the keys that are now on either side of the removed one. */
  void removed(byte[] key, List<byte[]> neighbours) {
    List<byte[]> forms = formsOf.apply(key);
    if (neighbours.stream().noneMatch(other -> areShared(forms, formsOf.apply(other)))) {
      forms.forEach(stored::remove);
    }
  }

  /** Call before the range's entries go, and then {@link #added} for the keys beside it. */
  void removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    forEach(from, to, stored::remove);
  }

  void rebuild() {
    stored.removeRange(null, null);
    forEach(null, null, form -> stored.put(form, Layer.NO_BYTES));
  }

  void verify() {
    AtomicLong wanted = new AtomicLong();
    forEach(
        null,
        null,
        form -> {
          if (stored.get(form, Layer.NO_BYTES) != 0) {
            throw new DamagedIndexException(
                "the form 0x" + HexFormat.of().formatHex(form) + " of a key is missing");
          }
          wanted.incrementAndGet();
        });
    if (stored.size() != wanted.get()) {
      throw new DamagedIndexException(
          "there are " + stored.size() + " other forms of keys, not " + wanted);
    }
  }

  /** Gives each form once. */
  private void forEach(byte @Nullable [] from, byte @Nullable [] to, Consumer<byte[]> action) {
    AtomicReference<List<byte[]>> last = new AtomicReference<>(List.of());
    Batches.forEach(
        entries,
        from,
        to,
        cursor -> formsOf.apply(cursor.key()),
        forms -> {
          if (!areShared(forms, last.getAndSet(forms))) {
            forms.forEach(action);
          }
        });
  }

  private static boolean areShared(List<byte[]> forms, List<byte[]> others) {
    return !forms.isEmpty() && !others.isEmpty() && Arrays.equals(forms.get(0), others.get(0));
  }
}
