/** A ManageSieve server (RFC 5804) in front of the agent's script store. */
@NullMarked
package org.sievewatch.app.managesieve;

import org.jspecify.annotations.NullMarked;
