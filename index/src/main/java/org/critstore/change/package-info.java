/** What differs between two states of a store. */
@NullMarked
package org.critstore.change;

import org.jspecify.annotations.NullMarked;
