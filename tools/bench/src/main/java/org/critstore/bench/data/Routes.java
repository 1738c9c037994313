package org.critstore.bench.data;

import java.nio.ByteBuffer;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.SplittableRandom;
import org.critstore.Cidr;

/** An IPv4 routing table, and addresses to look up in it. */
final class Routes {
  private static final int SHORTEST = 8;

  /** Routes in 100,000 of each length from /8 to /24: like the Internet's table, mostly /24. */
  private static final int[] WEIGHTS = {
    2, 2, 4, 10, 30, 60, 120, 220, 1400, 850, 1400, 2600, 4600, 5300, 11_400, 10_200, 61_802
  };

  private Routes() {}

  /** Seeded by the count alone, so that {@link #addresses} can draw the same networks. */
  static KeyList generate(int count) {
    return Generators.ranked(networks(count).stream().map(Network::key).toArray(byte[][]::new));
  }

  /** A random address of each route. The answer comes from trying every mask, longest first. */
  static KeyList addresses(KeyList sorted, SplittableRandom random) {
    Set<Network> networks = networks(sorted.size());
    KeyList.Builder probes = new KeyList.Builder(networks.size());
    for (Network network : networks) {
      int address = network.address | (random.nextInt() >>> network.length);
      int length = SHORTEST + WEIGHTS.length - 1;
      while (!networks.contains(Network.around(address, length))) {
        length--;
      }
      probes.add(bytes(address), sorted.lowerBound(Network.around(address, length).key()));
    }
    return probes.build();
  }

  private static Set<Network> networks(int count) {
    SplittableRandom random = new SplittableRandom(count);
    Set<Network> networks = new LinkedHashSet<>();
    while (networks.size() < count) {
      int length = SHORTEST;
      for (int draw = random.nextInt(100_000); draw >= WEIGHTS[length - SHORTEST]; length++) {
        draw -= WEIGHTS[length - SHORTEST];
      }
      int unicast = (int) random.nextLong(1L << 24, 224L << 24);
      // A length with few networks left draws again, so its share may end a little lower.
      networks.add(Network.around(unicast, length));
    }
    return networks;
  }

  private static byte[] bytes(int address) {
    return ByteBuffer.allocate(Integer.BYTES).putInt(address).array();
  }

  private record Network(int address, int length) {
    static Network around(int address, int length) {
      return new Network(address & (-1 << (Integer.SIZE - length)), length);
    }

    byte[] key() {
      return Cidr.of(bytes(address), length).key();
    }
  }
}
