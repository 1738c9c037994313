module example {
  requires org.critstore;
}
