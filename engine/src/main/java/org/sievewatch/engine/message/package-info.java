/** A read-only view of a message, which never throws on broken mail. */
@NullMarked
package org.sievewatch.engine.message;

import org.jspecify.annotations.NullMarked;
