package org.sievewatch.agent.adapter.net;

import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.security.GeneralSecurityException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManager;

/**
 * The handshake. It stands apart from {@link TcpConnection} so that a plain connection loads none
 * of it.
 */
final class Tls {
  private Tls() {}

  static Socket start(Socket plain, Endpoint endpoint) {
    CertificateCheck trust = new CertificateCheck(endpoint);
    try {
      // A context for each connection: a resumed session would skip the check of the certificate.
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, new TrustManager[] {trust}, null);
      SSLSocket socket =
          (SSLSocket)
              context
                  .getSocketFactory()
                  .createSocket(plain, endpoint.host(), endpoint.port(), true);
      SSLParameters parameters = socket.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      socket.setSSLParameters(parameters);
      socket.startHandshake();
      return socket;
    } catch (IOException | GeneralSecurityException | IllegalArgumentException failed) {
      String fault = trust.fault();
      if (fault != null) {
        throw TcpConnection.unreachable("the certificate of " + endpoint + " " + fault, failed);
      }
      throw TcpConnection.unreachable(
          "cannot start TLS with "
              + endpoint
              + ": "
              + (failed instanceof SocketTimeoutException ? "no answer" : failed.getMessage())
              + ". Check `port` and `security`: ports 993 and 465 take \"tls\", 143 and 587 take"
              + " \"starttls\".",
          failed);
    }
  }
}
