package org.critstore.storage.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SegmentTest {
  private static final int PAGES = 256;

  @Test
  void marksARangeOfPagesAndNoOther() {
    ByteBuffer mapping = ByteBuffer.allocate(PAGES * Page.SIZE);
    for (int first : new int[] {0, 1, 63, 64, 100}) {
      for (int count = 0; first + count <= PAGES; count++) {
        Segment segment = new Segment(mapping, null);
        segment.markChecked(Segment.PAGES + first, count);
        assertThat(IntStream.range(0, PAGES).filter(segment::isChecked).toArray())
            .isEqualTo(IntStream.range(first, first + count).toArray());
      }
    }
  }
}
