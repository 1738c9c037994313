package org.critstore.tree.key;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VarintTest {
  @ParameterizedTest
  @CsvSource({
    "0, 00",
    "127, 7f",
    "128, 8001",
    "16384, 808001",
    "9223372036854775807, ffffffffffffffff7f"
  })
  void aNumberHasTheDocumentedBytes(long number, String hex) {
    byte[] bytes = new byte[1 + Varint.size(number)];
    assertThat(Varint.write(number, bytes, 1)).isEqualTo(bytes.length);
    assertThat(HexFormat.of().formatHex(bytes)).isEqualTo("00" + hex);
    assertThat(Varint.read(bytes, 1, bytes.length)).isEqualTo(number);
    assertThat(Varint.read(bytes, 1, bytes.length - 1)).isEqualTo(Varint.INVALID);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 127, 128, 16_383, 16_384, 1 << 21, (1 << 28) - 1, 1 << 28, 1 << 30})
  void aLengthReadsBackFromABuffer(int number) {
    byte[] bytes = new byte[1 + Varint.size(number)];
    Varint.write(number, bytes, 1);
    assertThat(Varint.readInt(ByteBuffer.wrap(bytes), 1)).isEqualTo(number);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "80", "8000", "ff8000", "ffffffffffffffffff01"})
  void whatIsCutOffPaddedOrTooLargeIsInvalid(String hex) {
    assertThat(Varint.read(HexFormat.of().parseHex(hex), 0, 100)).isEqualTo(Varint.INVALID);
  }
}
