package org.critstore.guard;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import org.critstore.engine.Engine;
import org.critstore.engine.IndexWriter;
import org.critstore.option.StoredOptions;
import org.jspecify.annotations.Nullable;

/**
 * The guard of one index in a transaction. After a drop or a rollback its name may stand for an
 * index with other features, whose stored entries it would misread.
 */
public final class IndexGuard extends ReadGuard {
  public final WriteGuard transaction;
  public final IndexWriter writer;

  /** Those that the index had when it was opened, and gets if a put creates it. */
  public final StoredOptions options;

  /** The properties that were last found to fit. */
  private byte @Nullable [] checked;

  public IndexGuard(
      Engine engine, WriteGuard transaction, IndexWriter writer, StoredOptions ifAbsent) {
    super(engine, null, transaction.failures);
    this.transaction = transaction;
    this.writer = writer;
    options =
        optionsOr(
            ifAbsent,
            found -> found.keyType().isEmpty() ? found.withKeyType(ifAbsent.keyType()) : found);
  }

  /** Those that the index has, or else these. */
  public StoredOptions optionsOr(StoredOptions ifAbsent) {
    return optionsOr(ifAbsent, UnaryOperator.identity());
  }

  private StoredOptions optionsOr(StoredOptions ifAbsent, UnaryOperator<StoredOptions> mustStay) {
    Supplier<StoredOptions> read = () -> Objects.requireNonNullElse(present(), ifAbsent);
    StoredOptions found = transaction.read(read);
    if (isConcurrent()) {
      transaction.note(place(null), () -> mustStay.apply(read.get()), mustStay.apply(found));
    }
    return found;
  }

  /** Null while the index is absent. Call within a guard. */
  public @Nullable StoredOptions present() {
    byte[] properties = writer.properties();
    return properties == null ? null : StoredOptions.decode(writer.name(), properties);
  }

  @Override
  public void enter() {
    transaction.enter();
    boolean fits;
    try {
      fits = fits();
    } catch (RuntimeException | InternalError e) {
      throw failure(e);
    }
    if (!fits) {
      transaction.note(place(null), this::fits, false);
      throw misfit();
    }
  }

  private boolean fits() {
    byte[] properties = writer.properties();
    if (properties != checked
        && properties != null
        && StoredOptions.decode(writer.name(), properties).features() != options.features()) {
      return false;
    }
    checked = properties;
    return true;
  }

  private IllegalStateException misfit() {
    return new IllegalStateException(
        "index \"" + writer.name() + "\" now has other options; ask the transaction for it again");
  }

  private <T extends @Nullable Object> Supplier<T> ifItFits(Supplier<T> action) {
    return () -> {
      if (!fits()) {
        throw misfit();
      }
      return action.get();
    };
  }

  @Override
  public void confirm() {
    transaction.confirm();
  }

  @Override
  public boolean isConcurrent() {
    return transaction.isConcurrent();
  }

  @Override
  public byte[] keep(byte[] argument) {
    return transaction.keep(argument);
  }

  @Override
  public void count(int bytes) {
    transaction.count(bytes);
  }

  private Place place(byte @Nullable [] key) {
    return new Place(writer.name(), key == null ? null : ByteBuffer.wrap(key));
  }

  @Override
  public <T extends @Nullable Object> T read(Supplier<T> action) {
    return isConcurrent() ? readAt(place(null), action) : super.read(action);
  }

  @Override
  public <T extends @Nullable Object> T readKey(byte[] key, Supplier<T> action) {
    return isConcurrent() ? readAt(place(key), action) : super.read(action);
  }

  private <T extends @Nullable Object> T readAt(Place place, Supplier<T> action) {
    transaction.reveal(place);
    T answer = super.read(action);
    transaction.note(place, ifItFits(action), answer);
    return answer;
  }

  @Override
  public int readInto(byte @Nullable [] key, ToIntFunction<byte[]> copy, byte[] into) {
    Place place = place(key);
    transaction.reveal(place);
    int length = super.readInto(key, copy, into);
    int copied = Math.max(0, Math.min(length, into.length));
    Supplier<List<?>> again =
        () -> {
          byte[] start = new byte[copied];
          return List.of(copy.applyAsInt(start), start);
        };
    transaction.note(place, ifItFits(again), List.of(length, Arrays.copyOf(into, copied)));
    return length;
  }

  /** A write whose result depends on one key, or on any if that is null. */
  public <T> T write(byte @Nullable [] key, Supplier<T> action) {
    if (isConcurrent()) {
      transaction.reveal(place(key));
    }
    return writeBlindly(key, action);
  }

  /** A write whose result depends on no entry. */
  public <T> T writeBlindly(byte @Nullable [] key, Supplier<T> action) {
    enter();
    return isConcurrent()
        ? transaction.write(place(key), ifItFits(action))
        : transaction.write(action);
  }

  /** Leaves a put to the time when a concurrent transaction has the turn. */
  public void defer(byte[] key, Runnable put) {
    transaction.defer(place(key), put);
  }
}
