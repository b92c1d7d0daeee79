/** Private files, saved files, and the address files and vCards that {@code :list} reads. */
@NullMarked
package org.sievewatch.agent.adapter.files;

import org.jspecify.annotations.NullMarked;
