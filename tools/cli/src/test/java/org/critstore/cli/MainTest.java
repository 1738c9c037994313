package org.critstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.critstore.cli.Cli.critstore;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.io.output.BrokenOutputStream;
import org.apache.commons.io.output.ProxyOutputStream;
import org.critstore.cli.shell.Connection;
import org.critstore.cli.shell.Console;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class MainTest {
  @TempDir Path directory;

  static List<String> commands() {
    return Commands.NAMES;
  }

  @ParameterizedTest
  @MethodSource("commands")
  void everyCommandHasHelpWithExamples(String name) {
    String help = critstore(name, "--help").ok().out();
    assertThat(help).startsWith("Usage: critstore " + name).containsSubsequence("Examples:", name);
    assertThat(critstore("help", name).ok().out()).isEqualTo(help);
    assertThat(critstore("--help").ok().out()).contains("  " + name + " ");
  }

  @Test
  void theManualNamesEveryCommandAndOption() throws IOException {
    String manual =
        Files.readString(Path.of("../../docs/command-line.md"))
            + Files.readString(Path.of("../../docs/loading.md"))
            + Files.readString(Path.of("../../docs/moving-from-lmdb.md"));
    List<String> words = List.of(manual.split("[^-\\w]+"));
    CommandLine root = Parser.forCommands(Commands.NAMES, Console.system());
    root.getSubcommands()
        .forEach(
            (name, command) -> {
              assertThat(manual).contains("critstore " + name);
              command
                  .getCommandSpec()
                  .options()
                  .forEach(option -> assertThat(words).contains(option.names()));
            });
  }

  /** Scripts depend on these. A line may gain an option, and never loses one. */
  @ParameterizedTest
  @CsvSource({
    "load, --format --key --value --header --delimiter --encoding -s --index --key-type"
        + " --key-end --comment --rows --weight --multi --compress --ttl",
    "get, --batch -s --index --key-type",
    "put, -s --index --key-type --weight --multi --compress --ttl",
    "delete, --prefix --from --to -s --index --key-type",
    "scan, --prefix --from --to --reverse --limit --keys --format -s --index --key-type",
    "count, --prefix --from --to -s --index --key-type",
    "match, --batch --keys -s --index --key-type",
    "suggest, --batch --edits --swaps --limit --keys -s --index --key-type",
    "complete, --batch --edits --swaps --limit --keys -s --index --key-type",
    "dump, -f --file -p --print -a --all -l --list -s --index --dialect",
    "restore, -f --file -T --text -N --no-overwrite -s --index --duplicates --compress --from --commit",
    "stat, --json -s --index",
    "inspect, --page --html -s --index",
    "verify, ''",
    "compact, --compress -s --index",
    "backup, --incremental",
    "backups, --json --verify --keep",
    "diff, --prefix --from --to --format -s --index --key-type",
    "salvage, --strict",
    "completion, ''"
  })
  void hasExactlyThePromisedOptions(String name, String options) {
    CommandLine command =
        Parser.forCommands(Commands.NAMES, Console.system()).getSubcommands().get(name);
    assertThat(command.getCommandSpec().optionsMap())
        .containsOnlyKeys(("--debug -h --help " + options).strip().split(" "));
  }

  @Test
  void printsTheVersionAndACompletionScript() {
    assertThat(critstore("--version").ok().out()).matches("critstore \\d+\\.\\d+\\.\\d+.*\n");
    assertThat(critstore("completion").ok().out()).contains("complete -F", "salvage", "--prefix");
  }

  @Test
  void withoutACommandShowsTheHelpAsAnError() {
    Cli.Result result = critstore().exits(2);
    assertThat(result.err()).startsWith("Usage:");
    assertThat(result.out()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "gte, did you mean 'get'",
    "laod x, did you mean 'load'",
    "sug, did you mean 'suggest'",
    "help scna, did you mean 'scan'",
    "scan x --prefx=a, did you mean '--prefix'",
    "frobnicate, see 'critstore --help'",
    "get x, KEY",
    "get x a b, unexpected argument 'b'",
    "scan x --format xml, jsonl",
    "scan x --limit many, --limit"
  })
  void explainsBadUsageInOneLine(String arguments, String words) {
    critstore((Object[]) arguments.split(" ", -1)).fails(2, words);
  }

  @ParameterizedTest
  @CsvSource({
    "get,k",
    "scan,",
    "count,",
    "match,k",
    "suggest,k",
    "verify,",
    "delete,k",
    "compact,",
    "stat,",
    "dump,",
    "inspect,",
    "backup,copy",
    "salvage,copy"
  })
  void aStoreThatDoesNotExistIsAnErrorAndIsNotCreated(String command, String argument) {
    Path store = directory.resolve("absent.db");
    Cli.Result result =
        argument == null
            ? critstore(command, store)
            : critstore(command, store, directory.resolve(argument));
    result.fails(2, "absent.db");
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  void aStoreIsNeverAStandardStreamAndAFileHasAName() {
    Path store = directory.resolve("a.db");
    critstore("put", store, "k", "v").ok();
    critstore("backup", "-", store).fails(2, "standard input");
    critstore("salvage", store, "-").fails(2, "dump and restore");
    critstore("load", "-").fails(2, "standard input");
    assertThat(Path.of("-")).doesNotExist();
    critstore("put", "", "k", "v").fails(2, "STORE", "empty");
    critstore("dump", store, "-f", "").fails(2, "--file", "empty");
  }

  @Test
  void aFileThatIsNoStoreIsLeftAlone() throws IOException {
    Path file = Files.writeString(directory.resolve("words.txt"), "apple\n");
    critstore("put", file, "k", "v").fails(3, "words.txt");
    critstore("get", file, "k").fails(3, "words.txt");
    assertThat(file).hasContent("apple\n");
  }

  @Test
  void showsAStackTraceOnlyWithDebug() {
    Path store = directory.resolve("absent.db");
    critstore("count", store).fails(2, "no store");
    assertThat(critstore("count", store, "--debug").err()).contains("at org.critstore.");
    assertThat(critstore("--debug", "count", store).err()).contains("at org.critstore.");
  }

  @Test
  void aFailedWriteOfResultsIsAnIoError() {
    OutputStream full = new BrokenOutputStream(new IOException("No space left on device"));
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Console console =
        new Console(InputStream.nullInputStream(), full, err, descriptor -> Connection.OTHER);

    assertThat(Main.run(console, List.of("--version"))).isEqualTo(4);
    assertThat(err.toString(UTF_8)).contains("standard output", "No space left");
  }

  @ParameterizedTest
  @ValueSource(strings = {"scan", "dump"})
  void noProgressBarIsDrawnOverAPager(String command) {
    Path store =
        Stores.write(directory.resolve("s"), tx -> Stores.put(tx, "", "k", "v".repeat(70_000)));
    OutputStream pager =
        new ProxyOutputStream(OutputStream.nullOutputStream()) {
          private boolean stalled;

          @Override
          protected void beforeWrite(int count) {
            if (!stalled) {
              stalled = true;
              LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1)); // A bar takes half as long.
            }
          }
        };
    ByteArrayOutputStream screen = new ByteArrayOutputStream();
    Console console =
        new Console(
            InputStream.nullInputStream(),
            pager,
            screen,
            descriptor -> descriptor == 1 ? Connection.PIPE : Connection.TERMINAL);
    assertThat(Main.run(console, List.of(command, store.toString()))).isZero();
    assertThat(screen.toString(UTF_8)).isEmpty();
  }
}
