/** OAuth2: signing in, and keeping an access token fresh. */
@NullMarked
package org.sievewatch.agent.adapter.auth.oauth;

import org.jspecify.annotations.NullMarked;
