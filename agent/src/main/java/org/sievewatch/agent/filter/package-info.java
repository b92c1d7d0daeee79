/** One account's filter, which either changes mail or only says what it would change. */
@NullMarked
package org.sievewatch.agent.filter;

import org.jspecify.annotations.NullMarked;
