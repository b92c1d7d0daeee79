/** Shares the accounts among the nodes that use one PostgreSQL. */
@NullMarked
package org.sievewatch.agent.daemon.cluster;

import org.jspecify.annotations.NullMarked;
