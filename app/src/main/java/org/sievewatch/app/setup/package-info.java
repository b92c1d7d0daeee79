/** Setting an account up: finding its server, writing its first files, and trying each step. */
@NullMarked
package org.sievewatch.app.setup;

import org.jspecify.annotations.NullMarked;
