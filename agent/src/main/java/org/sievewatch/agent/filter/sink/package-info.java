/**
 * Where a plan goes: into the journal and on to the executor, or in a dry run only to the listener.
 */
@NullMarked
package org.sievewatch.agent.filter.sink;

import org.jspecify.annotations.NullMarked;
