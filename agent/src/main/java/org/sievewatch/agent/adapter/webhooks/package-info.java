/** Posts to ntfy, Slack, Discord, and any service that takes JSON. */
@NullMarked
package org.sievewatch.agent.adapter.webhooks;

import org.jspecify.annotations.NullMarked;
