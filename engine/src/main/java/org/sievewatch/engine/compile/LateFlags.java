package org.sievewatch.engine.compile;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Faults;
import org.sievewatch.engine.syntax.Node;

/**
 * Warns of a flag that is set after the message has been stored. A copy gets the flags that are set
 * when its {@code fileinto} or {@code keep} runs (RFC 5232 §5), so a later flag reaches none.
 */
final class LateFlags {
  private static final Set<String> STORES = Set.of("fileinto", "keep", "snooze");
  private static final Set<String> OTHER_READERS = Set.of("hasflag", "include");

  private final Faults faults;
  private boolean anyFlagAdded;

  private LateFlags(Faults faults) {
    this.faults = faults;
  }

  static void check(Collection<Node> script, Faults faults) {
    new LateFlags(faults).walk(List.copyOf(script), null, false);
  }

  /**
   * @param stored a store that has surely run before this block
   * @param readLater whether the flags are still needed after it
   */
  private void walk(List<Node> block, @Nullable Node stored, boolean readLater) {
    // A later rule may well store the message again, but the flag was hardly meant for that one.
    boolean[] surelyRead = new boolean[block.size() + 1];
    boolean[] perhapsRead = new boolean[block.size() + 1];
    surelyRead[block.size()] = readLater;
    perhapsRead[block.size()] = readLater;
    for (int i = block.size() - 1; i >= 0; i--) {
      Node node = block.get(i);
      boolean goesOn = !node.name().equals("stop");
      surelyRead[i] = goesOn && (surelyRead[i + 1] || (node.block() == null && reads(node)));
      perhapsRead[i] = goesOn && (perhapsRead[i + 1] || reads(node));
    }
    Node store = stored;
    boolean everyBranchStores = false;
    for (int i = 0; i < block.size(); i++) {
      Node node = block.get(i);
      List<Node> inner = node.block();
      if (inner != null) {
        boolean loops = node.name().equals("foreverypart") && reads(node);
        walk(inner, store, loops || (store == null ? surelyRead : perhapsRead)[i + 1]);
        everyBranchStores =
            (everyBranchStores || node.name().equals("if"))
                && inner.stream().anyMatch(LateFlags::isFinalStore);
        if (everyBranchStores && node.name().equals("else")) {
          store = inner.stream().filter(LateFlags::isFinalStore).findFirst().orElseThrow();
        }
      } else if (isFinalStore(node)) {
        store = node;
      } else if (changesFlags(node) && store != null && !perhapsRead[i + 1]) {
        faults.warning(
            node.at(),
            "this changes no stored copy: the "
                + store.name()
                + " in line "
                + store.at().line()
                + " has taken its flags already",
            "move it above the " + store.name());
      }
    }
  }

  /** Taking back what the script added is a way to keep it from later rules, and no mistake. */
  private boolean changesFlags(Node node) {
    if (node.arguments().size() != 1) {
      return false;
    }
    if (node.name().equals("removeflag")) {
      return !anyFlagAdded;
    }
    boolean adds =
        (node.name().equals("addflag") || node.name().equals("setflag"))
            && !(node.arguments().get(0) instanceof Argument.Quoted flags
                && flags.octets().isBlank());
    anyFlagAdded |= adds;
    return adds;
  }

  /** After {@code :copy}, the implicit keep still takes the flags. */
  private static boolean isFinalStore(Node node) {
    return STORES.contains(node.name())
        && node.arguments().stream()
            .noneMatch(
                argument -> argument instanceof Argument.Tagged tag && tag.name().equals(":copy"));
  }

  private static boolean reads(Node node) {
    List<Node> block = node.block();
    return STORES.contains(node.name())
        || OTHER_READERS.contains(node.name())
        || node.tests().stream().anyMatch(LateFlags::reads)
        || (block != null && block.stream().anyMatch(LateFlags::reads));
  }
}
