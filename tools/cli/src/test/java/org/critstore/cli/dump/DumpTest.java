package org.critstore.cli.dump;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;
import static org.critstore.cli.Stores.put;
import static org.critstore.cli.Stores.utf8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.critstore.Durability;
import org.critstore.Index;
import org.critstore.Options;
import org.critstore.PageInfo;
import org.critstore.Store;
import org.critstore.Transaction;
import org.critstore.cli.Cli;
import org.critstore.cli.Programs;
import org.critstore.cli.Stores;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DumpTest {
  private static final List<String> HARD_NAMES =
      List.of(
          "\0",
          "\n",
          " spaces ",
          "a=b",
          "back\\slash\\0a",
          "back\\slash\nand line",
          "DATA=END",
          "x\nHEADER=END",
          "return\r",
          "caf\u00e9 \uD83D\uDE00",
          "\u00e9".repeat(Index.MAX_KEY_LENGTH / 2));

  @TempDir Path directory;
  private Path store;
  private Path copy;
  private Path file;

  @BeforeEach
  void nameFiles() {
    store = directory.resolve("a.db");
    copy = directory.resolve("copy.db");
    file = directory.resolve("a.dump");
  }

  private void writeSmallStore() {
    Stores.write(
        store,
        tx -> {
          put(tx, "", "k\\", "");
          put(tx, "caf\u00e9", "a", "\n\u007f");
        });
  }

  @Test
  void thePlainDumpIsLmdbs() {
    writeSmallStore();
    Cli.Result result = critstore("dump", store).ok();
    assertThat(result.err()).isEmpty();
    assertThat(result.out())
        .isEqualTo(
            """
            VERSION=3
            format=bytevalue
            type=btree
            mapsize=17825792
            HEADER=END
             6b5c
            \s
            DATA=END
            VERSION=3
            format=bytevalue
            database=caf\u00e9
            type=btree
            mapsize=17825792
            HEADER=END
             61
             0a7f
            DATA=END
            """)
        .isEqualTo(critstore("dump", store, "-a").ok().out());
  }

  @Test
  void oneIndexIsPrintedForBerkeleyDb() {
    writeSmallStore();
    assertThat(critstore("dump", store, "-p", "--dialect", "bdb", "-s", "caf\u00e9").ok().out())
        .isEqualTo(Sections.section("caf\\c3\\a9", "a", "\\0a\\7f"));
    assertThat(critstore("dump", store, "-p", "--dialect", "bdb", "-s", "").ok().out())
        .isEqualTo(Sections.section("", "k\\5c", ""));
  }

  @Test
  void namesAreListedOneToALine() {
    Stores.write(store, tx -> List.of("", "b", "a\nz", "caf\u00e9").forEach(tx::index));
    assertThat(critstore("dump", store, "-l").ok().out()).isEqualTo("a\\0az\nb\ncaf\u00e9\n");
  }

  @Test
  void aNameReachesATerminalEscaped() {
    Stores.write(store, tx -> put(tx, "\033[2J", "\033", "\033"));
    for (String option : List.of("-l", "-p")) {
      Cli.Result result = Cli.onTerminal().run("dump", store, option).ok();
      assertThat(result.out()).contains("\\1b[2J").doesNotContain("\033");
    }
  }

  @ParameterizedTest
  @CsvSource({"lmdb, -a", "lmdb, -p", "bdb, -a", "bdb, -p"})
  void anyStoreComesBackTheSame(String dialect, String option) {
    Stores.write(store, DumpTest::putHardData);
    byte[] dump = critstore("dump", store, "--dialect", dialect, option).ok().outBytes();
    assertThat(Cli.withInput(dump).run("restore", copy).ok().err()).doesNotContain("warning");
    assertThat(Stores.indexNames(copy)).isEqualTo(Stores.indexNames(store));
    assertThat(Stores.hexLines(copy)).isEqualTo(Stores.hexLines(store));
    assertThat(critstore("dump", copy, "--dialect", dialect, option).ok().outBytes())
        .isEqualTo(dump);
  }

  private static void putHardData(Transaction tx) {
    Random random = new Random(3);
    HARD_NAMES.forEach(name -> put(tx, name, "name", name));
    tx.index("empty");
    put(tx, "", "", "", "DATA=END", "HEADER=END", " ", "\r");
    for (byte each : Stores.allBytes()) {
      tx.index("").put(new byte[] {each, each}, Stores.allBytes());
    }
    for (int length : new int[] {32_767, 32_768, 32_769, 65_535, 65_536, 65_537, 200_000}) {
      byte[] value = new byte[length];
      random.nextBytes(value);
      tx.index("sizes").put(new byte[Math.min(length / 4, Index.MAX_KEY_LENGTH)], value);
      tx.index("sizes").put(utf8("size " + length), value);
    }
  }

  @Test
  void aStoreWithoutIndexesGivesADumpThatRestores() {
    Store.open(store).close();
    Cli.withInput(critstore("dump", store).ok().outBytes()).run("restore", copy).ok();
    assertThat(Stores.hexLines(copy)).isEmpty();
  }

  @Test
  void whatTheOtherLoadersCannotTakeGetsAWarning() {
    Stores.write(
        store,
        tx -> {
          put(tx, "", "users", "clash");
          put(tx, "users", "", "", "k".repeat(511), "", "k".repeat(512), "");
          put(tx, "line\nbreak", "k", "v");
          tx.index("n".repeat(512));
        });
    assertThat(critstore("dump", store).ok().err())
        .contains("1 to 511 bytes, and 2 keys are not", "a key of the default index")
        .contains("names of up to 511", "'line\\nbreak' is written with escapes")
        .hasLineCount(4);
    assertThat(critstore("dump", store, "--dialect", "bdb").ok().err())
        .contains("db_load cannot load the default index beside named ones")
        .hasLineCount(1);
  }

  @Test
  void badUsageIsRefusedAndCreatesNothing() throws IOException {
    critstore("dump", store, "-f", file).fails(2, "no store");
    assertThat(Stores.fileNames(directory)).isEmpty();
    writeSmallStore();
    critstore("dump", store, "-s", "absent", "-f", file).fails(1, "'absent'", "caf\u00e9");
    critstore("dump", store, "-a", "-l").fails(2, "only one");
    critstore("dump", store, "-l", "-s", "x").fails(2, "only one");
    critstore("dump", store, "-f", directory).fails(2, "directory");
    critstore("dump", store, "-f", directory.resolve("absent/x")).fails(4, "absent", "no such");
    assertThat(file).doesNotExist();
  }

  @Test
  void theStoreIsNeverOverwrittenByItsDump() throws IOException {
    writeSmallStore();
    byte[] before = Files.readAllBytes(store);
    for (String name : List.of("a.db", "./a.db", "a.db-wal0", "a.db-lock")) {
      critstore("dump", store, "-f", directory.resolve(name)).fails(2, "a file of the store");
    }
    assertThat(store).hasBinaryContent(before);
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "uses POSIX permissions and links")
  void aReplacedFileKeepsItsPermissionsAndItsLinks() throws IOException {
    writeSmallStore();
    Files.setPosixFilePermissions(
        Files.createFile(file), PosixFilePermissions.fromString("rw-------"));
    Path link = Files.createSymbolicLink(directory.resolve("link"), file);
    assertThat(critstore("dump", store, "-f", link).ok().out()).isEmpty();
    assertThat(link).isSymbolicLink();
    assertThat(file).hasBinaryContent(critstore("dump", store).outBytes());
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
  }

  @Test
  void aDumpThatMeetsDamageLeavesTheOldFile() throws IOException {
    Stores.write(store, tx -> put(tx, "", "a", "x".repeat(200_000), "b", "y".repeat(9000)));
    List<PageInfo> pages = new ArrayList<>();
    try (Store open = Store.openReadOnly(store)) {
      open.snapshot().forEachPage(pages::add);
    }
    pages.removeIf(page -> page.kind() != PageInfo.Kind.CHAIN);
    PageInfo last = pages.get(pages.size() - 1);
    try (RandomAccessFile data = new RandomAccessFile(store.toFile(), "rw")) {
      data.seek(last.number() * last.bytes() + 100);
      data.write('!');
    }
    Files.writeString(file, "old");
    List<String> before = Stores.fileNames(directory);
    critstore("dump", store, "-f", file).fails(3, " to " + last.number() + " is damaged");
    assertThat(file).hasContent("old");
    assertThat(Stores.fileNames(directory)).isEqualTo(before);
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "limits the file size with ulimit")
  void aDumpThatRunsOutOfRoomLeavesNoFile() throws Exception {
    Stores.write(store, tx -> put(tx, "", "a", "x".repeat(1 << 20)));
    List<String> before = Stores.fileNames(directory);
    List<String> command = new ArrayList<>(List.of("sh", "-c", "ulimit -f 512; exec \"$@\"", "sh"));
    command.addAll(Cli.process(List.of(), "dump", store, "-f", file).command());
    Process process = new ProcessBuilder(command).start();
    assertThat(process.getErrorStream()).asString(UTF_8).contains("cannot write " + file);
    assertThat(process.waitFor()).isEqualTo(4);
    assertThat(Stores.fileNames(directory)).isEqualTo(before);
  }

  @Test
  void aLargeValueNeedsNoRoomForItsHex() throws Exception {
    byte[] value = new byte[32 << 20];
    new Random(5).nextBytes(value);
    Stores.write(store, tx -> tx.index("").put(utf8("k"), value));
    Programs.run(Cli.process(List.of("-Xmx60m", "-XX:+UseG1GC"), "dump", store, "-f", file));
    Programs.run(Cli.process(List.of("-Xmx90m", "-XX:+UseG1GC"), "restore", copy, "-f", file));
    try (Store restored = Store.openReadOnly(copy)) {
      assertThat(Arrays.mismatch(restored.snapshot().index("").get(utf8("k")), value))
          .isEqualTo(-1);
    }
  }

  /** The dump stalls on its pipe while this process rewrites every entry again and again. */
  @Test
  void aDumpIsOneSnapshotWhileAnotherProcessWrites() throws Exception {
    Options options =
        Options.defaults().withDurability(Durability.BUFFERED).withWriteBufferBytes(1 << 20);
    List<String> values = new ArrayList<>();
    try (Store writer = Store.open(store, options)) {
      int generation = 0;
      rewrite(writer, generation++);
      Process dump = Cli.process(List.of(), "dump", store, "-p").start();
      try (BufferedReader lines = dump.inputReader()) {
        while (dump.isAlive() && !lines.ready()) {
          rewrite(writer, generation++);
          dump.waitFor(20, TimeUnit.MILLISECONDS);
        }
        for (int more = 0; more < 20; more++) {
          rewrite(writer, generation++);
        }
        assertThat(dump.isAlive()).isTrue();
        lines.lines().filter(line -> line.startsWith(" generation")).forEach(values::add);
        assertThat(dump.waitFor()).isZero();
      } finally {
        dump.destroyForcibly();
      }
    }
    assertThat(values).hasSize(2 * 2000).containsOnly(values.get(0));
  }

  private static void rewrite(Store store, int generation) {
    String value = "generation " + generation + ".".repeat(300);
    store.write(
        tx -> {
          for (int key = 0; key < 2000; key++) {
            put(tx, "a", "k" + key, value);
            put(tx, "b", "k" + key, value);
          }
        });
  }
}
