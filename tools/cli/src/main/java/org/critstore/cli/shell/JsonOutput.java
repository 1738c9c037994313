package org.critstore.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import com.fasterxml.jackson.core.io.SerializedString;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** Results as JSON that is safe on a terminal as it is. */
public final class JsonOutput {
  private JsonOutput() {}

  /** Puts nothing between or after values. Flush it when done. */
  public static JsonGenerator on(Console console) throws IOException {
    return new JsonFactory()
        .createGenerator(new OutputStreamWriter(console.out(), UTF_8))
        .setRootValueSeparator(null)
        .setCharacterEscapes(new Controls());
  }

  /** JSON itself lets DEL and the controls above it pass. */
  private static final class Controls extends CharacterEscapes {
    private static final long serialVersionUID = 1;
    private final int[] ascii = standardAsciiEscapesForJSON();

    Controls() {
      ascii[0x7F] = ESCAPE_STANDARD;
    }

    @Override
    public int[] getEscapeCodesForAscii() {
      return ascii;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int c) {
      return Escapes.isControl(c)
          ? new SerializedString("\\u" + HexFormat.of().withUpperCase().toHexDigits((char) c))
          : null;
    }
  }
}
