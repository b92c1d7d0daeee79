/** What a script would do to real mail. */
@NullMarked
package org.sievewatch.agent.service.preview;

import org.jspecify.annotations.NullMarked;
