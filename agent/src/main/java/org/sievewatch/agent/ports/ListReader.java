package org.sievewatch.agent.ports;

import java.util.Collection;
import java.util.List;
import org.sievewatch.agent.model.ListMember;

/** Reads what an account's lists have learned. Any method may throw a {@link Failure}. */
public interface ListReader {
  /** Where these addresses stand, on any list. They are spelled as by {@link ListMember#key}. */
  List<ListMember> find(Collection<String> addresses);

  /** One list's members, by address. */
  List<ListMember> members(String list);
}
