/**
 * The reader of the log of release 1.0.0, which needs the trees that use its parent. Not an API.
 */
@NullMarked
package org.critstore.legacy.ranks;

import org.jspecify.annotations.NullMarked;
