/** What a script that is being edited would do to real mail, which is fetched once and kept. */
@NullMarked
package org.sievewatch.agent.service.drafts;

import org.jspecify.annotations.NullMarked;
