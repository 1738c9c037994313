/** The write-ahead log of CritStore. It offers nothing to users. */
// The module that it exports to is compiled after it, and Agrona has no descriptor.
@SuppressWarnings({"module", "requires-automatic"})
module org.critstore.wal {
  requires static org.jspecify;
  requires org.agrona;
  requires org.critstore.storage;

  exports org.critstore.wal to
      org.critstore;
}
