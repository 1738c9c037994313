package org.critstore.legacy;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.agrona.collections.IntArrayList;
import org.critstore.storage.page.ChainPage;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.ValueRef;
import org.critstore.storage.version.Chain;
import org.critstore.storage.version.Pager;
import org.jspecify.annotations.Nullable;

/**
 * A large value of format 1. It has a chain to itself, or lies in a <i>pack</i>: a chain with
 * several values of one leaf, in key order and without gaps. In its place a leaf has one of:
 *
 * <pre>
 * chain   0  u32  length         pack   0  u64  ref of the pack
 *         4  u64  ref                   8  u16  length of the pack
 *                                      10  u16  offset of the value in the pack
 *                                      12  u16  length of the value
 *                                      14  u32  number of the page in which the value starts
 *                                      18  u32  unused
 * </pre>
 */
public record OldValue(ChainRef chain, boolean isPacked, int offset, int length, int page) {
  private static final int CHAIN_SIZE = 12;
  private static final int PACK_SIZE = 22;

  /** Null if these bytes of the leaf are malformed, as below. */
  public static @Nullable OldValue inChain(ByteBuffer leaf, int at, int end) {
    int length = end - at == CHAIN_SIZE ? leaf.getInt(at) : 0;
    if (length <= 0 || length > ValueRef.MAX_LENGTH) {
      return null;
    }
    ChainRef chain = new ChainRef(leaf.getLong(at + 4), length);
    return new OldValue(chain, false, 0, length, Page.number(chain.ref()));
  }

  public static @Nullable OldValue inPack(ByteBuffer leaf, int at, int end) {
    if (end - at != PACK_SIZE) {
      return null;
    }
    ChainRef pack = new ChainRef(leaf.getLong(at), leaf.getChar(at + 8));
    int offset = leaf.getChar(at + 10);
    int length = leaf.getChar(at + 12);
    return length > 0 && offset + length <= pack.length()
        ? new OldValue(pack, true, offset, length, leaf.getInt(at + 14))
        : null;
  }

  /** A pack counts as the chain of its first value. */
  public boolean ownsChain() {
    return offset == 0;
  }

  /** Copies as much as fits. */
  public void read(Pager pager, byte[] into) {
    if (into.length == 0) {
      return;
    }
    int inPage = offset % ChainPage.PAYLOAD_SIZE;
    long start = Page.ref(page, Page.stamp(chain.ref()));
    Chain rest = new Chain(pager, new ChainRef(start, chain.length() - offset + inPage));
    rest.skip(inPage);
    rest.read(into, 0, Math.min(length, into.length));
  }

  public byte[] read(Pager pager) {
    if (!isPacked) {
      return Chain.read(pager, chain);
    }
    byte[] value = new byte[length];
    read(pager, value);
    return value;
  }

  public InputStream open(Pager pager) {
    return isPacked ? new ByteArrayInputStream(read(pager)) : new Chain(pager, chain);
  }

  /** Throws unless the values of one leaf, in key order, fill their packs. */
  public static void verifyPacks(Pager pager, long leaf, List<OldValue> values) {
    Map<ChainRef, Integer> filled = new HashMap<>();
    for (OldValue value : values.stream().filter(OldValue::isPacked).toList()) {
      IntArrayList numbers = new IntArrayList();
      Chain.forEachPage(pager, value.chain, each -> numbers.addInt(Page.number(each)));
      if (value.offset != filled.getOrDefault(value.chain, 0)
          || value.page != numbers.getInt(value.offset / ChainPage.PAYLOAD_SIZE)) {
        throw pager.corrupt(leaf, "a value is out of place in its pack");
      }
      filled.put(value.chain, value.offset + value.length);
    }
    if (filled.entrySet().stream().anyMatch(pack -> pack.getValue() != pack.getKey().length())) {
      throw pager.corrupt(leaf, "its values do not fill their pack");
    }
  }
}
