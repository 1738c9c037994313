/** The way from a commit to the data file: the log, the file's owner and its jobs, and recovery. */
@NullMarked
package org.critstore.engine.owner;

import org.jspecify.annotations.NullMarked;
