/** Entries, steps, operations and problems, and the wording of each. */
@NullMarked
package org.sievewatch.agent.model;

import org.jspecify.annotations.NullMarked;
