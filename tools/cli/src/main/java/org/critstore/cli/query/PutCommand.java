package org.critstore.cli.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.critstore.cli.entry.KeyTypeOption;
import org.critstore.cli.shell.AllOrNothing;
import org.critstore.cli.shell.Console;
import org.critstore.cli.shell.ExitStatus;
import org.critstore.cli.shell.IndexOption;
import org.critstore.cli.shell.StoreCommand;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    description = {
      "Set the value of a key.",
      "Creates the store and the index if need be. Once it exits, the entry survives power loss."
    },
    footer = {
      "  critstore put words.db tree 'a tall plant'",
      "  critstore put routes.db --key-type cidr 10.0.0.0/8 eth0"
    })
public final class PutCommand extends StoreCommand {
  @Parameters(index = "1", paramLabel = "KEY", description = "The key to add or replace.")
  private String key = "";

  @Parameters(index = "2", paramLabel = "VALUE", description = "Its value, which may be empty.")
  private String value = "";

  @Mixin private IndexOption index = new IndexOption();
  @Mixin private KeyTypeOption keyType = new KeyTypeOption();

  public PutCommand(Console console) {
    super(console);
  }

  @Override
  protected int run() throws IOException {
    byte[] keyBytes = keyType.get().key(key);
    return AllOrNothing.write(
        path,
        transaction -> {
          transaction.index(index.name()).put(keyBytes, value.getBytes(UTF_8));
          return ExitStatus.DONE;
        });
  }
}
