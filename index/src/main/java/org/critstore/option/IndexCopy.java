package org.critstore.option;

import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.critstore.layer.Layer;
import org.critstore.layer.Region;
import org.critstore.layer.Tag;
import org.critstore.layer.compress.CompressedIndex;
import org.critstore.layer.compress.Recompression;
import org.critstore.layer.compress.SymbolTableCache;
import org.critstore.layer.expiry.Deadline;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.Tree;
import org.critstore.tree.write.BulkBuilder;

/**
 * Copies an index for a backup or a compaction, with nothing that a read at one time cannot show.
 * Expired entries and old symbol tables stay behind. What the other layers store follows from the
 * entries alone, and is copied as it is. No large value is held in memory.
 *
 * @param stored has these options, and lies over the tree
 */
public record IndexCopy(
    StoredOptions options, IndexView stored, Tree tree, long now, BulkBuilder out) {
  /**
   * Writes the copy, whose options may add compression. Progress counts the user's entries.
   *
   * @throws IllegalArgumentException if an entry is too long for those options
   */
  public void write(StoredOptions copied, LongConsumer progress) {
    if (!copied.hasLayers()) {
      out.addAll(stored, stored.cursor(), any -> true, tree, progress);
      return;
    }
    Predicate<EntryCursor> isKept =
        options.has(Feature.EXPIRY) ? Deadline.isAliveAt(now) : any -> true;
    Recompression compression =
        copied.has(Feature.COMPRESSION) ? new Recompression(decoded(), isKept, out) : null;
    for (Tag tag : Tag.values()) {
      switch (tag) {
        case OPTIONS -> out.add(OptionsCopy.key(), OptionsCopy.value(copied));
        case SYMBOL_TABLES, SPARE_SYMBOL_TABLES -> {
          if (compression != null) {
            compression.writeTables(tag);
          }
        }
        case ENTRIES -> {
          if (compression != null) {
            compression.writeEntries(progress);
          } else {
            out.addAll(stored, stored.cursor(tag.start(), tag.end()), isKept, tree, progress);
          }
        }
        case DEADLINES -> copyDerived(tag.before(Deadline.firstAfter(now)), tag.end());
        default -> copyDerived(tag.start(), tag.end());
      }
    }
  }

  private void copyDerived(byte[] from, byte[] to) {
    if (options.hasLayers()) {
      out.addAll(stored, stored.cursor(from, to), any -> true, tree, entries -> {});
    }
  }

  /** The entries as they are to be compressed. */
  private IndexView decoded() {
    if (options.has(Feature.COMPRESSION)) {
      return new CompressedIndex(stored, new SymbolTableCache());
    }
    if (options.hasLayers()) {
      return new Region(stored, Tag.ENTRIES);
    }

    for (EntryCursor cursor = stored.cursor(); cursor.next(); ) {
      Limits.checkLayered(cursor.keyLength(), cursor.value(Layer.NO_BYTES));
    }
    return stored;
  }
}
