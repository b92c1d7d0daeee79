/** The commands that change mail. */
@NullMarked
package org.sievewatch.agent.cli.filter;

import org.jspecify.annotations.NullMarked;
