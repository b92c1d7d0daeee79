/** The run from which the launcher learns which classes to archive. */
@NullMarked
package org.sievewatch.agent.cli.rehearsal;

import org.jspecify.annotations.NullMarked;
