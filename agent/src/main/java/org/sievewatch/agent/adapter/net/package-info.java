/** Sockets with time-outs, and the certificate checks that TLS needs. */
@NullMarked
package org.sievewatch.agent.adapter.net;

import org.jspecify.annotations.NullMarked;
