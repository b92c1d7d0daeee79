/** Checks scripts, and tests them on saved mail. */
@NullMarked
package org.sievewatch.agent.service.scripts;

import org.jspecify.annotations.NullMarked;
