package org.sievewatch.agent.ports;

/** Where a message is. {@code mailbox} is the server's own name for the folder, decoded. */
public record Spot(String mailbox, long uidValidity, long uid) {}
