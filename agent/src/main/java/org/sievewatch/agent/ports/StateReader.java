package org.sievewatch.agent.ports;

/** The journals of all accounts, for reading. */
public interface StateReader extends AutoCloseable {
  /** An account is its host and its user, whatever the configuration calls it. */
  JournalReader journal(String host, String user);

  /** Where it is kept, without any secret. */
  String place();

  @Override
  void close();
}
