package corpus

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// findSources starts a script. It keeps a list of sources of its own, for the machine's mirror.
const findSources = `
apt="apt-get -q -o Dir::Etc::SourceList=$PWD/list -o Dir::Etc::SourceParts=$PWD/parts -o Dir::State::Lists=$PWD/lists -o Dir::Cache=$PWD/cache"
if ! test -s list; then
	mkdir -p parts lists/partial cache
	apt-get indextargets --format 'deb-src $(REPO_URI) $(RELEASE) $(COMPONENT)' 'Created-By: Packages' 'Label: Debian' | sort -u >list
	$apt update || { rm list; exit 1; }
fi
`

// fetchSource is a script that unpacks the source of the package $1, with Debian's patches, as the directory $2.
const fetchSource = findSources + `$apt source --only-source --download-only "$1"
rm -rf "$2"
dpkg-source -x "$1"_*.dsc "$2"
cd "$2"
`

// fetchUpstream does without the patches.
const fetchUpstream = findSources + `$apt source --only-source --tar-only "$1"
mkdir -p "$2"
tar xf "$1"_*.orig.tar.*z -C "$2" --strip-components=1
cd "$2"
`

// Upstream returns the directory of a source package as its authors released it.
func (c *Corpus) Upstream(name string) (string, error) { return c.setUp(name, fetchUpstream) }

// debian fetches a source package and runs a set-up script in it, once.
func (c *Corpus) debian(name, script string) (string, error) {
	return c.setUp(name, fetchSource+script)
}

func (c *Corpus) setUp(name, script string) (string, error) {
	downloads, dir := filepath.Join(c.Work, "debian"), filepath.Join(c.Work, name)
	if _, err := os.Stat(filepath.Join(dir, "configured")); err == nil {
		return dir, nil
	}
	if err := os.MkdirAll(downloads, 0o755); err != nil {
		return "", err
	}
	cmd := exec.Command("sh", "-ec", script+"\n: >configured", "sh", name, dir)
	cmd.Dir = downloads
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("setting up %s: %w\n%s", name, err, out[max(0, len(out)-2000):])
	}
	return dir, nil
}

// HMMER is hmmcalibrate, the program that opens the QUDA paper.
func (c *Corpus) HMMER() (Program, error) {
	// HMMER has its own functions of two names.
	squid, err := c.debian("biosquid", "autoreconf -fi; ./configure; sed -i -E 's/Sample(Gamma|Dirichlet)/squid_&/' dirichlet.c")
	if err != nil {
		return Program{}, err
	}
	// The program would write its result into the model.
	dir, err := c.debian("hmmer2", `./configure
		sed -i 's/if (remove(hmmfile) != 0)/if (remove(tmpfile) != 0)/; s/if (rename(tmpfile, hmmfile) != 0)/if (0)/' src/hmmcalibrate.c`)
	own := inDir(dir+"/src", "", "hmmcalibrate alphabet core_algorithms debug emit fast_algorithms histogram hmmio mathsupport masks misc modelmakers plan7 plan9 prior tophits trace")
	library := inDir(squid, "", "a2m aligneval alignio clustal cluster dayhoff dirichlet file getopt gki hsregex iupac msa msf phylip selex shuffle sqerror sqio squidcore "+
		"sre_ctype sre_math sre_random sre_stack sre_string ssi stockholm stopwatch types vectorops weight")
	return Program{
		Name: "hmmer", Group: "paper", Sources: slices.Concat(own, library, []string{"-I" + dir + "/src", "-I" + squid}),
		Args: []string{"--num", "2500", "--seed", "1", dir + "/tutorial/rrm.hmm"},
	}, err
}

// Icecast is the server without its codecs, for analysis. It needs the headers of libxml2, libxslt and libogg.
func (c *Corpus) Icecast() (Program, error) {
	ogg, err := c.debian("libogg", "./configure")
	if err != nil {
		return Program{}, err
	}
	dir, err := c.debian("icecast2", `for feature in UNISTD_H STDINT_H INTTYPES_H POLL NANOSLEEP GETTIMEOFDAY SYS_TIME_H SYS_UIO_H SYS_SELECT_H SOCKLEN_T \
			GETADDRINFO INET_PTON WRITEV LOCALTIME_R GMTIME_R SETUID CHROOT SYS_TYPES_H PWD_H GRP_H SYS_STAT_H XSLTSAVERESULTTOSTRING; do echo "#define HAVE_$feature 1"; done >config.h
		echo '#define TIME_WITH_SYS_TIME 1
		#define PACKAGE_VERSION "2"
		#define VERSION "2"' >>config.h`)
	files := inDir(dir+"/src", "", "admin auth auth_htpasswd cfgfile client connection event format format_ebml format_mp3 format_ogg format_flac format_midi "+
		"format_opus format_skeleton fserve global logging main md5 refbuf sighandler slave source stats util xslt "+
		"avl/avl httpp/httpp log/log net/resolver net/sock thread/thread timing/timing")
	flags := []string{"-DHAVE_CONFIG_H", "-D_GNU_SOURCE", "-I" + dir, "-I" + dir + "/src", "-I" + ogg + "/include", "-I/usr/include/libxml2", "-idirafter", "/usr/include",
		"-idirafter", "/usr/include/x86_64-linux-gnu"}
	return Program{Name: "icecast", Group: "paper", Sources: append(files, flags...)}, err
}

// Sendmail is the mail server with its two libraries, for analysis.
func (c *Corpus) Sendmail() (Program, error) {
	dir, err := c.debian("sendmail", `cp include/sm/os/sm_os_linux.h include/sm_os.h
		for part in sendmail libsm libsmutil; do
			sed -n '/bldSOURCES/{s/.*, .//;s/ *.)$//;p;q}' $part/Makefile.m4 | for file in $(cat); do echo "gcc -I../include -I../sendmail -DHASSTRERROR=1 -c $file"; done |
				{ echo "Entering directory '$PWD/$part'"; cat; }
		done | grep -v -e strerror.c -e lockfile.c >commands.txt`)
	p, err := described("sendmail", dir, err)
	p.Group = "paper"
	return p, err
}
