package org.sievewatch.agent.adapter.net;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import javax.net.ssl.SSLSocketFactory;

/** Secures one link, and opens no connection of its own. */
final class TlsUpgrader extends SSLSocketFactory {
  private final TcpConnection link;

  TlsUpgrader(TcpConnection link) {
    this.link = link;
  }

  @Override
  public Socket createSocket(Socket plain, String host, int port, boolean autoClose) {
    return link.secure();
  }

  @Override
  public Socket createSocket(String host, int port) throws IOException {
    throw layeredOnly();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress from, int fromPort)
      throws IOException {
    throw layeredOnly();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) throws IOException {
    throw layeredOnly();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress from, int fromPort)
      throws IOException {
    throw layeredOnly();
  }

  @Override
  public String[] getDefaultCipherSuites() {
    return new String[0];
  }

  @Override
  public String[] getSupportedCipherSuites() {
    return new String[0];
  }

  private static IOException layeredOnly() {
    return new IOException("only an open link can be secured");
  }
}
