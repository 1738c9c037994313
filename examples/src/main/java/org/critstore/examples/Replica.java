package org.critstore.examples;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.TreeMap;
import org.critstore.Changes;
import org.critstore.Codec;
import org.critstore.Snapshot;
import org.critstore.Store;

/**
 * A cache that follows a store, as it could from another process. It misses no change, however far
 * it falls behind.
 */
public final class Replica {
  private static final Duration PATIENCE = Duration.ofMinutes(1);

  private Replica() {}

  public static void main(String[] args) throws InterruptedException {
    Path path = Path.of("prices.db");
    try (Store store = Store.open(path);
        Store reader = Store.openReadOnly(path)) {
      Map<String, String> prices = store.map("prices", Codec.STRING, Codec.STRING);
      prices.clear();
      prices.putAll(Map.of("apple", "3", "lime", "2"));

      Snapshot seen = reader.snapshot();
      Map<String, String> cache =
          new TreeMap<>(seen.index("prices").asMap(Codec.STRING, Codec.STRING));
      System.out.println("before: " + cache);

      Thread shop =
          new Thread(
              () -> {
                prices.put("apple", "4");
                prices.remove("lime");
                prices.put("pear", "5");
              });
      shop.start();
      while (!cache.containsKey("pear") && reader.awaitCommitAfter(seen.commitNumber(), PATIENCE)) {
        seen = catchUp(cache, seen, reader.snapshot());
      }
      System.out.println("after: " + cache);
      seen.close();
      shop.join();
    }
  }

  private static Snapshot catchUp(Map<String, String> cache, Snapshot seen, Snapshot next) {
    try (seen) {
      for (Changes changes = next.changesSince(seen, "prices"); changes.next(); ) {
        byte[] value = changes.newValue();
        cache.compute(
            Codec.STRING.decode(changes.key()),
            (key, old) -> value == null ? null : Codec.STRING.decode(value));
      }
    }
    return next;
  }
}
