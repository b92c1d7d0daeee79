/**
 * Turns the records that the services return into JSON, for the command line and for other front
 * ends.
 */
@NullMarked
package org.sievewatch.agent.service.json;

import org.jspecify.annotations.NullMarked;
