package org.critstore.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Named.named;

import java.time.DayOfWeek;
import java.time.Month;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.Model.ArgGroupSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** Makes one change at a time to a small command, and looks at what becomes of its promises. */
class CommandLineApiTest {
  private static final class Draft {
    final CommandSpec root = CommandSpec.create().name("tool");
    final CommandSpec scan = CommandSpec.create().name("scan").aliases("ls");
    final OptionSpec.Builder limit =
        OptionSpec.builder("-n", "--limit").type(long.class).initialValue(10L);
    final OptionSpec.Builder day = OptionSpec.builder("--day").type(DayOfWeek.class);
    final PositionalParamSpec.Builder store = parameter("0", "STORE").arity("1").required(true);
    final PositionalParamSpec.Builder key = parameter("1", "KEY").arity("0..1");

    Set<String> promises() {
      scan.add(limit.build()).add(day.build()).add(store.build()).add(key.build());
      return CommandLineApi.of(root.addSubcommand(scan.name(), scan));
    }
  }

  private static PositionalParamSpec.Builder parameter(String index, String label) {
    return PositionalParamSpec.builder().index(index).paramLabel(label);
  }

  private static OptionSpec flag(String name) {
    return OptionSpec.builder(name).build();
  }

  static Stream<Named<Consumer<Draft>>> breakingChanges() {
    ArgGroupSpec oneOfTwo =
        ArgGroupSpec.builder().multiplicity("1").addArg(flag("-a")).addArg(flag("-b")).build();
    return Stream.of(
        named("a renamed command", draft -> draft.scan.name("list")),
        named("a lost alias", draft -> draft.scan.aliases("list")),
        named("a renamed option", draft -> draft.day.names("--weekday")),
        named("a lost short name", draft -> draft.limit.names("--limit")),
        named("a narrower type", draft -> draft.limit.type(int.class)),
        named("another default", draft -> draft.limit.initialValue(20L)),
        named("another arity", draft -> draft.limit.arity("2")),
        named("other choices", draft -> draft.day.type(Month.class)),
        named("an option made required", draft -> draft.day.required(true)),
        named("a parameter made required", draft -> draft.key.arity("1").required(true)),
        named(
            "swapped parameters",
            draft -> {
              draft.key.index("0");
              draft.store.index("1");
            }),
        named(
            "a new required option",
            draft -> draft.scan.add(OptionSpec.builder("--sure").required(true).build())),
        named("a new required group", draft -> draft.scan.addArgGroup(oneOfTwo)));
  }

  @ParameterizedTest
  @MethodSource("breakingChanges")
  void aBreakingChangeBreaksAPromise(Consumer<Draft> change) {
    Set<String> after = after(change);
    assertThat(new Draft().promises()).anyMatch(promise -> !after.contains(promise));
  }

  static Stream<Named<Consumer<Draft>>> additions() {
    return Stream.of(
        named("a command", draft -> draft.root.addSubcommand("get", CommandSpec.create())),
        named("an option", draft -> draft.scan.add(flag("--keys"))),
        named("a short name", draft -> draft.day.names("-d", "--day")),
        named("a parameter", draft -> draft.scan.add(parameter("2", "TO").arity("0..1").build())));
  }

  @ParameterizedTest
  @MethodSource("additions")
  void anAdditionOnlyAddsPromises(Consumer<Draft> change) {
    Set<String> before = new Draft().promises();
    assertThat(after(change)).containsAll(before).hasSizeGreaterThan(before.size());
  }

  private static Set<String> after(Consumer<Draft> change) {
    Draft draft = new Draft();
    change.accept(draft);
    return draft.promises();
  }
}
