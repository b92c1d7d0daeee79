package org.sievewatch.agent.model;

import java.util.List;

/**
 * What a script chose for some mail, and where that put it.
 *
 * @param folders by the server's names
 */
public record FiledFolders(List<ChosenAction> actions, List<String> folders) {}
