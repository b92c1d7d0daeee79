/**
 * The journal, in SQLite or PostgreSQL. All SQL is here, and both databases share nearly all of it.
 */
@NullMarked
package org.sievewatch.agent.adapter.state;

import org.jspecify.annotations.NullMarked;
