package org.sievewatch.app.setup;

import java.net.URI;
import java.util.List;
import java.util.Optional;

/** What discovery asks of the network. Whatever fails is an empty answer. */
public interface Lookups {
  /** An SRV or MX record; an MX record has no port. Names have no final dot. */
  record Host(int priority, String name, int port) {}

  Optional<byte[]> page(URI url);

  List<Host> mx(String domain);

  List<Host> srv(String name);
}
