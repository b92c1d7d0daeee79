package org.sievewatch.app.managesieve;

/** A request that is answered without being carried out. */
final class RefusedRequest extends Exception {
  private final transient SieveResponse response;

  RefusedRequest(SieveResponse response) {
    super(response.text(), null, false, false);
    this.response = response;
  }

  RefusedRequest(String text) {
    this(SieveResponse.no(text));
  }

  SieveResponse response() {
    return response;
  }
}
