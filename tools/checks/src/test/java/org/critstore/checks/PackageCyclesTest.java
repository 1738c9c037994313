package org.critstore.checks;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackageCyclesTest {
  @TempDir private Path directory;

  @Test
  void theMainCodeOfEveryModuleHasNone() throws IOException {
    Set<String> packages = new TreeSet<>();
    List<Path> classes = new ArrayList<>();
    for (String module : Project.modules()) {
      Path sources = Project.sourcesOf(module);
      if (Files.exists(sources)) {
        Project.javaFilesIn(sources)
            .forEach(file -> packages.add(Project.packageOf(file, sources)));
        classes.add(Project.classesOf(module).resolve("org"));
      }
    }
    PackageGraph graph = PackageGraph.of(classes);
    assertThat(graph.packages()).contains("org.critstore").containsAll(packages);
    assertThat(graph.usesInCycles()).as("uses that are part of a cycle of packages").isEmpty();
  }

  @Test
  void aCycleIsFoundEvenThroughAnInlinedConstant() throws IOException {
    List<Path> sources =
        List.of(
            source("A", "package a; public class A { public static final int N = 1; a.b.B b; }"),
            source("B", "package a.b; public class B { Object c = new c.C(); }"),
            source("C", "package c; public class C { int n() { return a.A.N; } }"),
            source("D", "package d; public class D { a.A a; }"));
    try (Javac javac = new Javac()) {
      javac.task(sources).generate();
    }
    assertThat(PackageGraph.of(List.of(directory)).usesInCycles())
        .containsExactlyInAnyOrder("a.A -> a.b.B", "a.b.B -> c.C", "c.C -> a.A");
  }

  private Path source(String name, String text) throws IOException {
    return Files.writeString(directory.resolve(name + ".java"), text);
  }
}
