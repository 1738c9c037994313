/**
 * An embedded, on-disk, ordered index. A {@link org.critstore.Store} is a file of named indexes,
 * and an index maps byte keys to byte values in unsigned byte order.
 *
 * <pre>{@code
 * try (Store store = Store.open(Path.of("words.db"))) {
 *   try (Transaction tx = store.beginWrite()) {
 *     tx.index("words").put(key, value);
 *     tx.commit();
 *   }
 *   try (Snapshot snapshot = store.snapshot();
 *       Cursor cursor = snapshot.index("words").cursor(KeyRange.prefix(prefix))) {
 *     while (cursor.next()) {
 *       use(cursor.key(), cursor.value());
 *     }
 *   }
 * }
 * }</pre>
 *
 * <h2>Where to look</h2>
 *
 * <ul>
 *   <li>Reading: {@link org.critstore.Snapshot}, {@link org.critstore.Index}, {@link
 *       org.critstore.Cursor} and {@link org.critstore.KeyRange}.
 *   <li>Writing: {@link org.critstore.Transaction}, {@link org.critstore.MutableIndex}, {@link
 *       org.critstore.Savepoint} and {@link org.critstore.BulkLoader}.
 *   <li>Maps and sets of your own types: {@link org.critstore.Store#map(String, Codec, Codec)} and
 *       {@link org.critstore.Codec}.
 *   <li>Searches: {@link org.critstore.Spelling} for near words, and {@link org.critstore.Cidr} for
 *       IP routes.
 *   <li>Operation: {@link org.critstore.Options}, {@link org.critstore.StoreStats}, {@link
 *       org.critstore.Upkeep}, {@link org.critstore.Salvage} and {@link org.critstore.PageInfo}.
 * </ul>
 *
 * <h2>What holds throughout</h2>
 *
 * <ul>
 *   <li><b>Threads.</b> A store and a snapshot are for any number of threads. A transaction and a
 *       cursor are for one at a time, and may move between threads. No method reacts to an
 *       interrupt or clears it.
 *   <li><b>Lifetimes.</b> What a snapshot or a transaction gives, such as an index or a cursor,
 *       works until that ends, and closing the store ends all. After that it throws {@link
 *       java.lang.IllegalStateException}. Keys, values and entries are copies, and stay valid.
 *   <li><b>Arguments.</b> No array is kept. Null is taken or returned only where it is marked
 *       {@code Nullable}. A returned list may be unmodifiable.
 *   <li><b>Errors.</b> All are unchecked. A missing key is not an error. Any call that reads or
 *       writes may throw a {@link org.critstore.StoreException}. An exception from a function,
 *       listener or codec of yours reaches the caller as it is.
 *   <li><b>Logging.</b> The {@link java.lang.System.Logger} named {@code org.critstore} gets a
 *       warning or an error for each fault that no caller may hear of, and for refused writes. A
 *       healthy store logs only at the level {@code DEBUG}.
 *   <li><b>Later releases</b> may add methods, enum constants and subclasses of {@code
 *       StoreException}. {@code Codec} is the one type to implement, and gains only default
 *       methods. Exception messages and the text of {@code toString} are for people and may change,
 *       except for {@code Cidr}'s.
 * </ul>
 */
@NullMarked
package org.critstore;

import org.jspecify.annotations.NullMarked;
