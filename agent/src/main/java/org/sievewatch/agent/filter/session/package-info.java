/**
 * The filter's IMAP connection: reconnecting, the open folder, and reading and finding messages.
 */
@NullMarked
package org.sievewatch.agent.filter.session;

import org.jspecify.annotations.NullMarked;
