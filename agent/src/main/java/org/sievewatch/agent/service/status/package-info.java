/** How each account's filtering stands. */
@NullMarked
package org.sievewatch.agent.service.status;

import org.jspecify.annotations.NullMarked;
