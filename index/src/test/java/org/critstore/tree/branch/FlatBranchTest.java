package org.critstore.tree.branch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FlatBranchTest {
  private static final int SHARED = 2;
  private static final byte[] ALPHABET = {0, 1, 2, 0x7F, -0x80, -2, -1};

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 8, 9, 16, 17, 100, 255})
  void placesAKeyAsItsSeparatorsDoOrNotAtAll(int count) {
    Random random = new Random(count);
    NavigableSet<byte[]> separators = new TreeSet<>(Arrays::compareUnsigned);
    while (separators.size() < count - 1) {
      separators.add(key(random));
    }
    List<Child> children = new ArrayList<>(List.of(new Child(Child.NO_SEPARATOR, 1000, 1)));
    separators.forEach(each -> children.add(new Child(each, 1000 + children.size(), 1)));
    FlatBranch branch = new FlatBranch(children, SHARED);

    List<byte[]> keys = new ArrayList<>(separators);
    byte[] highest = new byte[SHARED + 10];
    Arrays.fill(highest, SHARED, highest.length, (byte) -1);
    keys.add(highest);
    while (keys.size() < 5000) {
      keys.add(key(random));
    }
    int decided = 0;
    for (byte[] key : keys) {
      int slot = branch.search(key);
      if (slot != FlatBranch.UNDECIDED) {
        assertThat(branch.ref(slot)).isEqualTo(1000 + separators.headSet(key, true).size());
        decided++;
      }
    }
    assertThat(decided).isGreaterThan(keys.size() / 2);
  }

  private static byte[] key(Random random) {
    byte[] key = new byte[SHARED + random.nextInt(12)];
    for (int at = SHARED; at < key.length; at++) {
      key[at] = ALPHABET[random.nextInt(ALPHABET.length)];
    }
    return key;
  }
}
