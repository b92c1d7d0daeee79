package org.sievewatch.engine.action;

import java.util.List;

/**
 * What happens to a snoozed message when its time has come.
 *
 * @param create whether a missing destination is created; if not, the message goes to INBOX
 */
public record Wake(
    Destination destination, boolean create, List<String> addFlags, List<String> removeFlags) {}
