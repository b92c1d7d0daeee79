/** A mail server with sample mail, for trying sievewatch without an account. */
@NullMarked
package org.sievewatch.app.demo;

import org.jspecify.annotations.NullMarked;
