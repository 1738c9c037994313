package org.critstore.cli.dump;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.critstore.Cursor;
import org.critstore.IndexOptions;
import org.critstore.KeyRange;
import org.critstore.MutableIndex;
import org.critstore.Transaction;
import org.critstore.cli.entry.Attribute;
import org.critstore.cli.entry.EntryWriter;
import org.critstore.cli.entry.IndexFeature;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.Progress;
import org.critstore.cli.shell.Words;
import org.critstore.cli.sort.EntrySorter;
import org.jspecify.annotations.Nullable;

/**
 * Puts entries that come in any order into a transaction, and finds the keys that repeat.
 *
 * <p>Ascending keys for an empty, plain index, the usual case, go straight to the bulk loader. All
 * others are sorted first, each behind its index's number, so that repeats become neighbours. If an
 * index turns out to need that, what it was given directly is taken back and sorted too.
 */
final class Importer {
  /** For an entry that was taken back. It is the first with its key, so no message names it. */
  private static final long NO_LINE = 0;

  /** A deadline that removes a key, whatever the transaction's time. */
  private static final long LONG_AGO = 0;

  private static final byte[] NO_VALUE = {};

  /**
   * What the options of restore ask for.
   *
   * @param duplicates the one value to keep of a key that repeats; null to keep all, or refuse it
   * @param keepExisting whether a key that the store has stays as it is
   */
  record Rules(@Nullable Duplicates duplicates, boolean keepExisting, boolean compress) {}

  /** An index, whose number is its place in {@link #targets}. */
  private static final class Target {
    final int number;
    final String name;
    final MutableIndex index;
    final IndexOptions options;
    final long sizeBefore;
    boolean sorting;

    Target(int number, String name, MutableIndex index) {
      this.number = number;
      this.name = name;
      this.index = index;
      options = index.options();
      sizeBefore = index.size();
      sorting = sizeBefore > 0 || !IndexFeature.of(options).isEmpty();
    }
  }

  private final Transaction transaction;
  private final EntrySorter sorter;
  private final String source;
  private final Rules rules;
  private final Set<String> namesBefore;
  private final List<Target> targets = new ArrayList<>();
  private final Map<String, Target> byName = new HashMap<>();
  private final Set<String> warnings = new LinkedHashSet<>();

  private @Nullable Target current;
  private @Nullable EntryWriter writer;
  private byte @Nullable [] lastKey;
  private long read;
  private long repeats;
  private long expired;

  /** The keys of the store that an expired entry has replaced. */
  private long removed;

  Importer(Transaction transaction, EntrySorter sorter, String source, Rules rules) {
    this.transaction = transaction;
    this.sorter = sorter;
    this.source = source;
    this.rules = rules;
    namesBefore = new HashSet<>(transaction.indexNames());
  }

  /**
   * Sends the entries that follow to this index. If it is absent, it is created with the options
   * that the section at this line was dumped with.
   */
  void begin(String name, IndexOptions dumped, long line) throws IOException {
    closeWriter();
    IndexOptions wanted = wanted(name, dumped);
    Target target = byName.get(name);
    if (target == null) {
      MutableIndex index =
          namesBefore.contains(name) ? transaction.index(name) : transaction.index(name, wanted);
      target = new Target(targets.size(), name, index);
      targets.add(target);
      byName.put(name, target);
    } else if (!target.sorting) {
      takeBack(target);
    }
    checkOptions(target, wanted, line);
    current = target;
    lastKey = null;
  }

  private IndexOptions wanted(String name, IndexOptions dumped) {
    IndexOptions options =
        dumped.hasMultipleValues() && rules.duplicates() != null
            ? IndexOptions.defaults().withKeyType(dumped.keyType())
            : dumped;
    if (rules.compress() && options.hasMultipleValues()) {
      warnings.add(Words.index(name) + " has multiple values, and so stays uncompressed");
      return options;
    }
    return rules.compress() ? options.withCompression() : options;
  }

  /**
   * An index that exists keeps its features. Lacking multiple values matters once a key repeats.
   */
  private void checkOptions(Target target, IndexOptions wanted, long line) {
    for (IndexFeature feature : IndexFeature.of(wanted)) {
      if (feature.isIn(target.options)) {
        continue;
      }
      if (feature == IndexFeature.WEIGHTS || feature == IndexFeature.EXPIRY) {
        throw BadInputException.atLine(source, line, feature.lackedBy(target.name));
      }
      warnings.add(feature.lackedBy(target.name));
    }
    String keyType = target.index.options().keyType();
    if (wanted.keyType().isEmpty() || wanted.keyType().equals(keyType)) {
      return;
    }
    if (!keyType.isEmpty()) {
      String types = " has keys of the type " + keyType + ", not " + wanted.keyType();
      throw BadInputException.atLine(source, line, Words.index(target.name) + types);
    }
    if (target.sizeBefore == 0) {
      transaction.index(target.name, target.options.withKeyType(wanted.keyType()));
    } else {
      warnings.add(
          Words.index(target.name) + " had entries, and so does not get the dump's key type");
    }
  }

  /** Takes the entry's {@link Attribute} too. */
  void add(byte[] key, byte[] value, long attribute, long line) throws IOException {
    Target target = Objects.requireNonNull(current);
    int order = lastKey == null ? 1 : Arrays.compareUnsigned(key, lastKey);
    if (order == 0 && rules.duplicates() == null && !target.options.hasMultipleValues()) {
      throw repeated(target, key, line);
    }
    if (order <= 0 && !target.sorting) {
      takeBack(target);
    }
    if (!target.sorting) {
      write(target, key, value, attribute, line);
    } else if (Attribute.isKeptBy(target.options)) {
      sort(target, key, Attribute.pack(value, attribute), line);
    } else {
      sort(target, key, value, line);
    }
    lastKey = key;
    read++;
  }

  private void takeBack(Target target) throws IOException {
    closeWriter();
    try (Cursor cursor = target.index.cursor(KeyRange.all())) {
      while (cursor.next()) {
        sort(target, cursor.key(), cursor.value(), NO_LINE);
      }
    }
    target.index.removeAll(KeyRange.all());
    target.sorting = true;
  }

  private void sort(Target target, byte[] key, byte[] value, long line) throws IOException {
    byte[] numbered = new byte[Integer.BYTES + key.length];
    ByteBuffer.wrap(numbered).putInt(target.number).put(key);
    sorter.add(numbered, value, line);
  }

  /** Stores the entries that had to be sorted. Call it once, after the last {@link #add}. */
  void finish(Progress progress) throws IOException {
    closeWriter();
    KeyGroups groups = new KeyGroups(sorter.sorted(), progress);
    while (groups.nextKey()) {
      byte[] numbered = groups.key();
      Target target = targets.get(ByteBuffer.wrap(numbered).getInt());
      if (target != current) {
        closeWriter();
        current = target;
      }
      byte[] key = Arrays.copyOfRange(numbered, Integer.BYTES, numbered.length);
      boolean kept = rules.keepExisting() && target.sizeBefore > 0 && target.index.contains(key);
      if (rules.duplicates() != null || !target.options.hasMultipleValues()) {
        storeOne(target, key, groups, kept);
      } else if (!kept) {
        storeAll(target, key, groups);
      }
    }
    closeWriter();
  }

  private void storeOne(Target target, byte[] key, KeyGroups group, boolean kept)
      throws IOException {
    long line = group.line();
    byte[] value = group.value();
    while (group.nextValue()) {
      if (rules.duplicates() == null) {
        throw repeated(target, key, group.line());
      }
      value = rules.duplicates() == Duplicates.LAST ? group.value() : value;
      repeats++;
    }
    if (kept) {
      return;
    }
    boolean packed = Attribute.isKeptBy(target.options);
    long attribute = packed ? Attribute.in(value) : Attribute.NONE;
    if (target.options.hasExpiry()
        && attribute != Attribute.NONE
        && attribute <= System.currentTimeMillis()) {
      expired++;
      if (target.sizeBefore > 0 && target.index.contains(key)) {
        write(target, key, NO_VALUE, LONG_AGO, line);
        removed++;
      }
    } else {
      write(target, key, packed ? Attribute.valueIn(value) : value, attribute, line);
    }
  }

  private void storeAll(Target target, byte[] key, KeyGroups group) throws IOException {
    byte[] highest = null;
    do {
      byte[] value = group.value();
      int order = highest == null ? 1 : Arrays.compareUnsigned(value, highest);
      if (order == 0
          || (order < 0 && target.sizeBefore == 0 && target.index.contains(key, value))) {
        repeats++;
        warnings.add(
            "a key has the same value more than once; "
                + Words.index(target.name)
                + " keeps it once");
      } else {
        write(target, key, value, Attribute.NONE, group.line());
      }
      if (order < 0) {
        warnings.add(
            "the order of a key's values is lost; "
                + Words.index(target.name)
                + " sorts them by their bytes");
      } else {
        highest = value;
      }
    } while (group.nextValue());
  }

  private void write(Target target, byte[] key, byte[] value, long attribute, long line) {
    if (writer == null) {
      writer = new EntryWriter(target.index);
    }
    try {
      writer.add(key, value, attribute);
    } catch (IllegalArgumentException tooLong) {
      boolean optional = target.options.hasMultipleValues() && !namesBefore.contains(target.name);
      String advice = optional ? "; --duplicates first or last keeps one value of any length" : "";
      throw BadInputException.atLine(source, line, tooLong.getMessage() + advice);
    }
  }

  private void closeWriter() {
    if (writer != null) {
      writer.close();
      writer = null;
    }
  }

  private BadInputException repeated(Target target, byte[] key, long line) {
    return BadInputException.atLine(
        source,
        line,
        "the key "
            + Escapes.quote(key)
            + " repeats, and "
            + Words.index(target.name)
            + " holds one value for a key; --duplicates first or --duplicates last says which to keep");
  }

  Collection<String> warnings() {
    return warnings;
  }

  /** Call it after {@link #finish}. */
  String summary(Path store) {
    long added =
        removed + targets.stream().mapToLong(each -> each.index.size() - each.sizeBefore).sum();
    long existing = read - repeats - expired - added;
    long restored = rules.keepExisting() ? added : added + existing;
    StringBuilder text = new StringBuilder("Restored ");
    text.append(Words.count(restored, "entry", "entries"));
    text.append(" into ").append(Words.count(targets.size(), "index", "indexes"));
    text.append(" of ").append(store);
    if (existing > 0) {
      text.append(rules.keepExisting() ? "; kept " : "; replaced ");
      text.append(Words.count(existing, "existing value", "existing values"));
    }
    if (repeats > 0) {
      text.append("; dropped ").append(Words.count(repeats, "value", "values"));
      text.append(" of repeated keys");
    }
    if (expired > 0) {
      text.append("; skipped ").append(Words.count(expired, "expired entry", "expired entries"));
    }
    if (removed > 0) {
      text.append(" and removed ").append(Words.count(removed, "older value", "older values"));
    }
    return text.append('.').toString();
  }
}
