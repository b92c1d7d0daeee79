/** Extensions that reach beyond the mailbox, to what the configuration names. */
@NullMarked
package org.sievewatch.engine.ext.outside;

import org.jspecify.annotations.NullMarked;
