package optimize

import (
	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/optimize/internal/job"
)

// Added is a pass from outside the table. It runs after the first rounds of loads and stores.
type Added struct {
	Name string
	Run  func(Work)
}

// Work is what such a pass gets: a function with its gate, and the oracle.
type Work struct {
	*job.Job
	Oracle *aliasoracle.Oracle
}

func (o *Optimizer) passesFor(list []Added) []*pass {
	var passes []*pass
	for _, added := range list {
		passes = append(passes, &pass{added.Name, func(j *job.Job) { added.Run(Work{j, o.run.Oracle}) }})
	}
	return passes
}
