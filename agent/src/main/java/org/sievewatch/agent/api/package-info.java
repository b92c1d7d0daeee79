/** sievewatch inside a Java program or a test. This is the agent's only public package. */
@NullMarked
package org.sievewatch.agent.api;

import org.jspecify.annotations.NullMarked;
