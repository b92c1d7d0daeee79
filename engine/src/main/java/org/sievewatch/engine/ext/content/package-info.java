/** The extensions that read or edit a message's content. */
@NullMarked
package org.sievewatch.engine.ext.content;

import org.jspecify.annotations.NullMarked;
