/** Fetches passwords and tokens from where the configuration says they are. */
@NullMarked
package org.sievewatch.agent.adapter.auth;

import org.jspecify.annotations.NullMarked;
