package org.critstore.tree.leaf;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.critstore.storage.page.Page;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.PageWriter;
import org.critstore.tree.key.Bytes;
import org.critstore.tree.key.CritBit;
import org.critstore.tree.key.Separators;

/**
 * Sorted entries outside any page, from which leaves are built. Their records have no prefix. A
 * range of them runs from {@code from} to before {@code to}.
 */
public final class LeafBuilder {
  private final PageWriter pages;
  private final int owner;

  private final ByteBuffer page = Page.allocate();
  private ByteBuffer records = Page.wrap(new byte[Page.SIZE]);

  /** Where each record starts, and then where the last one ends. */
  private int[] starts = new int[65];

  private int[] keyLengths = new int[64];

  /** As {@link LeafTrie} has them. */
  private int[] critBits = new int[64];

  private int count;

  public LeafBuilder(PageWriter pages, int owner) {
    this.pages = pages;
    this.owner = owner;
  }

  /** The size of the leaf that a growing list of entries would make. */
  public static final class Measure {
    private int count;
    private int inlineKeys;
    private int bytes;
    private int shared;

    /** The crit bit is that with the entry before, if there is one. */
    void add(int recordSize, int keyLength, int critBit) {
      shared = count == 0 ? keyLength : Math.min(shared, CritBit.byteIndex(critBit));
      count++;
      inlineKeys += keyLength <= LeafRecord.MAX_INLINE_KEY ? 1 : 0;
      bytes += recordSize;
    }

    /** Only keys in the leaf gain from a prefix, and it is copied from one of them. */
    int prefixLength() {
      return inlineKeys == 0 ? 0 : shared;
    }

    /** Whether one more entry, with its key in the leaf, fits. */
    public boolean hasRoomFor(int recordSize, int critBit) {
      int prefix = Math.min(shared, CritBit.byteIndex(critBit));
      return Leaf.size(count + 1, prefix, bytes + recordSize - (inlineKeys + 1) * prefix)
          <= Page.SIZE;
    }

    public int size() {
      return Leaf.size(count, prefixLength(), bytes - inlineKeys * prefixLength());
    }
  }

  public int count() {
    return count;
  }

  /** Adds a key above those here. If it runs out of memory, it has added nothing. */
  public void append(NewRecord record, int critBit) {
    int size = record.size();
    reserve(size);
    record.writeTo(records, starts[count]);
    critBits[count] = critBit;
    finishRecord(size, record.key().length);
  }

  /** Adds an entry of a leaf that has an array to itself. {@link #linkLast} must follow. */
  public void append(ByteBuffer leaf, int slot) {
    byte[] source = Page.bytes(leaf);
    int prefixLength = Leaf.prefixLength(leaf, 0);
    int bounds = Bytes.i32(source, Leaf.boundsAt(leaf, 0, slot));
    int at = Leaf.start(bounds);
    int form = source[at] & 0xFF;
    int head = LeafRecord.headSize(form);
    int restored = LeafRecord.hasKeyChain(form) ? 0 : prefixLength;
    int rest = Leaf.end(bounds) - at - head;
    int keyLength = LeafRecord.keyLength(leaf, at, form);
    reserve(head + restored + rest);
    byte[] into = Page.bytes(records);
    int keyAt = LeafRecord.putHead(into, starts[count], form, keyLength);
    System.arraycopy(source, Leaf.PREFIX, into, keyAt, restored);
    System.arraycopy(source, at + head, into, keyAt + restored, rest);
    finishRecord(head + restored + rest, keyLength);
  }

  private void finishRecord(int size, int keyLength) {
    keyLengths[count] = keyLength;
    starts[count + 1] = starts[count] + size;
    count++;
  }

  /** Finds the crit bit of the last two entries. Returns false if they are out of order. */
  public boolean linkLast() {
    int last = count - 1;
    if (last == 0) {
      return true;
    }
    if (Math.max(keyLengths[last - 1], keyLengths[last]) > LeafRecord.MAX_INLINE_KEY) {
      byte[] key = key(last);
      critBits[last] = CritBit.between(key(last - 1), key);
      return critBits[last] != CritBit.SAME && CritBit.bit(key, critBits[last]) == 1;
    }
    byte[] bytes = Page.bytes(records);
    int lower = keyAt(last - 1);
    int upper = keyAt(last);
    int length = Math.min(keyLengths[last - 1], keyLengths[last]);
    int same = 0;
    for (; same < length; same += Long.BYTES) { // The records have a word of room after them.
      long difference = Bytes.i64(bytes, lower + same) ^ Bytes.i64(bytes, upper + same);
      if (difference != 0) {
        same += Long.numberOfTrailingZeros(difference) >>> 3;
        break;
      }
    }
    same = Math.min(same, length);
    int below = same < keyLengths[last - 1] ? CritBit.symbol(bytes[lower + same]) : CritBit.END;
    int above = same < keyLengths[last] ? CritBit.symbol(bytes[upper + same]) : CritBit.END;
    critBits[last] = CritBit.position(same, below, above);
    return below < above;
  }

  private void reserve(int bytes) {
    if (count == keyLengths.length) {
      starts = Arrays.copyOf(starts, 2 * count + 1);
      critBits = Arrays.copyOf(critBits, 2 * count);
      keyLengths = Arrays.copyOf(keyLengths, 2 * count); // Last, as it tells that all have grown.
    }
    int needed = starts[count] + bytes + Long.BYTES;
    if (needed > records.capacity()) {
      records = Page.wrap(Arrays.copyOf(Page.bytes(records), 2 * needed));
    }
  }

  public void dropFirst(int dropped) {
    int shift = starts[dropped];
    byte[] bytes = Page.bytes(records);
    System.arraycopy(bytes, shift, bytes, 0, starts[count] - shift);
    count -= dropped;
    System.arraycopy(keyLengths, dropped, keyLengths, 0, count);
    System.arraycopy(critBits, dropped, critBits, 0, count);
    for (int entry = 0; entry <= count; entry++) {
      starts[entry] = starts[entry + dropped] - shift;
    }
  }

  private int form(int entry) {
    return Page.bytes(records)[starts[entry]] & 0xFF;
  }

  private int keyAt(int entry) {
    return starts[entry] + LeafRecord.headSize(form(entry));
  }

  private byte[] key(int entry) {
    if (LeafRecord.hasKeyChain(form(entry))) {
      pages.flush(); // The chain may be new.
      return Chain.read(pages.pager(), LeafRecord.keyChain(records, starts[entry]));
    }
    return Arrays.copyOfRange(Page.bytes(records), keyAt(entry), keyAt(entry) + keyLengths[entry]);
  }

  public void measure(int entry, Measure measure) {
    measure.add(starts[entry + 1] - starts[entry], keyLengths[entry], critBits[entry]);
  }

  private Measure measure(int from, int to) {
    Measure measure = new Measure();
    for (int entry = from; entry < to; entry++) {
      measure(entry, measure);
    }
    return measure;
  }

  /** How many entries to put in the first of two leaves of about one size; 0 if those overflow. */
  public int middle() {
    int half = (starts[count] + count * Leaf.ENTRY_OVERHEAD) / 2;
    int cut = 1;
    while (cut < count - 1 && starts[cut] + cut * Leaf.ENTRY_OVERHEAD < half) {
      cut++;
    }
    return measure(0, cut).size() <= Page.SIZE && measure(cut, count).size() <= Page.SIZE ? cut : 0;
  }

  /** The separator between an entry and the one before it. */
  public byte[] separator(int entry) {
    return Separators.prefixOf(key(entry), critBits[entry]);
  }

  /** Writes a leaf of the first entries, and returns its ref. */
  public long writeLeaf(int entries) {

    byte[] source = Page.bytes(records);
    byte[] target = Page.bytes(page);
    int prefixLength = measure(0, entries).prefixLength();
    Page.setCount(page, entries);
    Leaf.setPrefixLength(page, prefixLength);
    LeafTrie.encode(critBits, entries, page, Leaf.nodesAt(page, 0));
    int bound = Leaf.boundsAt(page, 0);
    int at = Page.SIZE;
    Bytes.putU16(target, bound, at);
    boolean prefixWritten = false;
    for (int entry = 0; entry < entries; entry++) {
      int start = starts[entry];
      int form = source[start] & 0xFF;
      int head = LeafRecord.headSize(form);
      int cutOut = LeafRecord.hasKeyChain(form) ? 0 : prefixLength;
      int size = starts[entry + 1] - start - cutOut;
      if (!prefixWritten && cutOut > 0) {
        System.arraycopy(source, start + head, target, Leaf.PREFIX, prefixLength);
        prefixWritten = true;
      }
      at -= size;
      LeafRecord.putHead(target, at, form, keyLengths[entry]);
      System.arraycopy(source, start + head + cutOut, target, at + head, size - head);
      bound += Leaf.BOUND_SIZE;
      Bytes.putU16(target, bound, at);
    }
    Arrays.fill(target, bound + Leaf.BOUND_SIZE, at, (byte) 0);
    return pages.write(page, Page.LEAF, owner);
  }
}
