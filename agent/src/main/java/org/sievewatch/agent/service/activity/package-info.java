/** What an account has done lately, what it will do, and whether a daemon is at work. */
@NullMarked
package org.sievewatch.agent.service.activity;

import org.jspecify.annotations.NullMarked;
