package ccgoargs

import "sync"

// findings remembers what took other programs to find out.
type findings struct {
	// files holds those of Go packages. Each look-up runs the go command twice.
	files memo[[]string]
	// parsers each run the C compiler twice.
	parsers memo[*Parser]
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
