/** The page layer of CritStore. It offers nothing to users. */
// The modules that it exports to are compiled after it, and Agrona has no descriptor.
@SuppressWarnings({"module", "requires-automatic"})
module org.critstore.storage {
  requires static org.jspecify;
  requires org.agrona;

  exports org.critstore.storage to
      org.critstore.wal,
      org.critstore;
  exports org.critstore.storage.file to
      org.critstore.wal,
      org.critstore;
  exports org.critstore.storage.lock to
      org.critstore.wal,
      org.critstore;
  exports org.critstore.storage.page to
      org.critstore.wal,
      org.critstore;
  exports org.critstore.storage.rights to
      org.critstore.wal,
      org.critstore;
  exports org.critstore.storage.version to
      org.critstore.wal,
      org.critstore;
}
