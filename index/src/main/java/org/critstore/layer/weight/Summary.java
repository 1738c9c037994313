package org.critstore.layer.weight;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.critstore.layer.DamagedIndexException;
import org.critstore.tree.key.Varint;

/**
 * What is stored about the keys under a crowded prefix.
 *
 * <pre>
 * 10 times       weight | u8 length | the rest of a key: the best keys, the best first
 * u8             1 if the prefix is a key itself, and then its weight; else 0
 * to the end     u8 byte that follows the prefix | greatest weight that way; in byte order
 * </pre>
 *
 * A listed key is cut off one byte past the longest prefix that can be crowded, which bounds the
 * size of a summary and keeps the order of the list.
 */
final class Summary {
  static final int LISTED = 10;

  /** A prefix is crowded if more keys than this start with it, and it is not too long. */
  static final int MAX_SCANNED = 64;

  static final int MAX_PREFIX = 128;

  private static final int LABELS = 256;

  private final byte[] prefix;
  private final List<WeightedKey> best = new ArrayList<>(LISTED + 1);
  private final long[] greatest = new long[LABELS];
  private long ownWeight = Weights.NONE;

  /** A summary of no keys, to be filled. */
  Summary(byte[] prefix) {
    this.prefix = prefix;
    Arrays.fill(greatest, Weights.NONE);
  }

  static Summary decode(byte[] prefix, byte[] stored) {
    Summary summary = new Summary(prefix);
    Reader reader = new Reader(stored);
    summary.best.addAll(reader.best(prefix));
    if (reader.u8() != 0) {
      summary.ownWeight = reader.weight();
    }
    while (reader.at < stored.length) {
      summary.greatest[reader.u8()] = reader.weight();
    }
    return summary;
  }

  /** Decodes only the list of the best keys, some of which may be {@link #isCut cut}. */
  static List<WeightedKey> best(byte[] prefix, byte[] stored) {
    return new Reader(stored).best(prefix);
  }

  /** Whether a listed key may be just the start of one. */
  static boolean isCut(WeightedKey listed) {
    return listed.key().length > MAX_PREFIX;
  }

  static byte[] cut(byte[] key) {
    return key.length > MAX_PREFIX + 1 ? Arrays.copyOf(key, MAX_PREFIX + 1) : key;
  }

  /** The weight of the key that is the prefix, or {@link Weights#NONE}. */
  long ownWeight() {
    return ownWeight;
  }

  /** The prefixes that are one byte longer, each with the greatest weight under it. */
  List<WeightedKey> children() {
    List<WeightedKey> children = new ArrayList<>();
    for (int label = 0; label < LABELS; label++) {
      if (greatest[label] != Weights.NONE) {
        byte[] child = Arrays.copyOf(prefix, prefix.length + 1);
        child[prefix.length] = (byte) label;
        children.add(new WeightedKey(child, greatest[label]));
      }
    }
    return children;
  }

  /** The greatest weight in the part that has this key: its child, or the prefix itself. */
  long greatestAt(byte[] key) {
    return key.length == prefix.length ? ownWeight : greatest[key[prefix.length] & 0xFF];
  }

  void setGreatestAt(byte[] key, long weight) {
    if (key.length == prefix.length) {
      ownWeight = weight;
    } else {
      greatest[key[prefix.length] & 0xFF] = weight;
    }
  }

  /** Takes a key off the list, and returns whether it was there. */
  boolean unlist(byte[] key, long weight) {
    int place = Collections.binarySearch(best, new WeightedKey(cut(key), weight));
    if (place >= 0) {
      best.remove(place);
    }
    return place >= 0;
  }

  /** Puts a key on the list, if it belongs there, and returns whether it did. */
  boolean list(byte[] key, long weight) {
    WeightedKey listed = new WeightedKey(cut(key), weight);
    int found = Collections.binarySearch(best, listed);
    int place = found < 0 ? -found - 1 : found;
    best.add(place, listed);
    if (best.size() > LISTED) {
      best.remove(LISTED);
    }
    return place < LISTED;
  }

  byte[] encode() {
    List<WeightedKey> children = children();
    int keyBytes = best.stream().mapToInt(listed -> listed.key().length).sum();
    byte[] bytes = new byte[keyBytes + (LISTED + 1 + children.size()) * (1 + Varint.MAX_SIZE)];
    int at = 0;
    for (WeightedKey listed : best) {
      int rest = listed.key().length - prefix.length;
      at = Varint.write(listed.weight(), bytes, at);
      bytes[at++] = (byte) rest;
      System.arraycopy(listed.key(), prefix.length, bytes, at, rest);
      at += rest;
    }
    bytes[at++] = (byte) (ownWeight == Weights.NONE ? 0 : 1);
    if (ownWeight != Weights.NONE) {
      at = Varint.write(ownWeight, bytes, at);
    }
    for (WeightedKey child : children) {
      bytes[at++] = child.key()[prefix.length];
      at = Varint.write(child.weight(), bytes, at);
    }
    return Arrays.copyOf(bytes, at);
  }

  private static final class Reader {
    private final byte[] stored;
    private int at;

    Reader(byte[] stored) {
      this.stored = stored;
    }

    List<WeightedKey> best(byte[] prefix) {
      List<WeightedKey> best = new ArrayList<>(LISTED);
      for (int i = 0; i < LISTED; i++) {
        long weight = weight();
        int rest = u8();
        byte[] key = Arrays.copyOf(prefix, prefix.length + rest);
        System.arraycopy(stored, take(rest), key, prefix.length, rest);
        best.add(new WeightedKey(key, weight));
      }
      return best;
    }

    long weight() {
      long weight = Weights.read(stored, at, stored.length);
      at += Varint.size(weight);
      return weight;
    }

    int u8() {
      return stored[take(1)] & 0xFF;
    }

    private int take(int count) {
      if (count > stored.length - at) {
        throw new DamagedIndexException("a summary of weights is cut short");
      }
      at += count;
      return at - count;
    }
  }
}
