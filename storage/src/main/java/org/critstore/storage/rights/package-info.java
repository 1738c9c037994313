/** Who may use the files that are made from a store. */
@NullMarked
package org.critstore.storage.rights;

import org.jspecify.annotations.NullMarked;
