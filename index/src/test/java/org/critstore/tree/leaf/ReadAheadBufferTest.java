package org.critstore.tree.leaf;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.critstore.storage.page.Page;
import org.junit.jupiter.api.Test;

class ReadAheadBufferTest {
  private static final int ENTRIES = 200;

  @Test
  void aMalformedRecordIsLeftToTheGuardedRead() {
    SplittableRandom random = new SplittableRandom(1);
    int read = 0;
    int left = 0;
    int longRecords = 0;
    for (int round = 0; round < 200; round++) {
      ByteBuffer leaf = malformedLeaf(random);
      ReadAheadBuffer buffer = new ReadAheadBuffer();
      buffer.copyPage(leaf, 0, 0, ENTRIES - 1);
      do {
        if (buffer.key() == null) {
          assertThat(buffer.key(new byte[255])).isEqualTo(ReadAheadBuffer.UNKNOWN);
          assertThat(buffer.value(new byte[Page.SIZE])).isEqualTo(ReadAheadBuffer.UNKNOWN);
          left++;
        } else {
          assertReadsTheBytesOf(leaf, buffer);
          read++;
          longRecords += buffer.value() == null ? 1 : 0;
        }
      } while (buffer.next());
    }
    assertThat(Math.min(read, left)).isGreaterThan(1000);
    assertThat(longRecords).isPositive();
  }

  private static void assertReadsTheBytesOf(ByteBuffer leaf, ReadAheadBuffer buffer) {
    int at = Leaf.recordStart(leaf, 0, buffer.slot());
    int prefixLength = Leaf.prefixLength(leaf, 0);
    int form = LeafRecord.form(leaf, at);
    assertThat(LeafRecord.hasKeyChain(form)).isFalse();
    byte[] key = new byte[LeafRecord.keyLength(leaf, at, form)];
    int suffixAt = at + LeafRecord.headSize(form);
    int valueAt = suffixAt + key.length - prefixLength;
    byte[] value = new byte[Leaf.recordEnd(leaf, 0, buffer.slot()) - valueAt];
    leaf.get(Leaf.PREFIX, key, 0, prefixLength).get(valueAt, value);
    leaf.get(suffixAt, key, prefixLength, key.length - prefixLength);
    assertThat(buffer.key()).isEqualTo(key);
    assertThat(buffer.compareKey(key)).isZero();
    assertThat(buffer.compareKey(Arrays.copyOf(key, key.length + 1))).isNegative();
    byte[] into = new byte[Page.SIZE];
    assertThat(buffer.key(into)).isEqualTo(key.length);
    assertThat(into).isEqualTo(Arrays.copyOf(key, Page.SIZE));
    if (!LeafRecord.isShort(form)) {
      assertThat(buffer.value()).isNull();
      assertThat(buffer.value(into)).isEqualTo(ReadAheadBuffer.UNKNOWN);
      return;
    }
    assertThat(buffer.value()).isEqualTo(value);
    into = new byte[Page.SIZE];
    assertThat(buffer.value(into)).isEqualTo(value.length);
    assertThat(into).isEqualTo(Arrays.copyOf(value, Page.SIZE));
  }

  private static ByteBuffer malformedLeaf(SplittableRandom random) {
    ByteBuffer page = Page.allocate();
    for (int at = 0; at < Page.SIZE; at++) {
      page.put(at, (byte) random.nextInt(random.nextBoolean() ? 20 : 256));
    }
    Page.setCount(page, ENTRIES);
    Leaf.setPrefixLength(page, random.nextInt(20));
    for (int slot = 0; slot <= ENTRIES; slot++) {
      int bound =
          switch (random.nextInt(3)) {
            case 0 -> random.nextInt(40);
            case 1 -> Page.SIZE - 20 + random.nextInt(60);
            default -> random.nextInt(Page.SIZE);
          };
      page.putChar(Leaf.boundsAt(page, 0, slot), (char) bound);
    }
    return page;
  }
}
