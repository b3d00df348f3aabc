package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

// source is an unpacked package.
type source struct{ dir, version string }

// download is a script that unpacks the package $PACKAGE in "tree", and writes its version to
// "version". It keeps a list of sources of its own in $APT, for the machine's Debian mirror.
const download = `
apt=(apt-get -q -o Dir::Etc::SourceList="$APT/sources.list" -o Dir::Etc::SourceParts="$APT/parts"
	-o Dir::State::Lists="$APT/lists" -o Dir::Cache="$APT/cache")
mkdir -p "$APT"/{parts,lists/partial,cache}
apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' 'Label: Debian' |
	sort -u >"$APT/sources.list"
if ! test -s "$APT/sources.list"; then
	echo "apt knows no Debian mirror; run apt-get update"
	exit 1
fi
"${apt[@]}" update
"${apt[@]}" source --only-source --download-only "$PACKAGE"
dpkg-source --skip-patches -x ./*.dsc tree
dpkg-parsechangelog -l tree/debian/changelog -S Version >version
`

// fetch returns a library's source, and downloads it unless work has it.
func fetch(ctx context.Context, work string, lib library) (source, error) {
	dir := filepath.Join(work, "sources", lib.name)
	if !exists(dir) {
		log.Printf("%s: fetching", lib.name)
		if err := unpack(ctx, filepath.Join(work, "apt"), dir, lib); err != nil {
			return source{}, err
		}
	}
	version, err := os.ReadFile(filepath.Join(dir, "version"))
	return source{dir: filepath.Join(dir, "tree"), version: upstreamVersion(string(version))}, err
}

// unpack makes dir only once the source is complete.
func unpack(ctx context.Context, apt, dir string, lib library) error {
	partial := dir + ".partial"
	if err := emptyDir(partial); err != nil {
		return err
	}
	logFile := filepath.Join(partial, "fetch.log")
	sh := shell{dir: partial, env: []string{"APT=" + apt, "PACKAGE=" + lib.name}}
	if err := sh.script(ctx, logFile, download); err != nil {
		return fmt.Errorf("cannot fetch the source: %s", logFile)
	}
	sh.dir = filepath.Join(partial, "tree", lib.dir)
	if err := sh.script(ctx, filepath.Join(partial, "prepare.log"), lib.system.prepare); err != nil {
		return err
	}
	return os.Rename(partial, dir)
}

// upstreamVersion drops the epoch and Debian's revision from a package's version.
func upstreamVersion(version string) string {
	version = strings.TrimSpace(version)
	if _, rest, ok := strings.Cut(version, ":"); ok {
		version = rest
	}
	if i := strings.LastIndex(version, "-"); i >= 0 {
		version = version[:i]
	}
	return version
}
