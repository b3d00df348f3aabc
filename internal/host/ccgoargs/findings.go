package ccgoargs

import "sync"

// findings remembers what took other programs to find out.
type findings struct {
	// files holds those of Go packages. Each look-up runs the go command twice.
	files memo[[]string]
	// parsers each run the C compiler twice.
	parsers memo[*Parser]
	// goSettings make the go command see a module other than the working directory's.
	goSettings []string
}

// UseModule makes c and its copies run the go command under some settings, each NAME=VALUE.
func (c *Command) UseModule(settings []string) { c.known.goSettings = settings }

// GoSettings returns those of UseModule.
func (c *Command) GoSettings() []string {
	if c.known == nil {
		return nil
	}
	return c.known.goSettings
}

// memo holds no failure, since what is missing may yet appear.
type memo[T []string | *Parser] struct {
	mutex sync.Mutex
	found map[string]T
}

func (m *memo[T]) get(key string, find func() (T, error)) (T, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.found[key] != nil {
		return m.found[key], nil
	}
	value, err := find()
	if err != nil {
		return nil, err
	}
	if m.found == nil {
		m.found = map[string]T{}
	}
	m.found[key] = value
	return value, nil
}
