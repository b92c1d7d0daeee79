/** An account that a Java program describes, for the public API and the JUnit extension. */
@NullMarked
package org.sievewatch.agent.service.embedded;

import org.jspecify.annotations.NullMarked;
