package org.critstore;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;

/** An independent reader of the data file: it follows docs/format.md and uses no product class. */
public final class DocumentedStore {
  static final int PAGE = 4096;

  private final byte[] file;
  private final ByteBuffer header;
  private final Map<String, NavigableMap<byte[], byte[]>> indexes = new TreeMap<>();
  private final Map<String, Options> options = new TreeMap<>();
  private final List<Use> uses = new ArrayList<>();

  /**
   * By the first page of an extent: the bytes that the trees refer to, and the first index that
   * does.
   */
  private final Map<Integer, Integer> liveBytes = new TreeMap<>();

  private final BitSet valueBytes = new BitSet();
  private final Map<Integer, String> extentUsers = new TreeMap<>();
  private final Map<Long, Pack> packs = new TreeMap<>();

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Pack(int firstUse, byte[] bytes) {}

  /** From an index's catalog entry. */
  public record Options(int features, String keyType) {}

  /** What a page is used for. */
  public enum Role {
    LEAF,
    BRANCH,
    KEY_CHAIN,
    VALUE_CHAIN,
    PACK,
    EXTENT,
    SPACE_MAP
  }

  /** A page in use. The index is null for the catalog and the space map. */
  public record Use(int number, Role role, int level, String index) {}

  private record Owner(
      int id, String name, boolean mayHavePacks, NavigableMap<byte[], byte[]> entries) {}

  /** Reads and checks the whole checkpoint. */
  public DocumentedStore(byte[] file) {
    this.file = file;
    header = slice(file, 0, PAGE);
    assertThat(ascii(header, 8)).isEqualTo("CRITSTOR");
    assertThat(header.getInt(8)).isEqualTo(crc(header, 12, PAGE));
    assertThat(header.getInt(12)).isIn(1, 2);
    assertThat(header.getInt(16)).isEqualTo(PAGE);
    assertThat(header.getInt(20))
        .isBetween(0, header.getInt(12) == 1 && header.getLong(88) != 0 ? 1 : 0);
    assertThat(slice(file, PAGE, PAGE)).isEqualTo(header);
    assertThat(file.length / PAGE).isGreaterThanOrEqualTo(header.getInt(84));
    tree(header.getLong(56), header.getLong(64), 0, null, false).forEach(this::readIndex);
    checkSpaceMap();
  }

  static ByteBuffer slice(byte[] bytes, int at, int length) {
    return ByteBuffer.wrap(bytes).slice(at, length).order(ByteOrder.LITTLE_ENDIAN);
  }

  static byte[] bytes(ByteBuffer buffer, int from, int to) {
    byte[] bytes = new byte[to - from];
    buffer.get(from, bytes);
    return bytes;
  }

  static String ascii(ByteBuffer buffer, int length) {
    return new String(bytes(buffer, 0, length), US_ASCII);
  }

  static int crc(ByteBuffer buffer, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(buffer.slice(from, to - from));
    return (int) crc.getValue();
  }

  static void sealHeader(ByteBuffer header) {
    header.putInt(8, crc(header, 12, PAGE));
  }

  public ByteBuffer header() {
    return header;
  }

  public Map<String, NavigableMap<byte[], byte[]>> indexes() {
    return indexes;
  }

  public Options options(String index) {
    return options.get(index);
  }

  /**
   * Each tree's pages come parents first, and in key order. Those of extents come last, ascending.
   */
  public List<Use> uses() {
    return uses;
  }

  /** The numbers of the pages that an index, or for null the store itself, has in this role. */
  public int[] pages(String index, Role role) {
    return uses.stream()
        .filter(use -> use.role() == role && Objects.equals(use.index(), index))
        .mapToInt(Use::number)
        .toArray();
  }

  /** Whether another image of the file has other bytes where the trees' large values lie. */
  public boolean valuesDiffer(byte[] other) {
    return valueBytes.stream().anyMatch(at -> at >= other.length || other[at] != file[at]);
  }

  private void readIndex(byte[] name, byte[] entry) {
    ByteBuffer in = slice(entry, 0, entry.length);
    String text = new String(name, UTF_8);
    int typeLength = entry.length > 24 ? entry[24] : 0;
    assertThat(entry.length).isIn(24, 25 + typeLength);
    assertThat(in.getChar(22) & 0x7FF0).isZero();
    options.put(
        text,
        new Options(
            in.getChar(22) & 0xF,
            new String(entry, entry.length - typeLength, typeLength, US_ASCII)));
    indexes.put(
        text,
        tree(
            in.getLong(0),
            in.getLong(8),
            in.getInt(16),
            text,
            in.getChar(22) >= 0x8000 || header.getInt(12) > 1));
  }

  private NavigableMap<byte[], byte[]> tree(
      long root, long size, int id, String name, boolean mayHavePacks) {
    Owner owner = new Owner(id, name, mayHavePacks, new TreeMap<>(Arrays::compareUnsigned));
    if (root != 0) {
      subtree(root, owner);
    }
    assertThat(owner.entries()).hasSize((int) size);
    return owner.entries();
  }

  private ByteBuffer page(long ref, int owner) {
    ByteBuffer page = slice(file, (int) ref * PAGE, PAGE);
    assertThat(page.getInt(0)).isEqualTo(crc(page, 4, PAGE) ^ (int) ref);
    assertThat((int) page.getLong(8)).isEqualTo((int) (ref >>> 32));
    assertThat(page.getLong(8)).isLessThanOrEqualTo(header.getLong(48));
    assertThat(page.getInt(16)).isEqualTo(owner);
    return page;
  }

  /** Returns the keys below the page. */
  private List<byte[]> subtree(long ref, Owner owner) {
    ByteBuffer page = page(ref, owner.id());
    int level = page.get(5);
    assertThat((int) page.get(4)).isEqualTo(level == 0 ? 1 : 2);
    uses.add(new Use((int) ref, level == 0 ? Role.LEAF : Role.BRANCH, level, owner.name()));
    return level == 0 ? leaf(page, owner) : branch(page, owner);
  }

  private List<byte[]> branch(ByteBuffer page, Owner owner) {
    List<byte[]> separators = new ArrayList<>();
    node(page, 20, new byte[0], separators);
    assertThat(separators).hasSize(page.getChar(6) - 1);
    int countBytes = page.get(5) == 1 ? 2 : 6;
    List<byte[]> keys = new ArrayList<>();
    for (int child = 0; child < page.getChar(6); child++) {
      int at = PAGE - (child + 1) * (countBytes + 8);
      List<byte[]> below = subtree(page.getLong(at + countBytes), owner);
      assertThat(below).hasSize((int) (page.getLong(at) & ((1L << (8 * countBytes)) - 1)));
      if (child > 0) {
        byte[] separator = separators.get(child - 1);
        byte[] left = keys.get(keys.size() - 1);
        int order =
            Arrays.compareUnsigned(
                left, 0, Math.min(left.length, 1024), separator, 0, separator.length);
        assertThat(order).isLessThan(separator.length == 1024 ? 1 : 0);
        assertThat(Arrays.compareUnsigned(separator, below.get(0))).isNotPositive();
      }
      keys.addAll(below);
    }
    return keys;
  }

  private static void node(ByteBuffer page, int at, byte[] path, List<byte[]> separators) {
    int labelsAt = at + 4 + page.getChar(at);
    int edges = page.get(at + 2) & 0xFF;
    int endRank = page.get(at + 3) & 0xFF;
    byte[] here = join(path, bytes(page, at + 4, labelsAt));
    int[] labels =
        edges <= 8
            ? IntStream.range(0, edges).map(edge -> page.get(labelsAt + edge)).toArray()
            : BitSet.valueOf(bytes(page, labelsAt + 4, labelsAt + 36)).stream().toArray();
    int linksAt = labelsAt + (edges <= 8 ? edges : 36);
    while (separators.size() < (edges == 0 ? endRank : page.get(linksAt) & 0xFF)) {
      separators.add(here);
    }
    for (int edge = 0; edge < edges; edge++) {
      assertThat(separators).hasSize(page.get(linksAt + 3 * edge) & 0xFF);
      byte[] next = join(here, new byte[] {(byte) labels[edge]});
      int target = page.getChar(linksAt + 3 * edge + 1);
      if (target == 0) {
        separators.add(next);
      } else {
        node(page, target, next, separators);
      }
    }
    assertThat(separators).hasSize(endRank);
  }

  private static byte[] join(byte[] first, byte[] second) {
    return ByteBuffer.allocate(first.length + second.length).put(first).put(second).array();
  }

  private List<byte[]> leaf(ByteBuffer page, Owner owner) {
    int count = page.getChar(6);
    byte[] prefix = bytes(page, 24, 24 + page.getChar(20));
    int bounds = 24 + prefix.length + 4 * (count - 1);
    List<byte[]> keys = new ArrayList<>();
    for (int slot = 0; slot < count; slot++) {
      int at = page.getChar(bounds + 2 * slot + 2);
      int form = page.get(at) & 0xFF;
      int flags = form < 0xF0 ? 0 : form - 0xF0;
      int keyLength = form < 0xF0 ? form : page.getChar(at + 1);
      int keyAt = at + (form < 0xF0 ? 1 : 3);
      int valueAt = keyAt + ((flags & 1) == 0 ? keyLength - prefix.length : 8);
      byte[] key =
          (flags & 1) == 0
              ? join(prefix, bytes(page, keyAt, valueAt))
              : chain(page.getLong(keyAt), keyLength, owner, Role.KEY_CHAIN);
      byte[] value =
          switch (flags & 14) {
            case 0 -> bytes(page, valueAt, page.getChar(bounds + 2 * slot));
            case 2 ->
                chain(page.getLong(valueAt + 4), page.getInt(valueAt), owner, Role.VALUE_CHAIN);
            case 4 -> packed(page, valueAt, owner);
            default -> inExtents(page.slice(valueAt, 20), piece -> count(piece, owner));
          };
      assertThat(search(page, key)).isEqualTo(slot);
      owner.entries().put(key, value);
      keys.add(key);
    }
    return keys;
  }

  /** The value behind a reference. The action is given each of its pieces. */
  byte[] inExtents(ByteBuffer reference, Consumer<ByteBuffer> action) {
    int length = reference.order(ByteOrder.LITTLE_ENDIAN).getInt(0);
    byte[] first = piece(reference.slice(4, 16), action);
    if (first.length == length) {
      return first;
    }
    ByteBuffer value = ByteBuffer.allocate(length);
    for (int at = 0; at < first.length; at += 16) {
      value.put(piece(slice(first, at, 16), action));
    }
    assertThat(value.remaining()).isZero();
    return value.array();
  }

  private byte[] piece(ByteBuffer piece, Consumer<ByteBuffer> action) {
    action.accept(piece.order(ByteOrder.LITTLE_ENDIAN));
    int from = piece.getInt(0) * PAGE + piece.getInt(4);
    int to = from + piece.getInt(8);
    assertThat(piece.getInt(12)).isEqualTo(crc(ByteBuffer.wrap(file), from, to));
    return Arrays.copyOfRange(file, from, to);
  }

  private void count(ByteBuffer piece, Owner owner) {
    liveBytes.merge(piece.getInt(0), piece.getInt(8), Integer::sum);
    int from = piece.getInt(0) * PAGE + piece.getInt(4);
    valueBytes.set(from, from + piece.getInt(8));
    extentUsers.putIfAbsent(piece.getInt(0), owner.name());
  }

  private byte[] packed(ByteBuffer leaf, int at, Owner owner) {
    assertThat(owner.mayHavePacks()).isTrue();
    long ref = leaf.getLong(at);
    int offset = leaf.getChar(at + 10);
    if (offset == 0) {
      packs.put(ref, new Pack(uses.size(), chain(ref, leaf.getChar(at + 8), owner, Role.PACK)));
    }
    Pack pack = packs.get(ref);
    assertThat(leaf.getInt(at + 14)).isEqualTo(uses.get(pack.firstUse() + offset / 4072).number());
    int end = offset + leaf.getChar(at + 12);
    int further = (end - 1) / 4072 - offset / 4072;
    boolean adjacent =
        IntStream.rangeClosed(0, further)
            .allMatch(
                i ->
                    uses.get(pack.firstUse() + offset / 4072 + i).number()
                        == leaf.getInt(at + 14) + i);
    assertThat(leaf.getInt(at + 18))
        .isEqualTo(adjacent ? crc(ByteBuffer.wrap(pack.bytes()), offset, end) : 0);
    return Arrays.copyOfRange(pack.bytes(), offset, end);
  }

  private static int search(ByteBuffer leaf, byte[] key) {
    int at = 24 + leaf.getChar(20);
    int first = 0;
    for (int size = leaf.getChar(6); size > 1; ) {
      int position = leaf.getInt(at) >>> 12;
      int left = (leaf.getInt(at) & 0xFFF) + 1;
      int nineBits = position / 16 < key.length ? 256 + (key[position / 16] & 0xFF) : 0;
      boolean right = (nineBits >> (8 - position % 16) & 1) == 1;
      at += right ? 4 * left : 4;
      first += right ? left : 0;
      size = right ? size - left : left;
    }
    return first;
  }

  private byte[] chain(long ref, int length, Owner owner, Role role) {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    for (int number = (int) ref, run = 0; number != 0; ) {
      ByteBuffer page = page(ref >>> 32 << 32 | number, owner.id());
      assertThat((int) page.get(4)).isEqualTo(3);
      uses.add(new Use(number, role, 0, owner.name()));
      bytes.put(page.slice(24, page.getChar(6)));
      assertThat(page.get(5) & 0xFF).isGreaterThanOrEqualTo(run - 1);
      run = page.get(5) & 0xFF;
      assertThat(run == 0 || page.getInt(20) == number + 1).isTrue();
      number = page.getInt(20);
    }
    assertThat(bytes.remaining()).isZero();
    return bytes.array();
  }

  private void checkSpaceMap() {

    byte[] refs =
        chain(
            header.getLong(72), header.getInt(80), new Owner(0, null, false, null), Role.SPACE_MAP);
    List<Integer> marked = new ArrayList<>();
    for (int index = 0; index < refs.length / 8; index++) {
      long ref = slice(refs, 8 * index, 8).getLong();
      ByteBuffer page = page(ref, 0);
      assertThat((int) page.get(4)).isEqualTo(4);
      uses.add(new Use((int) ref, Role.SPACE_MAP, 0, null));
      int first = index * 32_512;
      if (page.get(5) == 0) {
        BitSet.valueOf(bytes(page, 32, PAGE)).stream().forEach(bit -> marked.add(first + bit));
      } else {
        checkExtents(page);
      }
    }
    List<Use> extents = uses.stream().filter(use -> use.role() == Role.EXTENT).toList();
    uses.removeIf(use -> use.role() == Role.EXTENT);
    extents.stream().sorted(Comparator.comparingInt(Use::number)).forEach(uses::add);
    assertThat(liveBytes).as("extents that are not listed").isEmpty();
    assertThat(marked)
        .isEqualTo(
            uses.stream()
                .filter(use -> use.role() != Role.SPACE_MAP)
                .map(Use::number)
                .sorted()
                .toList());
  }

  private void checkExtents(ByteBuffer page) {
    for (int at = 32; at < 32 + 12 * page.getChar(6); at += 12) {
      int first = page.getInt(at);
      assertThat(page.getInt(at + 8)).isEqualTo(liveBytes.getOrDefault(first, 0));
      liveBytes.remove(first);
      for (int number = first; number < first + page.getInt(at + 4); number++) {
        uses.add(new Use(number, Role.EXTENT, 0, extentUsers.get(first)));
      }
    }
  }
}
