/** Submits mail over SMTP. */
@NullMarked
package org.sievewatch.agent.adapter.smtp;

import org.jspecify.annotations.NullMarked;
