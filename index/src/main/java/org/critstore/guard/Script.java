package org.critstore.guard;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Every call that a concurrent transaction has made, with its answer. If the calls give the same
 * answers on the newest state, the transaction would have done the same there. So repeating them
 * both checks it and makes its changes, and the layers of an index keep their own entries right.
 */
final class Script {
  /** A longer array is kept as its SHA-256. */
  private static final int MAX_COPY = 1024;

  private static final int BYTES_PER_STEP = 128;
  private static final int BYTES_PER_PART = 80;

  private final UnaryOperator<Object> parts;
  private final List<Step> steps = new ArrayList<>();
  private long bytes;

  /** The keys whose values only a repeat puts. */
  private final Set<Place> deferred = new HashSet<>(0);

  private record Step(Place place, Supplier<?> call, @Nullable Object answer) {}

  private record Digest(ByteBuffer sha) {}

  /** {@code parts} turns an answer that holds arrays into a list, and leaves others as they are. */
  Script(UnaryOperator<Object> parts) {
    this.parts = parts;
  }

  /** The heap that it takes, about. */
  long bytes() {
    return bytes;
  }

  /** For what a call holds. */
  void count(int held) {
    bytes += held;
  }

  /** The call must depend on nothing that the user can change. */
  void add(Place place, Supplier<?> call, @Nullable Object answer) {
    steps.add(new Step(place, call, keep(answer)));
    bytes += BYTES_PER_STEP;
  }

  /** Adds a put that has not been made. */
  void defer(Place place, Runnable put) {
    add(
        place,
        () -> {
          put.run();
          return true;
        },
        true);
    deferred.add(place);
    deferred.add(new Place(place.index(), null));
  }

  boolean hasDeferred() {
    return !deferred.isEmpty();
  }

  /** Whether a read there would miss a put that has not been made. */
  boolean hides(Place place) {
    return hasDeferred() && deferred.contains(place);
  }

  /** Returns where the first answer differs, or null if none does. */
  @Nullable Place repeat() {
    for (Step step : steps) {
      try {
        if (!Objects.equals(keep(step.call().get()), step.answer())) {
          return step.place();
        }
      } catch (IllegalStateException refused) {
        return step.place(); // As for an index that has come to have other options.
      }
    }
    return null;
  }

  /** What equals that of an equal answer, and stays as it is. A stream is read to its end. */
  private @Nullable Object keep(@Nullable Object answer) {
    Object known = answer == null ? null : parts.apply(answer);
    if (known instanceof byte[] array) {
      bytes += BYTES_PER_PART + (array.length > MAX_COPY ? 0 : array.length);
      return array.length > MAX_COPY
          ? digest(new ByteArrayInputStream(array))
          : ByteBuffer.wrap(array.clone());
    } else if (known instanceof List<?> list) {
      bytes += BYTES_PER_PART + (long) Long.BYTES * list.size();
      return list.stream().map(this::keep).toList();
    }
    return known instanceof InputStream stream ? digest(stream) : known;
  }

  private static Digest digest(InputStream bytes) {
    try (bytes) {
      MessageDigest sha = MessageDigest.getInstance("SHA-256");
      bytes.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), sha));
      return new Digest(ByteBuffer.wrap(sha.digest()));
    } catch (NoSuchAlgorithmException e) {
      throw new LinkageError("every JDK has SHA-256", e);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
