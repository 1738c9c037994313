package org.critstore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.DocumentedStore.ascii;
import static org.critstore.DocumentedStore.crc;
import static org.critstore.DocumentedStore.slice;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** An independent reader of the log: it follows docs/format.md and uses no product class. */
final class DocumentedLog {
  static final int FIRST_RECORD = 512;
  static final int RECORD_HEADER = 24;

  private final long logId;
  private final List<Logged> records = new ArrayList<>();

  /** By index, as the last replay set them. */
  final Map<String, byte[]> properties = new TreeMap<>();

  /** A record that follows the checkpoint, with a view of its bytes. */
  record Logged(int slot, int position, ByteBuffer bytes) {
    int size() {
      return bytes.capacity();
    }

    long commit() {
      return bytes.getLong(8);
    }

    long durableCommit() {
      return commit() - bytes.getInt(16);
    }
  }

  DocumentedLog(ByteBuffer header, byte[] log0, byte[] log1) {
    logId = header.getLong(88);
    int slot = header.getInt(96);
    for (int each : new int[] {slot, slot ^ 1}) {
      byte[] file = each == 0 ? log0 : log1;
      ByteBuffer log = slice(file, 0, file.length);
      assertThat(ascii(log, 8)).isEqualTo("CRITSLOG");
      assertThat(log.getLong(8)).isEqualTo(header.getLong(24));
      assertThat(log.getLong(16)).isEqualTo(logId);
      assertThat((int) log.getChar(24)).isEqualTo(each);
      assertThat(log.getInt(28)).isEqualTo(crc(log, 0, 28));
      int first = Math.max(FIRST_RECORD, each == slot ? (int) header.getLong(104) : 0);
      for (int at = first; isNext(log, at, header.getLong(40) + records.size() + 1); ) {
        records.add(new Logged(each, at, slice(file, at, RECORD_HEADER + log.getInt(at + 20))));
        at += RECORD_HEADER + log.getInt(at + 20);
      }
    }
    assertThat(header.getLong(40) + records.size()).isGreaterThanOrEqualTo(header.getLong(112));
  }

  private boolean isNext(ByteBuffer log, int at, long commit) {
    return at + RECORD_HEADER <= log.capacity()
        && log.getInt(at) == (int) logId
        && log.getLong(at + 8) == commit
        && log.getInt(at + 4) == checksum(log, at, RECORD_HEADER + log.getInt(at + 20), logId);
  }

  static int checksum(ByteBuffer log, int at, int size, long logId) {
    return crc(log, at + 8, at + size) ^ (int) (logId >>> 32);
  }

  long logId() {
    return logId;
  }

  List<Logged> records() {
    return records;
  }

  /** Returns the codes of the operations that it met. */
  Set<Integer> replay(DocumentedStore data) {
    Map<String, NavigableMap<byte[], byte[]>> indexes = data.indexes();
    Set<Integer> codes = new TreeSet<>();
    for (Logged logged : records) {
      ByteBuffer in = logged.bytes().duplicate().position(RECORD_HEADER);
      String name = null;
      while (in.hasRemaining()) {
        int code = in.get();
        codes.add(code);
        switch (code) {
          case 1 -> {
            name = new String(bytes(in), UTF_8);
            indexes.putIfAbsent(name, new TreeMap<>(Arrays::compareUnsigned));
          }
          case 2 -> indexes.get(name).put(bytes(in), bytes(in));
          case 3 -> indexes.get(name).remove(bytes(in));
          case 4 -> {
            Set<byte[]> keys = indexes.get(name).keySet();
            keys.stream().skip(number(in)).limit(number(in)).toList().forEach(keys::remove);
          }
          case 5 -> indexes.remove(name);
          case 6 -> {
            NavigableMap<byte[], byte[]> tail = indexes.get(name).tailMap(bytes(in), true);
            byte[] to = bytes(in);
            (to.length == 0 ? tail : tail.headMap(to)).clear();
          }
          case 7 -> properties.put(name, bytes(in));
          case 8 ->
              indexes
                  .get(name)
                  .put(bytes(in), data.inExtents(ByteBuffer.wrap(bytes(in)), piece -> {}));
          default -> throw new AssertionError("operation " + code);
        }
      }
    }
    return codes;
  }

  private static byte[] bytes(ByteBuffer in) {
    byte[] bytes = new byte[(int) number(in)];
    in.get(bytes);
    return bytes;
  }

  private static long number(ByteBuffer in) {
    int next = in.get();
    return next >= 0 ? next : (next & 0x7F) | number(in) << 7;
  }
}
