package org.sievewatch.agent.daemon.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.testing.Postgres;

class ClusterNodeTest {
  private static final List<String> USERS = List.of("a", "b", "c", "d", "e", "f", "g");

  private final List<Member> members = new ArrayList<>();
  private String url;

  private final class Member {
    final SharedState state = (SharedState) States.open(url);
    final Set<String> watched = ConcurrentHashMap.newKeySet();
    final ClusterNode node;

    Member() {
      Map<Journal, String> users =
          USERS.stream()
              .collect(
                  Collectors.toMap(user -> state.journal("imap.example.org", user), user -> user));
      node =
          new ClusterNode(
              state,
              (journal, hold) -> {
                watched.add(users.get(journal));
                return () -> {
                  watched.remove(users.get(journal));
                  hold.close();
                };
              });
      users.keySet().forEach(node::add);
      members.add(this);
    }
  }

  @BeforeEach
  void createDatabase() throws Exception {
    url = Postgres.shared().newDatabase();
  }

  @AfterEach
  void leave() {
    members.forEach(member -> member.state.close());
  }

  private void settlesAt(Integer... shares) {
    Awaitility.await()
        .pollInterval(Duration.ofMillis(10))
        .ignoreException(Failure.class)
        .untilAsserted(
            () -> {
              members.forEach(member -> member.node.balance());
              assertThat(members.stream().map(member -> member.watched.size()))
                  .containsExactlyInAnyOrder(shares);
              assertThat(members.stream().flatMap(member -> member.watched.stream()))
                  .containsExactlyInAnyOrderElementsOf(USERS);
            });
  }

  @Test
  void nodesThatJoinGetAShareAndOneThatLeavesIsTakenOver() {
    new Member();
    settlesAt(7);
    new Member();
    new Member();
    settlesAt(3, 2, 2);
    members.remove(0).state.close();
    settlesAt(4, 3);
  }

  @Test
  void aNodeThatLosesTheDatabaseDropsItsAccountsAndComesBack() throws Exception {
    Member only = new Member();
    settlesAt(7);
    Postgres.endSessions(url);

    assertThatThrownBy(only.node::balance).isInstanceOf(Failure.class);
    assertThat(only.watched).isEmpty();
    settlesAt(7);
  }
}
