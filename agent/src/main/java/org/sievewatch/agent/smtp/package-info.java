/** Submits mail over SMTP. */
@NullMarked
package org.sievewatch.agent.smtp;

import org.jspecify.annotations.NullMarked;
