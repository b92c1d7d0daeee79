package org.sievewatch.agent.daemon.alert;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** As the names of empty files, which even a full disk often has room for. */
record SentAlertsInFolder(Path folder) implements SentAlerts {
  private static final Logger LOG = LoggerFactory.getLogger(SentAlertsInFolder.class);

  @Override
  public boolean has(String cause) {
    return Files.exists(file(cause));
  }

  @Override
  public void add(String cause) {
    try {
      PrivateFiles.createFolderOf(file(cause));
      PrivateFiles.createIfMissing(file(cause));
    } catch (IOException failure) {
      LOG.debug("could not remember an alert: {}", failure.toString());
    }
  }

  @Override
  public void keepOnly(Set<String> causes) {
    if (!Files.isDirectory(folder)) {
      return;
    }
    List<Path> standing = causes.stream().map(this::file).toList();
    try (var files = Files.newDirectoryStream(folder, file -> !standing.contains(file))) {
      for (Path ended : files) {
        Files.deleteIfExists(ended);
      }
    } catch (IOException failure) {
      LOG.debug("could not forget an alert: {}", failure.toString());
    }
  }

  private Path file(String cause) {
    return folder.resolve(SentAlerts.digest(cause));
  }
}
