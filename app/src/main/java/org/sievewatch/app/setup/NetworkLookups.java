package org.sievewatch.app.setup;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.ArrayList;
import java.util.Hashtable;
import java.util.List;
import java.util.Optional;
import javax.naming.Context;
import javax.naming.NamingException;
import javax.naming.directory.Attribute;
import javax.naming.directory.DirContext;
import javax.naming.directory.InitialDirContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks things up over HTTPS and in DNS. */
public final class NetworkLookups implements Lookups {
  private static final Logger LOG = LoggerFactory.getLogger(NetworkLookups.class);
  private static final int PATIENCE_MILLIS = 5000;
  private static final int LARGEST_PAGE = 256 << 10;

  private final String nameServer;

  /** Asks the system's name servers. */
  public NetworkLookups() {
    this("dns:");
  }

  NetworkLookups(String nameServer) {
    this.nameServer = nameServer;
  }

  // HttpURLConnection follows no redirect from HTTPS to HTTP.
  @Override
  public Optional<byte[]> page(URI url) {
    try {
      HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
      connection.setConnectTimeout(PATIENCE_MILLIS);
      connection.setReadTimeout(PATIENCE_MILLIS);
      try (InputStream in = connection.getInputStream()) {
        return Optional.of(in.readNBytes(LARGEST_PAGE));
      } finally {
        connection.disconnect();
      }
    } catch (IOException | IllegalArgumentException none) {
      LOG.debug("nothing at {}: {}", url, none.toString());
      return Optional.empty();
    }
  }

  @Override
  public List<Host> mx(String domain) {
    return records(domain, "MX");
  }

  @Override
  public List<Host> srv(String name) {
    return records(name, "SRV");
  }

  // JNDI is the JDK's only way to MX and SRV records; it gives them as text, never as objects.
  @SuppressWarnings({"JdkObsolete", "BanJNDI"})
  private List<Host> records(String name, String type) {
    Hashtable<String, String> settings = new Hashtable<>();
    settings.put(Context.INITIAL_CONTEXT_FACTORY, "com.sun.jndi.dns.DnsContextFactory");
    settings.put(Context.PROVIDER_URL, nameServer);
    settings.put("com.sun.jndi.dns.timeout.retries", "2");
    List<Host> hosts = new ArrayList<>();
    try {
      DirContext dns = new InitialDirContext(settings);
      try {
        Attribute records = dns.getAttributes(name + ".", new String[] {type}).get(type);
        for (int i = 0; records != null && i < records.size(); i++) {
          hosts.add(host(String.valueOf(records.get(i)).split(" ", -1)));
        }
      } finally {
        dns.close();
      }
    } catch (NamingException | NumberFormatException none) {
      LOG.debug("no {} record for {}: {}", type, name, none.toString());
    }
    return hosts;
  }

  /** From "priority name" or "priority weight port name". */
  private static Host host(String[] words) {
    return new Host(
        Integer.parseInt(words[0]),
        words[words.length - 1].replaceFirst("\\.$", ""),
        words.length == 4 ? Integer.parseInt(words[2]) : 0);
  }
}
