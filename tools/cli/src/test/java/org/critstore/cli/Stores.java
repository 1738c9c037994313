package org.critstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.critstore.Cursor;
import org.critstore.KeyRange;
import org.critstore.Snapshot;
import org.critstore.Store;
import org.critstore.Transaction;

/** Makes and reads stores through the library. */
public final class Stores {
  private Stores() {}

  public static byte[] utf8(String text) {
    return text.getBytes(UTF_8);
  }

  public static Path write(Path path, Consumer<Transaction> writer) {
    try (Store store = Store.open(path)) {
      store.write(writer);
    }
    return path;
  }

  /** Puts keys and values, given in turn. */
  public static void put(Transaction transaction, String index, String... keysAndValues) {
    for (int i = 0; i < keysAndValues.length; i += 2) {
      transaction.index(index).put(utf8(keysAndValues[i]), utf8(keysAndValues[i + 1]));
    }
  }

  public static List<String> fileNames(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.map(file -> file.getFileName().toString()).sorted().toList();
    }
  }

  public static List<String> indexNames(Path path) {
    try (Store store = Store.openReadOnly(path)) {
      return store.read(Snapshot::indexNames);
    }
  }

  /** Verifies the store, and gives its entries as "index TAB hex key TAB hex value". */
  public static List<String> hexLines(Path path) {
    List<String> lines = new ArrayList<>();
    HexFormat hex = HexFormat.of();
    try (Store store = Store.openReadOnly(path);
        Snapshot snapshot = store.snapshot()) {
      store.verify();
      for (String name : snapshot.indexNames()) {
        for (Cursor cursor = snapshot.index(name).cursor(KeyRange.all()); cursor.next(); ) {
          lines.add(
              name + "\t" + hex.formatHex(cursor.key()) + "\t" + hex.formatHex(cursor.value()));
        }
      }
    }
    return lines;
  }

  /** The entries as "index/key=value". */
  public static List<String> textLines(Path path) {
    return hexLines(path).stream()
        .map(line -> line.split("\t", -1))
        .map(cells -> cells[0] + "/" + text(cells[1]) + "=" + text(cells[2]))
        .toList();
  }

  private static String text(String hex) {
    return new String(HexFormat.of().parseHex(hex), UTF_8);
  }

  public static byte[] allBytes() {
    byte[] bytes = new byte[256];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) i;
    }
    return bytes;
  }
}
