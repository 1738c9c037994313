package org.critstore.layer.compress;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.critstore.JsonRecords;
import org.critstore.Keys;
import org.critstore.MapAsView;
import org.critstore.layer.DamagedIndexException;
import org.critstore.layer.MapLayer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StoredValueTest {
  private static final byte[] KEY = {1};

  private final Random random = new Random(1);
  private SymbolTable table = train(() -> JsonRecords.next(random));

  private SymbolTable train(Supplier<byte[]> values) {
    NavigableMap<byte[], byte[]> records = Keys.newModel();
    for (int i = 0; i < 3000; i++) {
      records.put(Keys.ofLong(i), values.get());
    }
    SymbolTable trained =
        SymbolTrainer.train(Sample.of(new MapAsView(records), cursor -> true, 1 << 20));
    return SymbolTable.read(trained.toBytes(), 0);
  }

  private byte[] encode(byte[] value) {
    return StoredValue.encode(value, SymbolTables.FIRST_ID, table);
  }

  private byte[] decode(byte[] stored) {
    return StoredValue.decode(stored, id -> table);
  }

  private List<byte[]> values() {
    byte[] text = JsonRecords.next(random);
    return List.of(
        text,
        Arrays.copyOf(text, random.nextInt(text.length)),
        Keys.concat(text, Keys.random(random, random.nextInt(20))),
        Keys.random(random, random.nextInt(300)),
        Keys.random(random, StoredValue.LARGE - 1 + random.nextInt(3)),
        Keys.ofEdgeBytes(random, StoredValue.LARGE - 1 + random.nextInt(3)));
  }

  private void useCodes(boolean ofOneLength) {
    List<byte[]> symbols =
        IntStream.range(0, table.count())
            .mapToObj(table::symbol)
            .filter(s -> s.length > 1)
            .toList();
    int shortCount = ofOneLength ? 0 : 100;
    table =
        new SymbolTable(
            symbols.subList(0, shortCount), symbols.subList(shortCount, symbols.size()));
  }

  @Test
  void codesHaveOneLengthOnlyWhereThatCostsLittle() {
    List<String> words = Stream.generate(() -> digits(15) + " ").limit(2000).toList();
    Supplier<byte[]> text =
        () ->
            random
                .ints(10, 0, words.size())
                .mapToObj(words::get)
                .collect(joining())
                .getBytes(UTF_8);
    assertThat(train(text).toBytes()[0]).isZero();
    assertThat(train(() -> digits(100).getBytes(UTF_8)).toBytes()[0]).isNotZero();
  }

  private String digits(int count) {
    return random.ints(count, 0, 10).mapToObj(Integer::toString).collect(joining());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anyValueComesBackWholeOrInPartAndGrowsByAtMostAByte(boolean codesOfOneLength) {
    useCodes(codesOfOneLength);
    for (int i = 0; i < 200; i++) {
      for (byte[] value : values()) {
        byte[] stored = encode(value);
        assertThat(stored.length).isLessThanOrEqualTo(value.length + 1);
        assertThat(decode(stored)).isEqualTo(value);
        byte[] into = new byte[random.nextInt(value.length + 30)];
        ToIntFunction<byte[]> reader = start -> indexOf(stored).get(KEY, start);
        byte[] buffer = Keys.random(random, 1 + random.nextInt(300));
        assertThat(StoredValue.decode(reader, buffer, id -> table, into)).isEqualTo(value.length);
        assertThat(into).isEqualTo(Arrays.copyOf(value, into.length));
      }
    }
  }

  @Test
  void recordsThatTheTableNeverSawShrinkToUnderAQuarter() {
    long plain = 0;
    long stored = 0;
    for (int i = 0; i < 500; i++) {
      byte[] value = JsonRecords.next(random);
      plain += value.length;
      stored += encode(value).length;
    }
    assertThat(stored).isLessThan(plain / 4);
  }

  @Test
  void theMostCompressibleValuesAreWithinTheBoundsOfTheDecoder() {
    byte[] zeros = new byte[20 << 20];
    assertThat(Arrays.equals(decode(encode(zeros)), zeros)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void damageIsReportedOrGivesAValueOfBoundedLength(boolean codesOfOneLength) {
    useCodes(codesOfOneLength);
    int reported = 0;
    for (int i = 0; i < 500; i++) {
      for (byte[] value : values()) {
        byte[] stored = encode(value);
        stored = Arrays.copyOf(stored, Math.max(1, stored.length - random.nextInt(2)));
        stored[random.nextInt(Math.min(stored.length, 1 << random.nextInt(8)))] ^=
            (byte) random.nextInt();
        try {
          assertThat(decode(stored).length).isLessThanOrEqualTo(1032 * stored.length);
        } catch (DamagedIndexException expected) {
          reported++;
        }
      }
    }
    assertThat(reported).isGreaterThan(1000);
  }

  @Test
  void aStatedLengthThatTheBytesCannotGiveIsRefused() {
    for (byte form : new byte[] {StoredValue.DEFLATED, SymbolTables.FIRST_ID}) {
      for (byte[] rest : List.of(new byte[] {-1, -1, -1, -1, 3, 0}, Keys.repeat(0xFF, 20))) {
        assertThatExceptionOfType(DamagedIndexException.class)
            .isThrownBy(() -> decode(Keys.concat(new byte[] {form}, rest)));
      }
    }
  }

  private static MapLayer indexOf(byte[] stored) {
    MapLayer index = new MapLayer();
    index.put(KEY, stored);
    return index;
  }

  private byte[] readAsStream(byte[] stored) throws IOException {
    return StoredValue.open(indexOf(stored), KEY, id -> table).readAllBytes();
  }

  @Test
  void aStreamOfADeflatedValueChecksItsLength() throws IOException {
    byte[] value = Keys.ofEdgeBytes(random, (2 << 20) + 5);
    byte[] stored = encode(value);
    assertThat(Arrays.mismatch(readAsStream(stored), value)).isEqualTo(-1);
    for (int change : new int[] {-1, 1}) {
      byte[] wrongLength = stored.clone();
      wrongLength[1] = (byte) (stored[1] + change);
      assertThatExceptionOfType(DamagedIndexException.class)
          .isThrownBy(() -> readAsStream(wrongLength));
    }
    assertThatExceptionOfType(DamagedIndexException.class)
        .isThrownBy(() -> readAsStream(Arrays.copyOf(stored, stored.length - 1)));
  }

  @Test
  void aStreamIsReadOnlyAsFarAsItTakesToSeeThatItShrinks() throws IOException {
    byte[] value = Keys.concat(new byte[1 << 20], Keys.random(random, 4 << 20));
    InputStream trial = new ByteArrayInputStream(value);
    Iterator<InputStream> opened = List.of(trial, new ByteArrayInputStream(value)).iterator();

    try (InputStream deflated = StoredValue.deflated(opened::next, 0)) {
      byte[] stored = deflated.readAllBytes();
      assertThat(stored.length).isLessThan(value.length);
      assertThat(Arrays.mismatch(decode(stored), value)).isEqualTo(-1);
    }
    assertThat(trial.available()).isGreaterThan(3 << 20);
    assertThat(StoredValue.deflated(() -> new ByteArrayInputStream(value), 1 << 20)).isNull();
  }

  @Test
  void aMalformedTableIsRefused() {
    byte[] tooManyCodes = Keys.concat(new byte[] {(byte) 255}, Keys.repeat(1, 2 * 256));
    for (byte[] form :
        List.of(
            new byte[0],
            new byte[] {1},
            new byte[] {0, 0},
            new byte[] {0, -1},
            new byte[] {0, 2, 'a'},
            Keys.concat(new byte[] {0, 17}, new byte[17]),
            tooManyCodes)) {
      assertThatExceptionOfType(DamagedIndexException.class)
          .isThrownBy(() -> SymbolTable.read(form, 0));
    }
  }
}
