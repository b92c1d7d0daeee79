/** What was done to each message. */
@NullMarked
package org.sievewatch.agent.service.history;

import org.jspecify.annotations.NullMarked;
