package org.sievewatch.agent.ports;

/** The journals of all accounts, for reading and writing. */
public interface State extends StateReader {
  @Override
  Journal journal(String host, String user);
}
