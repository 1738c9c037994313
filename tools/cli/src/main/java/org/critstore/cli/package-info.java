/**
 * The {@code critstore} command: arguments in, exit status out. No class here or in a subpackage is
 * an API: one is public only for the command's other packages.
 */
@NullMarked
package org.critstore.cli;

import org.jspecify.annotations.NullMarked;
