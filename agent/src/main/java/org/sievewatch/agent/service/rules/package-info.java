/**
 * A script as a list of named rules, and a rule as a form. An edit leaves all other bytes alone.
 */
@NullMarked
package org.sievewatch.agent.service.rules;

import org.jspecify.annotations.NullMarked;
