/** A Sieve engine. Its API is {@link org.sievewatch.engine.api}. */
@SuppressWarnings("module") // The other modules are built later, and have no descriptor.
module org.sievewatch.engine {
  requires transitive jakarta.mail;
  requires transitive org.jspecify;
  requires apache.mime4j.core;
  requires com.github.benmanes.caffeine;
  requires org.jsoup;

  exports org.sievewatch.engine.api;
  exports org.sievewatch.engine.action to
      org.sievewatch.agent,
      org.sievewatch.app,
      org.sievewatch.junit;
  exports org.sievewatch.engine.compile to
      org.sievewatch.agent,
      org.sievewatch.app;
  exports org.sievewatch.engine.ext to
      org.sievewatch.agent,
      org.sievewatch.app;
  exports org.sievewatch.engine.match to
      org.sievewatch.agent,
      org.sievewatch.app;
  exports org.sievewatch.engine.message to
      org.sievewatch.agent,
      org.sievewatch.app,
      org.sievewatch.junit;
  exports org.sievewatch.engine.syntax to
      org.sievewatch.agent,
      org.sievewatch.app;
  exports org.sievewatch.engine.runtime to
      org.sievewatch.agent,
      org.sievewatch.app;
}
