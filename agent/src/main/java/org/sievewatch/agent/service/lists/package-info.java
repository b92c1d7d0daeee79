/** Shows and changes an account's lists. */
@NullMarked
package org.sievewatch.agent.service.lists;

import org.jspecify.annotations.NullMarked;
