package org.critstore.checks;

import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackageCyclesTest {
  /** Each package is a slice of its own, org.critstore included. */
  private static final ArchRule NO_CYCLES = slices().matching("org.(**)").should().beFreeOfCycles();

  @Test
  void theMainCodeOfEveryModuleHasNone() throws IOException {
    JavaClasses classes =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.critstore");
    assertThat(classes.stream().map(JavaClass::getPackageName).distinct())
        .as("the packages of the modules that tools/checks/pom.xml depends on")
        .containsAll(packagesInSource());
    NO_CYCLES.check(classes);
  }

  @Test
  void aCycleIsFound(@TempDir Path directory) throws IOException {
    Path top = directory.resolve("Top.java");
    Path part = directory.resolve("Part.java");
    Files.writeString(top, "package org.x; public class Top { org.x.y.Part part; }");
    Files.writeString(part, "package org.x.y; public class Part { Object o = new org.x.Top(); }");
    try (Javac javac = new Javac()) {
      javac.task(List.of(top, part)).generate();
    }
    assertThatThrownBy(() -> NO_CYCLES.check(new ClassFileImporter().importPath(directory)))
        .hasMessageContainingAll("Cycle detected", "org.x.Top", "org.x.y.Part");
  }

  private static Set<String> packagesInSource() throws IOException {
    Set<String> packages = new TreeSet<>();
    for (String module : Project.modules()) {
      Path sources = Project.sourcesOf(module);
      if (Files.exists(sources)) {
        Project.javaFilesIn(sources)
            .forEach(file -> packages.add(Project.packageOf(file, sources)));
      }
    }
    return packages;
  }
}
