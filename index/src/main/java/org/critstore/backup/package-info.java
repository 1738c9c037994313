/** Incremental backups: their directory, its list and its pieces. */
@NullMarked
package org.critstore.backup;

import org.jspecify.annotations.NullMarked;
