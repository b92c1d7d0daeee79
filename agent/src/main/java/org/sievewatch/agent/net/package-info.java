/** Sockets that we own, and the trust that TLS needs. */
@NullMarked
package org.sievewatch.agent.net;

import org.jspecify.annotations.NullMarked;
