package corpus

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// configured unpacks a project and runs its set-up script, once.
func (c *Corpus) configured(archive, script string) (string, error) {
	dir, err := c.Unpack(archive)
	if err != nil {
		return "", err
	}
	done := filepath.Join(dir, "configured")
	if _, err := os.Stat(done); err == nil {
		return dir, nil
	}
	cmd := exec.Command("sh", "-ec", script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("configuring %s: %w\n%s", archive, err, out[max(0, len(out)-2000):])
	}
	return dir, os.WriteFile(done, nil, 0o644)
}

// Tcl is the interpreter tclsh, for analysis.
func (c *Corpus) Tcl() (Program, error) {
	dir, err := c.configured("sourceforge.net/projects/tcl/files/Tcl/tcl.tar.gz",
		"cd unix; sh configure CC=gcc --disable-shared --disable-threads; make -nw tclsh >../commands.txt")
	return described("tcl", dir, err)
}

// PostgreSQL is the backend, for analysis. Configuring it needs bison, flex and perl.
func (c *Corpus) PostgreSQL() (Program, error) {
	dir, err := c.configured("git.postgresql.org/git/postgresql.tar.gz", `sh configure CC=gcc --without-readline --without-zlib
		make -C src/backend generated-headers distprep; make -C src/common distprep; make -C src/port pg_config_paths.h
		make -nkw -C src/backend >all.txt || true
		grep -v -e -DFRONTEND -e zic.c all.txt >commands.txt`)
	return described("postgresql", dir, err)
}

// described turns the commands that make would run into a compilation database.
func described(name, dir string, err error) (Program, error) {
	if err != nil {
		return Program{}, err
	}
	log, err := os.ReadFile(filepath.Join(dir, "commands.txt"))
	if err != nil {
		return Program{}, err
	}
	var entries []map[string]string
	var directories []string
	entering, compiling := regexp.MustCompile(`Entering directory '(.*)'`), regexp.MustCompile(`^\s*gcc .*-c .*?(\S+\.c)\b`)
	for line := range strings.Lines(strings.ReplaceAll(string(log), "\\\n", " ")) {
		if m := entering.FindStringSubmatch(line); m != nil {
			directories = append(directories, m[1])
		} else if strings.Contains(line, "Leaving directory") {
			directories = directories[:len(directories)-1]
		} else if m := compiling.FindStringSubmatch(line); m != nil {
			entries = append(entries, map[string]string{"directory": directories[len(directories)-1], "file": m[1], "command": line})
		}
	}
	data, err := json.Marshal(entries)
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "compile_commands.json"), data, 0o644)
	}
	return Program{Name: name, Group: "project", Sources: []string{"-p", dir}}, err
}
