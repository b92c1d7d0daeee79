/** Where one message went, and why. */
@NullMarked
package org.sievewatch.agent.service.explain;

import org.jspecify.annotations.NullMarked;
