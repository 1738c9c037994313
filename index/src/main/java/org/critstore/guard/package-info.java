/**
 * The lifetimes of snapshots and transactions, and the checks around each call in them. Not an API.
 */
@NullMarked
package org.critstore.guard;

import org.jspecify.annotations.NullMarked;
