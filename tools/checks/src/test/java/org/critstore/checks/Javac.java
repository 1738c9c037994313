package org.critstore.checks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.source.util.JavacTask;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/** The compiler, with the class path of these tests. Closing it fails if it met an error. */
final class Javac implements AutoCloseable {
  private final JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
  private final StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8);
  private final DiagnosticCollector<JavaFileObject> messages = new DiagnosticCollector<>();

  JavacTask task(List<Path> sources) {
    return (JavacTask)
        compiler.getTask(
            null,
            files,
            messages,
            List.of("-proc:none", "--release", "17"),
            null,
            files.getJavaFileObjectsFromPaths(sources));
  }

  @Override
  public void close() throws IOException {
    files.close();
    assertThat(messages.getDiagnostics())
        .noneMatch(message -> message.getKind() == Diagnostic.Kind.ERROR);
  }
}
