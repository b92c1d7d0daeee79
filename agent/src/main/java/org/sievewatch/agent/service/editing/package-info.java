/** Reads and changes an account's script files, for the console and for ManageSieve. */
@NullMarked
package org.sievewatch.agent.service.editing;

import org.jspecify.annotations.NullMarked;
