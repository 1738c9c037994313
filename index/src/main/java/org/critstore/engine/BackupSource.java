package org.critstore.engine;

import java.nio.file.Path;
import java.util.function.Consumer;
import org.critstore.engine.state.State;
import org.critstore.storage.page.Header;

/**
 * A pinned state of a store.
 *
 * @param confirming runs a read of the state, and throws if its pages may have been reused
 *     meanwhile
 */
public record BackupSource(Path path, State state, Header header, Consumer<Runnable> confirming) {}
