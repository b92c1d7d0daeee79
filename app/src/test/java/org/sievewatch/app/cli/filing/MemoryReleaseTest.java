package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MemoryReleaseTest {
  private final MemoryRelease release = new MemoryRelease();

  @Test
  void aPassIsNotInterruptedAndItsMemoryGoesBackOnce() {
    assertThat(release.isDue(megabytes(30, 60))).as("while the heap fills").isFalse();
    assertThat(release.isDue(megabytes(12, 60))).as("after a young collection").isFalse();
    assertThat(release.isDue(megabytes(12, 60))).as("when it is quiet").isTrue();
    release.released(megabytes(7, 12));
    assertThat(release.isDue(megabytes(7, 12))).as("when it stays quiet").isFalse();
  }

  @Test
  void aHeapThatCannotShrinkIsNotCollectedAgainAndAgain() {
    release.released(megabytes(7, 512));
    assertThat(release.isDue(megabytes(7, 512))).isFalse();
  }

  private static MemoryRelease.Heap megabytes(long used, long taken) {
    return new MemoryRelease.Heap(used << 20, taken << 20);
  }
}
