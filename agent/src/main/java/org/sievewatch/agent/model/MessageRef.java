package org.sievewatch.agent.model;

/** Where a message is. {@code mailbox} is the server's own name for the folder, decoded. */
public record MessageRef(String mailbox, long uidValidity, long uid) {}
