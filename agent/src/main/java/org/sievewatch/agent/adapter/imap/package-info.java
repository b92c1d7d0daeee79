/** The mail store over IMAP: logging in, pipelining, and reading what real servers say. */
@NullMarked
package org.sievewatch.agent.adapter.imap;

import org.jspecify.annotations.NullMarked;
