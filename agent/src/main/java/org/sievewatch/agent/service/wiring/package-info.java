/** Opens the state, and builds each account's filter from the settings. */
@NullMarked
package org.sievewatch.agent.service.wiring;

import org.jspecify.annotations.NullMarked;
