package org.sievewatch.agent.service.suggest;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.List;

/** The positions of the messages that have each trait. */
final class TraitIndex {
  private final int[][] positions;
  private final int[] senders;

  TraitIndex(FiledMail mail, List<FiledMail.Sample> samples) {
    int[] counts = new int[mail.traitCount()];
    for (FiledMail.Sample sample : samples) {
      for (int number : sample.traits) {
        counts[number]++;
      }
    }
    positions = new int[counts.length][];
    Arrays.setAll(positions, number -> new int[counts[number]]);
    senders = new int[samples.size()];
    for (int position = samples.size() - 1; position >= 0; position--) {
      senders[position] = -1;
      for (int number : samples.get(position).traits) {
        positions[number][--counts[number]] = position;
        if (mail.trait(number).kind() == Trait.Kind.SENDER) {
          senders[position] = number;
        }
      }
    }
  }

  /** In ascending order. */
  List<Integer> messages(int trait) {
    int[] found = positions[trait];
    return new AbstractList<>() {
      @Override
      public Integer get(int index) {
        return found[index];
      }

      @Override
      public int size() {
        return found.length;
      }
    };
  }

  /** How many different senders wrote these messages. */
  long senders(List<Integer> messages) {
    return messages.stream().mapToInt(message -> senders[message]).distinct().count();
  }
}
