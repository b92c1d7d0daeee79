/** Notifications (RFC 5435), by mail (RFC 5436). */
@NullMarked
package org.sievewatch.engine.ext.notify;

import org.jspecify.annotations.NullMarked;
