/** What the agent needs from the world outside: a mail store, a way to send, and a journal. */
@NullMarked
package org.sievewatch.agent.ports;

import org.jspecify.annotations.NullMarked;
