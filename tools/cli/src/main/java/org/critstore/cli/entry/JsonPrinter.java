package org.critstore.cli.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.time.Instant;
import java.util.HexFormat;
import org.critstore.Index;
import org.critstore.IndexOptions;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.JsonOutput;
import org.jspecify.annotations.Nullable;

/** One JSON object a line. It holds any bytes exactly, and is safe on a terminal as it is. */
final class JsonPrinter implements EntryPrinter {
  /** Longer data is converted a piece at a time. */
  private static final int PIECE_BYTES = 1 << 14;

  private final JsonGenerator json;
  private final Index index;

  private final KeyType keyType;
  private final Utf8Check utf8 = new Utf8Check();

  JsonPrinter(Console console, Index index, KeyType keyType) throws IOException {
    this.index = index;

    this.keyType = keyType;
    json = JsonOutput.on(console);
  }

  @Override
  public void print(byte[] key, byte @Nullable [] value) throws IOException {
    json.writeStartObject();
    printKey(key);
    if (value != null) {
      printMember("value", value);
      printAttribute("", index, key);
    }
    endLine();
  }

  @Override
  public void printChange(Change change) throws IOException {
    json.writeStartObject();
    json.writeStringField("index", change.index());
    printKey(change.key());
    printSide("old", change.earlier(), change.key(), change.oldValue());
    printSide("new", index, change.key(), change.newValue());
    endLine();
  }

  private void printSide(String name, Index side, byte[] key, byte @Nullable [] value)
      throws IOException {
    if (value == null) {
      json.writeNullField(name);
    } else {
      printMember(name, value);
      printAttribute(name + "_", side, key);
    }
  }

  private void endLine() throws IOException {
    json.writeEndObject();
    json.writeRaw('\n');
  }

  private void printKey(byte[] key) throws IOException {
    byte[] spelled = keyType.spell(key);
    if (spelled == null) {
      printHex("key", key);
    } else {
      printMember("key", spelled);
    }
  }

  private void printAttribute(String prefix, Index source, byte[] key) throws IOException {
    IndexOptions options = source.options();
    Instant deadline = options.hasExpiry() ? source.deadline(key) : null;
    if (deadline != null) {
      json.writeStringField(prefix + "deadline", deadline.toString());
    } else if (options.hasWeights()) {
      json.writeNumberField(prefix + "weight", source.weight(key));
    }
  }

  private void printMember(String name, byte[] bytes) throws IOException {
    if (!utf8.isValid(bytes)) {
      printHex(name, bytes);
    } else if (bytes.length <= PIECE_BYTES) {
      json.writeStringField(name, new String(bytes, UTF_8));
    } else {
      json.writeFieldName(name);
      json.writeString(new InputStreamReader(new ByteArrayInputStream(bytes), UTF_8), -1);
    }
  }

  private void printHex(String name, byte[] bytes) throws IOException {
    json.writeFieldName(name + "_hex");
    json.writeRawValue("\"");
    for (int from = 0; from < bytes.length; from += PIECE_BYTES) {
      json.writeRaw(
          HexFormat.of().formatHex(bytes, from, Math.min(bytes.length, from + PIECE_BYTES)));
    }
    json.writeRaw('"');
  }

  @Override
  public void close() throws IOException {
    json.flush();
  }
}
