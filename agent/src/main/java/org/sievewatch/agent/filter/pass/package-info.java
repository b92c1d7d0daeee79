/** The loops that go through mail a batch at a time. */
@NullMarked
package org.sievewatch.agent.filter.pass;

import org.jspecify.annotations.NullMarked;
