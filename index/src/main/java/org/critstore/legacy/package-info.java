/** Readers of what only format 1 writes. Not an API. */
@NullMarked
package org.critstore.legacy;

import org.jspecify.annotations.NullMarked;
