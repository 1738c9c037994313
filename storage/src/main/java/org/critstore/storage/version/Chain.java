package org.critstore.storage.version;

import static org.critstore.storage.page.ChainPage.NEXT;
import static org.critstore.storage.page.ChainPage.PAYLOAD;
import static org.critstore.storage.page.ChainPage.PAYLOAD_SIZE;

import java.nio.ByteBuffer;
import java.util.function.LongConsumer;
import org.critstore.storage.page.ChainPage;
import org.critstore.storage.page.ChainRef;
import org.critstore.storage.page.Page;
import org.critstore.storage.page.PartStream;

/** A long key or the space map's directory: bytes in a linked list of {@link ChainPage}s. */
public final class Chain extends PartStream {
  /**
   * A greater length is checked against the pages before it is allocated. It may come from a
   * damaged leaf, or from one that was reused under a snapshot that another thread closed.
   */
  private static final int TRUSTED_LENGTH = 1 << 20;

  private final Pager pager;
  private long nextRef;

  /** The chain's pages must stay as they are while this is read. */
  public Chain(Pager pager, ChainRef chain) {
    super(chain.length());
    this.pager = pager;
    nextRef = chain.ref();
    if (chain.length() < 0 || chain.length() / PAYLOAD_SIZE > pager.pageLimit()) {
      throw pager.corrupt(nextRef, "the chain that starts there is longer than the store");
    }
  }

  @Override
  protected ByteBuffer nextPart(int remaining, int unwanted) {
    ByteBuffer page = pager.read(nextRef);
    int base = Page.base(page, nextRef);
    int next = page.getInt(base + NEXT);
    int length = Math.min(remaining, PAYLOAD_SIZE);
    if (Page.kind(page, base) != Page.CHAIN
        || Page.count(page, base) != length
        || (next == 0) != (length == remaining)) {
      throw pager.corrupt(nextRef, "it does not continue the chain that leads to it");
    }
    nextRef = Page.ref(next, Page.stamp(nextRef));
    return page.slice(base + PAYLOAD, length);
  }

  public static byte[] read(Pager pager, ChainRef chain) {
    if (chain.length() > TRUSTED_LENGTH) {
      forEachPage(pager, chain, ref -> {});
    }
    Chain reader = new Chain(pager, chain);
    byte[] bytes = new byte[chain.length()];
    reader.fill(bytes);
    return bytes;
  }

  /** The action may free the page that it is given. */
  public static void forEachPage(Pager pager, ChainRef chain, LongConsumer action) {
    Chain reader = new Chain(pager, chain);
    for (int remaining = chain.length(); remaining > 0; remaining -= PAYLOAD_SIZE) {
      long ref = reader.nextRef;
      reader.nextPart(remaining, 0);
      action.accept(ref);
    }
  }

  /** There are some bytes. */
  public static ChainRef write(PageWriter writer, int owner, byte[] bytes) {
    long birth = writer.epoch();
    int first = writer.reserve();
    for (int at = 0, number = first; number != 0; at += PAYLOAD_SIZE) {
      int length = Math.min(bytes.length - at, PAYLOAD_SIZE);
      int next = at + length < bytes.length ? writer.reserve() : 0;
      ByteBuffer page = Page.allocate().putInt(NEXT, next).put(PAYLOAD, bytes, at, length);
      Page.setCount(page, length);
      writer.write(number, birth, page, Page.CHAIN, owner);
      number = next;
    }
    return new ChainRef(Page.ref(first, birth), bytes.length);
  }

  public static void free(PageWriter writer, ChainRef chain) {
    forEachPage(writer.pager(), chain, writer::free);
  }
}
