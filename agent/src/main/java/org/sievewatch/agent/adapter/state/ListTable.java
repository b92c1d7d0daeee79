package org.sievewatch.agent.adapter.state;

import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.ports.ListReader;

/** The addresses that an account's lists have learned. A list's name counts in any case. */
record ListTable(SqlReads reads, long account) implements ListReader {
  private static final int ADDRESSES_AT_ONCE = 500;
  private static final String SELECT = "SELECT facts FROM list_member WHERE account = ? AND ";

  void store(Sql sql, ListChanges changes) throws SQLException {
    sql.batch(
        "DELETE FROM list_member WHERE account = ? AND address = ? AND list = ?",
        changes.removed().stream()
            .map(
                member ->
                    new Object[] {account, RowKeys.name(member.address()), key(member.list())})
            .toList());
    sql.batch(
        "INSERT INTO list_member VALUES (?, ?, ?, ?) ON CONFLICT (account, address, list) DO UPDATE SET facts = excluded.facts",
        changes.added().stream()
            .map(
                member ->
                    new Object[] {
                      account, RowKeys.name(member.address()), key(member.list()), facts(member)
                    })
            .toList());
  }

  @Override
  public List<ListMember> find(Collection<String> addresses) {
    List<byte[]> keys = addresses.stream().distinct().map(RowKeys::name).toList();
    List<ListMember> found = new ArrayList<>();
    for (int from = 0; from < keys.size(); from += ADDRESSES_AT_ONCE) {
      List<byte[]> some = keys.subList(from, Math.min(keys.size(), from + ADDRESSES_AT_ONCE));
      found.addAll(select("address IN (?" + ",?".repeat(some.size() - 1) + ")", some));
    }
    return found;
  }

  @Override
  public List<ListMember> members(String list) {
    return select("list = ? ORDER BY address", List.of(key(list)));
  }

  private List<ListMember> select(String condition, List<byte[]> keys) {
    List<Object> values = new ArrayList<>(List.of(account));
    values.addAll(keys);
    return reads.sinceFormat2(
        List.of(), sql -> sql.list(SELECT + condition, ListTable::read, values.toArray()));
  }

  private static byte[] key(String list) {
    return RowKeys.name(list.toLowerCase(Locale.ROOT));
  }

  private static byte[] facts(ListMember member) {
    return new BinaryOut()
        .text(member.list())
        .text(member.address())
        .time(member.since())
        .text(member.source().name())
        .text(member.folder())
        .end();
  }

  private static ListMember read(ResultSet row) throws SQLException {
    BinaryIn in = new BinaryIn(row.getBytes(1));
    try {
      return new ListMember(
          in.text(), in.text(), in.time(), ListMember.Source.valueOf(in.text()), in.text());
    } catch (RuntimeException malformed) {
      throw new SQLDataException("a member of a list cannot be decoded", malformed);
    }
  }
}
