// Package environment sets the variables that ccgo and cc read from the process, for as long as they run.
//
// The environment belongs to the whole process, so the lock on it does too. Work that needs the same values
// runs at once, and other work waits.
package environment

import (
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
)

// holding is the values that some work has set.
type holding struct {
	settings []string
	// before is the environment without them.
	before  []string
	holders int
	// released is closed when the last holder is done.
	released chan struct{}
}

var process struct { //nolint:gochecknoglobals // it guards a global of the system
	sync.Mutex
	held *holding
}

// With runs work under the settings, each NAME=VALUE. It also undoes what the work does to CC.
func With(settings []string, work func() error) error {
	h, err := hold(settings)
	defer h.release()
	if err != nil {
		return err
	}
	return work()
}

func hold(settings []string) (*holding, error) {
	process.Lock()
	defer process.Unlock()
	for process.held != nil && !slices.Equal(process.held.settings, settings) {
		released := process.held.released
		process.Unlock()
		<-released
		process.Lock()
	}
	var err error
	if process.held == nil {
		process.held = &holding{settings: settings, before: os.Environ(), released: make(chan struct{})}
		for _, setting := range settings {
			name, value, _ := strings.Cut(setting, "=")
			err = errors.Join(err, os.Setenv(name, value))
		}
	}
	process.held.holders++
	return process.held, err
}

func (h *holding) release() {
	process.Lock()
	defer process.Unlock()
	h.holders--
	if h.holders > 0 {
		return
	}
	// ccgo leaves CC set but empty, which a configure script takes for the compiler's name.
	for _, setting := range append([]string{"CC"}, h.settings...) {
		name, _, _ := strings.Cut(setting, "=")
		value, wasSet := lookUp(h.before, name)
		if wasSet {
			_ = os.Setenv(name, value)
		} else {
			_ = os.Unsetenv(name)
		}
	}
	process.held = nil
	close(h.released)
}

// All returns the environment as it is without any work's settings.
func All() []string {
	process.Lock()
	defer process.Unlock()
	if process.held != nil {
		return slices.Clone(process.held.before)
	}
	return os.Environ()
}

// Get returns one variable of All.
func Get(name string) string {
	value, _ := lookUp(All(), name)
	return value
}

func lookUp(variables []string, name string) (value string, found bool) {
	for _, variable := range variables {
		value, found = strings.CutPrefix(variable, name+"=")
		if found {
			return value, true
		}
	}
	return "", false
}
