#!/bin/sh
# Makes the Debian package from the archive that has its own Java, and leaves it beside that.
#
#   build.sh ARCHIVE VERSION     DEBFULLNAME and DEBEMAIL name the package's maintainer.
set -eu
umask 022
unset CDPATH

if ! command -v dpkg-deb >/dev/null; then
  echo "No Debian package is made, because this system has no dpkg."
  exit 0
fi
if ! command -v dpkg-shlibdeps >/dev/null; then
  echo "The Debian package needs dpkg-shlibdeps. Install dpkg-dev." >&2
  exit 1
fi

here=$(cd "$(dirname "$0")" && pwd)
target=$(cd "$(dirname "$1")" && pwd)
# To dpkg, 2.0~SNAPSHOT comes before 2.0, but 2.0-SNAPSHOT comes after it.
version=$(echo "$2" | tr - '~')
architecture=$(dpkg --print-architecture)

# dpkg-shlibdeps expects the layout of a source package: debian/control, and debian/PACKAGE.
work=$target/debian-build
root=$work/debian/sievewatch
home=$root/usr/lib/sievewatch
doc=$root/usr/share/doc/sievewatch
rm -rf "$work"
mkdir -p "$root/DEBIAN" "$root/usr/bin" "$home"
tar xzf "$1" --strip-components=1 --no-same-owner -C "$home"

ln -s ../lib/sievewatch/bin/sievewatch "$root/usr/bin/sievewatch"
rm "$home/bin/sievewatch.cmd"
mv "$home/share" "$root/usr/share"
gzip -9n "$root"/usr/share/man/man1/*.1
install -D -m 644 "$here/sievewatch.service" "$root/usr/lib/systemd/user/sievewatch.service"

mkdir -p "$doc"
mv "$home"/*.md "$home/docs" "$home/examples" "$doc"
{
  find "$home" -maxdepth 1 -name 'LICENSE*' -exec cat {} \; -exec echo \;
  printf 'The folders that are named below are in /usr/lib/sievewatch.\n\n'
  cat "$home/THIRD-PARTY.txt"
} >"$doc/copyright"

# Java prefers jssecacerts to its own list, and falls back on that while the link leads nowhere.
hook=/etc/ca-certificates/update.d/sievewatch
tool=org/sievewatch/dist/SystemTrust.class
install -D -m 755 "$here/update-trust" "$root$hook"
install -D -m 644 "$target/classes/$tool" "$home/tools/$tool"
ln -sr "$root/var/lib/sievewatch/cacerts" "$home/runtime/lib/security/jssecacerts"

cd "$work"
echo 'Source: sievewatch' >debian/control
# Its warnings are only that Java's own libraries have no version in their names.
libraries=$(find debian/sievewatch/usr/lib/sievewatch/runtime -type f -name '*.so' \
  -exec dpkg-shlibdeps -O "-l$home/runtime/lib" "-l$home/runtime/lib/server" {} + 2>warnings) ||
  { cat warnings >&2; exit 1; }

cd "$root"
echo "$hook" >DEBIAN/conffiles
install -m 755 "$here/postinst" "$here/postrm" DEBIAN
find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums
cat >DEBIAN/control <<END
Package: sievewatch
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-sievewatch maintainers} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk --apparent-size usr | cut -f1)
Depends: ca-certificates, ${libraries#shlibs:Depends=}
Section: mail
Priority: optional
Description: Sieve filters for any IMAP account
 sievewatch watches your mailbox, runs your Sieve script on each new message,
 and files it. It has a web console for making rules, and can explain and undo
 what it did.
 .
 The package has its own Java runtime, and a systemd unit that each user can
 switch on.
END

# Most of the package is jars, which are compressed already, so xz would gain little for its time.
dpkg-deb --root-owner-group -Zgzip -z6 --build . "$target/sievewatch_${version}_$architecture.deb"
cd "$target"
rm -rf "$work"
