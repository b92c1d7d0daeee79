# shellcheck shell=sh disable=SC2034,SC2154
# The part of bin/sievewatch that only a checkout needs. It sets lib, cache and built.
#
# Each build is copied to a folder of its own, which never changes: the JVM opens jars late, and a
# daemon must not find them rewritten. The file "current" names the newest, and has the time at
# which that build began.
builds=$home/target/launcher

# A deleted or renamed file shows as a newer folder.
is_fresh() {
  [ -f "$builds/current" ] && read -r build <"$builds/current" && [ -d "$builds/$build/lib" ] &&
    [ -z "$(cd "$home" && find pom.xml engine/pom.xml config/pom.xml agent/pom.xml app/pom.xml \
      engine/src/main config/src/main agent/src/main app/src/main \
      -newer "$builds/current" 2>/dev/null)" ]
}

# macOS has no flock. A symbolic link is made in one step, and can name its owner.
take_lock() {
  told=
  # Not $$: that is the launcher, which may be killed while this subshell builds on.
  builder=$(exec sh -c 'echo $PPID')
  until ln -s "$builder" "$builds/lock" 2>/dev/null; do
    owner=$(readlink "$builds/lock") || {
      [ -w "$builds" ] || fail "cannot build, because $builds is not writable."
      sleep 1
      continue
    }
    # Of all who find the owner dead, only one may take its lock away.
    if { [ "$owner" = "$builder" ] || ! kill -0 "$owner" 2>/dev/null; } &&
      mkdir "$builds/dead-$owner" 2>/dev/null; then
      rm -f "$builds/lock"
      continue
    fi
    [ -n "$told" ] ||
      echo "sievewatch: waiting for process $owner to build. If it does not, remove $builds/lock." >&2
    told=yes
    sleep 1
  done
}

# Keeps what a process runs from, and the last two builds, which one may be about to start.
drop_old_builds() {
  running=$(ps -A -ww -o args= 2>/dev/null) || return 0
  cd "$builds" || return 0
  rm -rf dead-*
  # shellcheck disable=SC2012
  for old in $(ls -d build-* | sort -r | sed 1,2d); do
    case $running in *"/$old/lib/"*) ;; *) rm -rf "$old" ;; esac
  done
}

rebuild() (
  cd "$home" && mkdir -p "$builds" || fail "cannot build, because $home is not writable."
  take_lock
  trap 'rm -f "$builds/lock"' EXIT
  trap 'exit 2' HUP INT TERM
  is_fresh && exit 0
  command -v mvn >/dev/null || fail "building a checkout needs Maven, and mvn is not on the PATH."
  echo "sievewatch: building, as the checkout is new or has changed..."
  build=build-$(date -u +%Y%m%d%H%M%S)-$builder
  mkdir "$builds/$build" && echo "$build" >"$builds/$build/next"
  # Maven itself would keep a deleted resource, and a library that is no longer wanted.
  rm -rf app/target/lib engine/target/*.jar config/target/*.jar agent/target/*.jar app/target/*.jar
  find engine/target/classes config/target/classes agent/target/classes app/target/classes \
    -type f ! -name '*.class' -exec rm -f {} + 2>/dev/null
  MAVEN_OPTS="-XX:TieredStopAtLevel=1 -Djansi.noreset=true ${MAVEN_OPTS-}" \
    mvn -q -B -pl app -am -Dmaven.test.skip package || {
    rm -rf "${builds:?}/$build"
    fail "the build failed; see above."
  }
  mkdir -p "$builds/$build/lib" &&
    cp app/target/*.jar app/target/lib/*.jar "$builds/$build/lib" &&
    mv "$builds/$build/next" "$builds/current" || fail "cannot write to $builds."
  drop_old_builds
) </dev/null >&2

if ! is_fresh; then
  rebuild || exit 2
  read -r build <"$builds/current"
  built=yes
fi
lib=$builds/$build/lib
cache=$builds/$build
