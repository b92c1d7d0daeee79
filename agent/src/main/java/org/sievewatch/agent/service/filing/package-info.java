/** The use cases that change mail: run, apply and undo, each also as a dry run. */
@NullMarked
package org.sievewatch.agent.service.filing;

import org.jspecify.annotations.NullMarked;
