#!/bin/sh
# Installs Pollux on Linux or macOS, without root.
#   POLLUX_INSTALL_DIR    where the executable goes (default: ~/.local/bin)
#   POLLUX_DOWNLOAD_URL   a mirror: the address of a folder with the archives and SHA256SUMS
set -eu

# A release's copy of this script has that release's address here.
released_at=

fail() {
  printf 'Pollux was not installed: %s\n' "$1" >&2
  exit 1
}

has() {
  command -v "$1" >/dev/null 2>&1
}

platform() {
  case $(uname -m) in
    x86_64 | amd64) arch=x64 ;;
    aarch64 | arm64) arch=arm64 ;;
    *) fail "there is no build for $(uname -m) processors." ;;
  esac
  case $(uname -s) in
    Linux)
      # A glibc system may have musl installed too, so ask what its own shell uses.
      if ldd /bin/sh 2>&1 | grep -q musl; then echo "linux-$arch-musl"; else echo "linux-$arch"; fi
      ;;
    Darwin)
      # Under Rosetta, uname calls Apple silicon an Intel processor.
      if [ "$(sysctl -n sysctl.proc_translated 2>/dev/null)" = 1 ]; then arch=arm64; fi
      echo "darwin-$arch"
      ;;
    MINGW* | MSYS* | CYGWIN*) fail "on Windows, use Scoop or pollux-windows-x64.zip." ;;
    *) fail "there is no build for $(uname -s)." ;;
  esac
}

download() {
  if has curl; then
    curl -fsSL -o "$work/$1" "$downloads/$1"
  elif has wget; then
    wget -q -O "$work/$1" "$downloads/$1"
  else
    fail "downloading needs curl or wget."
  fi || fail "$downloads/$1 could not be downloaded."
}

verify() {
  if has sha256sum; then
    actual=$(sha256sum <"$work/$1")
  elif has shasum; then
    actual=$(shasum -a 256 <"$work/$1")
  else
    fail "checking the download needs sha256sum or shasum."
  fi
  grep -qxF "${actual%% *}  $1" "$work/SHA256SUMS" || fail "$1 does not match its checksum in SHA256SUMS."
}

# Prints the deepest part of a path that exists already.
existing_part() {
  if [ -e "$1" ]; then printf '%s\n' "$1"; else existing_part "$(dirname "$1")"; fi
}

# Removes the download and, if nothing was installed in them, the folders that this script made.
clean_up() {
  [ -z "$work" ] || rm -rf "$work"
  made=$folder
  while [ "$made" != "$existed" ] && rmdir "$made" 2>/dev/null; do made=$(dirname "$made"); done
}

main() {
  downloads=${POLLUX_DOWNLOAD_URL:-$released_at}
  downloads=${downloads%/}
  [ -n "$downloads" ] || fail "this copy of install.sh belongs to no release. Set POLLUX_DOWNLOAD_URL."
  archive=pollux-$(platform).tar.gz
  folder=${POLLUX_INSTALL_DIR:-$HOME/.local/bin}
  [ ! -d "$folder/pollux" ] || fail "$folder/pollux is a folder."

  existed=$(existing_part "$folder")
  work=
  trap clean_up EXIT
  trap 'exit 1' HUP INT TERM
  # Working beside the destination makes the last step a rename, and needs nothing of the temp folder.
  { mkdir -p "$folder" && work=$(mktemp -d "$folder/.pollux.XXXXXX"); } ||
    fail "$folder cannot be written to. Choose another with POLLUX_INSTALL_DIR."

  download SHA256SUMS
  download "$archive"
  verify "$archive"
  tar -xzf "$work/$archive" -C "$work" pollux || fail "$archive could not be unpacked."
  version=$("$work/pollux" --version) ||
    fail "the executable does not run here. On Alpine, it needs: apk add libstdc++"
  mv -f "$work/pollux" "$folder/pollux"

  printf 'Installed Pollux %s as %s\n' "$version" "$folder/pollux"
  case :$PATH: in
    *:"$folder":*) ;;
    *) printf 'Add %s to your PATH to run it as pollux.\n' "$folder" ;;
  esac
}

# Nothing runs before this line, so a script that was cut short on its way here does nothing.
main
