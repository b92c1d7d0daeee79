/** What the agent needs from outside, as interfaces and their replies: mail, sending, a journal. */
@NullMarked
package org.sievewatch.agent.ports;

import org.jspecify.annotations.NullMarked;
