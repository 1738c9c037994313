package org.critstore.cli.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.critstore.cli.shell.BadInputException;
import org.critstore.cli.shell.Escapes;
import org.critstore.cli.shell.Words;
import org.jspecify.annotations.Nullable;

/**
 * One JSON object a line. A string gives its text; a number, boolean, array or object gives its
 * JSON as written. A member named with {@code _hex} after it gives bytes.
 */
final class JsonLines {
  private static final String HEX = "_hex";
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(TextInput.MAX_ROW)
                  .maxNumberLength(TextInput.MAX_ROW)
                  .build())
          .build();

  private final TextInput text;
  private final Column key;
  private final Column value;
  private final boolean valueRequired;
  private final LoadReport report;
  private final EntrySink entries;

  // The members of the line being read.
  private final List<String> names = new ArrayList<>();
  private final List<@Nullable String> contents = new ArrayList<>();

  private record Member(int position, boolean hex) {}

  JsonLines(TextInput text, ColumnOptions columns, LoadReport report, EntrySink entries) {
    this.text = text;
    this.report = report;
    this.entries = entries;
    key = columns.key() != null ? columns.key() : Column.named("key");
    value = columns.value() != null ? columns.value() : Column.named("value");
    valueRequired = columns.value() != null;
  }

  void read() throws IOException {
    for (String line; (line = text.readLine(TextInput.MAX_ROW, TextInput.ROW_TOO_LONG)) != null; ) {
      if (line.isBlank()) {
        report.blankRow();
      } else {
        parse(line);
        add();
      }
    }
  }

  private void parse(String line) throws IOException {
    names.clear();
    contents.clear();
    try (JsonParser parser = JSON.createParser(line)) {
      if (parser.nextToken() != JsonToken.START_OBJECT) {
        throw error("expected one JSON object a line; jq -c '.[]' makes them from an array");
      }
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        if (names.size() == Row.MAX_COLUMNS) {
          throw error("the object is past the limit of " + Words.number(names.size()) + " members");
        }
        names.add(parser.currentName());
        contents.add(content(parser, line));
      }
      if (parser.nextToken() != null) {
        throw error("more follows the object; expected one JSON object a line");
      }
    } catch (JsonProcessingException e) {
      throw error(jsonProblem(e));
    }
  }

  private static @Nullable String content(JsonParser parser, String line) throws IOException {
    JsonToken token = parser.nextToken();
    if (!token.isStructStart()) {
      return token == JsonToken.VALUE_NULL ? null : parser.getText();
    }
    int start = (int) parser.currentTokenLocation().getCharOffset();
    parser.skipChildren();
    return line.substring(start, (int) parser.currentLocation().getCharOffset());
  }

  /** Jackson's message, without its advice to programmers. */
  private static String jsonProblem(JsonProcessingException e) {
    String message = e.getOriginalMessage();
    if (message.startsWith("Unexpected end-of-input")) {
      return "the JSON ends too soon; each object must be whole on one line";
    }
    String where = e.getLocation() == null ? "" : " at column " + e.getLocation().getColumnNr();
    return "invalid JSON" + where + ": " + message.replaceFirst("(?s)(: | \\(for |, from `).*", "");
  }

  private void add() throws IOException {
    Member keyMember = find(key);
    Member valueMember = find(value);
    if (keyMember == null) {
      throw missing(key, "--key");
    }
    if (valueMember == null && valueRequired) {
      throw missing(value, "--value");
    }
    for (int position = 0; position < names.size(); position++) {
      if (position != keyMember.position
          && (valueMember == null || position != valueMember.position)) {
        report.leftOut(Escapes.quote(names.get(position)));
      }
    }
    entries.add(text.lastLine(), keyBytes(keyMember), valueBytes(valueMember));
  }

  private @Nullable Member find(Column column) {
    List<Integer> plain = column.positionsIn(names);
    List<Integer> hex = new ArrayList<>();
    for (int position = 0; position < names.size() && column.isNamed(); position++) {
      String name = names.get(position);
      if (name.endsWith(HEX) && name.equalsIgnoreCase(column.name() + HEX)) {
        hex.add(position);
      }
    }
    if (plain.size() + hex.size() > 1) {
      throw error("more than one member gives " + Escapes.quote(column.name()));
    }
    if (plain.isEmpty()) {
      return hex.isEmpty() ? null : new Member(hex.get(0), true);
    }
    return new Member(plain.get(0), false);
  }

  private byte[] keyBytes(Member member) {
    String content = contents.get(member.position);
    if (content == null) {
      throw error("the key is null");
    }
    return member.hex ? unhex(member, content) : entries.key(text.lastLine(), unicode(content));
  }

  private byte[] valueBytes(@Nullable Member member) {
    String content = member == null ? null : contents.get(member.position);
    if (member == null || content == null) {
      return new byte[0];
    }
    return member.hex ? unhex(member, content) : unicode(content).getBytes(UTF_8);
  }

  private byte[] unhex(Member member, String digits) {
    try {
      return HexFormat.of().parseHex(digits);
    } catch (IllegalArgumentException e) {
      throw error(Escapes.quote(names.get(member.position)) + " must be pairs of hex digits");
    }
  }

  /** JSON can spell half a surrogate pair, which encoding would turn into a question mark. */
  private String unicode(String content) {
    for (int i = 0; i < content.length(); ) {
      int c = content.codePointAt(i);
      if (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE) {
        throw error("a string has an unpaired surrogate; give bytes as key_hex or value_hex");
      }
      i += Character.charCount(c);
    }
    return content;
  }

  private BadInputException missing(Column column, String option) {
    return error(
        "the object has no member " + Escapes.quote(column.name()) + "; " + option + " names one");
  }

  private BadInputException error(String problem) {
    return text.error(text.lastLine(), problem);
  }
}
