package org.critstore.layer.weight;

import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToIntFunction;
import org.critstore.fuzzy.NearStarts;
import org.critstore.fuzzy.TwoWaySearch;
import org.critstore.layer.LargePut;
import org.critstore.layer.Layer;
import org.critstore.layer.Region;
import org.critstore.layer.Tag;
import org.critstore.layer.ValueLayer;
import org.critstore.tree.EntryCursor;
import org.critstore.tree.IndexView;
import org.critstore.tree.key.Varint;
import org.jspecify.annotations.Nullable;

/** The entries of a weighted index, with the values that the user gave. Weights are 0 or more. */
public final class WeightedIndex extends ValueLayer {
  private final Layer storedSummaries;
  private final Summaries summaries;
  private final NearStarts starts;
  private final TwoWaySearch spellings;
  private final List<KeyForms> forms;

  /** The entries are a part of the stored index, which also has what is derived from them. */
  public WeightedIndex(Layer entries, IndexView stored) {
    super(entries);
    Layer reversed = new Region(stored, Tag.REVERSED_KEYS);
    Layer gapped = new Region(stored, Tag.GAPPED_STARTS);
    storedSummaries = new Region(stored, Tag.WEIGHTS);
    summaries = new Summaries(entries, storedSummaries);
    starts = new NearStarts(entries, gapped);
    spellings = new TwoWaySearch(entries, reversed, starts);
    forms =
        List.of(
            new KeyForms(entries, reversed, TwoWaySearch::backwards),
            new KeyForms(entries, gapped, NearStarts::withGaps));
  }

  /** Or -1 if the key is absent. */
  public long weight(byte[] key) {
    byte[] head = new byte[Varint.MAX_SIZE];
    int length = entries.get(key, head);
    return length < 0 ? Weights.NONE : Weights.read(head, 0, length);
  }

  /** A search for at least one key. */
  public HeaviestKeys heaviest(int limit) {
    return new HeaviestKeys(entries, storedSummaries, limit);
  }

  public TwoWaySearch spellings() {
    return spellings;
  }

  public NearStarts starts() {
    return starts;
  }

  @Override
  protected byte[] decode(byte[] stored) {
    return Arrays.copyOfRange(
        stored, Varint.size(Weights.read(stored, 0, stored.length)), stored.length);
  }

  @Override
  protected int decode(ToIntFunction<byte[]> stored, byte[] buffer, byte[] into) {
    int size = stored.applyAsInt(buffer);
    return size < 0
        ? -1
        : copyAfterHead(Varint.size(Weights.read(buffer, 0, size)), size, stored, buffer, into);
  }

  @Override
  public @Nullable InputStream open(byte[] key) {
    long weight = weight(key);
    return weight == Weights.NONE ? null : Layer.openAt(entries, key, Varint.size(weight));
  }

  /** A key that is present keeps its weight, and a new one gets 0. */
  @Override
  public void put(byte[] key, byte[] value) {
    long before = weight(key);
    replace(key, value, before, Math.max(before, 0));
  }

  public void put(byte[] key, byte[] value, long weight) {
    replace(key, value, weight(key), weight);
  }

  /** Returns whether the key is present. */
  public boolean setWeight(byte[] key, long weight) {
    byte[] stored = entries.get(key);
    if (stored != null) {
      replace(key, decode(stored), Weights.read(stored, 0, stored.length), weight);
    }
    return stored != null;
  }

  private void replace(byte[] key, byte[] value, long before, long after) {
    load(key, value, after);
    follow(key, before, after);
  }

  @Override
  public LargePut planLargePut(byte[] key) {
    return planLargePut(key, Math.max(weight(key), 0));
  }

  public LargePut planLargePut(byte[] key, long weight) {
    long before = weight(key);
    return entries
        .planLargePut(key)
        .then(Weights.before(weight, NO_BYTES), () -> follow(key, before, weight));
  }

  /** Brings what the searches need up to date with an entry that was put. */
  private void follow(byte[] key, long before, long after) {
    if (before == Weights.NONE) {
      forms.forEach(kind -> kind.added(key));
    }
    if (after != before) {
      summaries.changed(key, before, after);
    }
  }

  /** Puts the entry alone. Searches and other writes must wait for a {@link #rebuild}. */
  public void load(byte[] key, byte[] value, long weight) {
    entries.put(key, Weights.before(weight, value));
  }

  @Override
  public boolean remove(byte[] key) {
    long before = weight(key);
    if (before != Weights.NONE) {
      entries.remove(key);
      List<byte[]> neighbours = keysBeside(key);
      forms.forEach(kind -> kind.removed(key, neighbours));
      summaries.changed(key, before, Weights.NONE);
    }
    return before != Weights.NONE;
  }

  /**
   * The other forms of a range's keys lie scattered, so this reads those that go or those that
   * stay.
   */
  @Override
  public long removeRange(byte @Nullable [] from, byte @Nullable [] to) {
    long size = entries.size();
    long count = (to == null ? size : rank(to)) - (from == null ? 0 : rank(from));
    if (count <= 0) {
      return 0;
    }
    boolean most = count > size - count;
    if (!most) {
      forms.forEach(kind -> kind.removeRange(from, to));
    }
    entries.removeRange(from, to);
    summaries.removed(from, to);
    if (most) {
      forms.forEach(KeyForms::rebuild);
    } else {
      for (byte[] key : keysBeside(from == null ? NO_BYTES : from)) {
        forms.forEach(kind -> kind.added(key));
      }
    }
    return count;
  }

  /** The keys on either side of an absent one. */
  private List<byte[]> keysBeside(byte[] absent) {
    List<byte[]> keys = new ArrayList<>(2);
    EntryCursor cursor = entries.cursor();
    if (cursor.seekBelow(absent)) {
      keys.add(cursor.key());
    }
    if (cursor.seek(absent)) {
      keys.add(cursor.key());
    }
    return keys;
  }

  @Override
  public void verify() {
    entries.verify();
    summaries.verify();
    forms.forEach(KeyForms::verify);
  }

  @Override
  public void rebuild() {

    summaries.rebuild();
    forms.forEach(KeyForms::rebuild);
  }
}
