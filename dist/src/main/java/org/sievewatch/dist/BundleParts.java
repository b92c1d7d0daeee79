package org.sievewatch.dist;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.Stream;
import org.sievewatch.app.cli.Commands;
import picocli.AutoComplete;
import picocli.CommandLine.Model.CommandSpec;

/** Fills a folder with what the archive with Java holds beyond the plain one. */
public final class BundleParts {
  /**
   * zsh loads this file at the first Tab, as the body of a function. The script registers itself
   * for later ones, and the last line answers the first. The script's alias for compopt would come
   * too late, since a function is parsed as a whole.
   */
  private static final String ZSH =
      """
      #compdef sievewatch
      (( $+functions[compopt] )) || function compopt { : }
      %s
      _bash_complete -o default -F _complete_sievewatch
      """;

  private BundleParts() {}

  /** Takes the folder to fill, the list of the libraries' licences, and the version. */
  public static void main(String[] args) throws IOException, InterruptedException {
    Path bundle = Path.of(args[0]);
    delete(bundle);

    RuntimeImage runtime = RuntimeImage.link(bundle.resolve("runtime"));
    write(
        bundle.resolve("THIRD-PARTY.txt"),
        Files.readString(Path.of(args[1])) + "\n" + runtime.licenceNotice());

    CommandSpec root = Commands.model();
    for (Map.Entry<String, String> page : new ManPages(root, args[2]).byName().entrySet()) {
      write(bundle.resolve("share/man/man1/" + page.getKey() + ".1"), page.getValue());
    }
    String completion = AutoComplete.bash(root.name(), root.commandLine());
    write(bundle.resolve("share/bash-completion/completions/sievewatch"), completion);
    write(bundle.resolve("share/zsh/vendor-completions/_sievewatch"), ZSH.formatted(completion));
  }

  private static void write(Path file, String text) throws IOException {
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  private static void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> all = Files.walk(folder)) {
        for (Path file : all.sorted(Comparator.reverseOrder()).toList()) {
          // Java makes its class-data archive read-only, and Windows deletes no such file.
          file.toFile().setWritable(true);
          Files.delete(file);
        }
      }
    }
  }
}
