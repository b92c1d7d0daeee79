/** The extensions that send mail, or ask about its delivery. */
@NullMarked
package org.sievewatch.engine.ext.delivery;

import org.jspecify.annotations.NullMarked;
