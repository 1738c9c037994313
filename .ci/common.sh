# Shared by the scripts in this directory.

maven() {
  mvn --batch-mode --no-transfer-progress "$@"
}

step() {
  echo "== $* (at $SECONDS s)"
}

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# same WHAT EXPECTED ACTUAL
same() {
  diff -u --label expected --label actual <(echo "$2") <(echo "$3") >&2 || fail "$1"
}

# prints EXPECTED COMMAND...: the command succeeds, prints that, and is silent on standard error.
prints() {
  local expected=$1 out status=0
  shift
  # The JVM announces each of these variables on standard error.
  out=$(env -u JAVA_TOOL_OPTIONS -u JDK_JAVA_OPTIONS -u _JAVA_OPTIONS "$@" 2>"$scratch/stderr") ||
    status=$?
  [ ! -s "$scratch/stderr" ] || fail "$* wrote to standard error: $(cat "$scratch/stderr")"
  same "exit status of $*" 0 $status
  same "output of $*" "$expected" "$out"
}

# Sets scratch to a new directory, which is removed on exit.
make_scratch() {
  scratch=$(mktemp -d)
  trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
}

is_jdk25() {
  [ -x "$1/bin/javac" ] && grep -qs '^JAVA_VERSION="25[."]' "$1/release"
}

# Prints the home of a JDK 25, or nothing if none is installed. JDK25_HOME picks one.
find_jdk25() {
  if [ -n "${JDK25_HOME-}" ]; then
    is_jdk25 "$JDK25_HOME" || fail "JDK25_HOME is $JDK25_HOME, which is no JDK 25"
  fi
  local home
  for home in "${JDK25_HOME-}" /usr/lib/jvm/* /Library/Java/JavaVirtualMachines/*/Contents/Home \
    ~/.sdkman/candidates/java/*; do
    if is_jdk25 "$home"; then
      echo "$home"
      return
    fi
  done
}
