package org.sievewatch.agent.adapter.files;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import org.jspecify.annotations.Nullable;

/** What tells that a file has been changed or replaced, without reading it. */
public record FileStamp(long size, @Nullable FileTime modified, @Nullable Object identity) {
  /** A file that is missing has a size of -1. */
  public static FileStamp of(Path path) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
      return new FileStamp(attributes.size(), attributes.lastModifiedTime(), attributes.fileKey());
    } catch (IOException missing) {
      return new FileStamp(-1, null, null);
    }
  }
}
