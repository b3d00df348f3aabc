package levpa

// priority orders the entries of a queue, by its first number and then by the others.
type priority [3]int32

func (p priority) before(other priority) bool {
	if p[0] != other[0] {
		return p[0] < other[0]
	}
	return p[1] < other[1] || p[1] == other[1] && p[2] < other[2]
}

// queue is a binary heap, with the least entry first.
type queue []priority

func (q *queue) push(entry priority) {
	heap := append(*q, entry)
	for i := len(heap) - 1; i > 0 && heap[i].before(heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
	*q = heap
}

func (q *queue) pop() priority {
	least, last := (*q)[0], len(*q)-1
	(*q)[0] = (*q)[last]
	heap := (*q)[:last]
	for parent, child := 0, 1; child < last; child = 2*parent + 1 {
		if child+1 < last && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[parent]) {
			break
		}
		heap[parent], heap[child] = heap[child], heap[parent]
		parent = child
	}
	*q = heap
	return least
}

// fifo is a worklist of procedures, each of which is on it at most once.
type fifo struct {
	list   []*procedure
	listed map[*procedure]bool
}

func newFIFO(procs []*procedure) *fifo {
	w := &fifo{listed: map[*procedure]bool{}}
	for _, p := range procs {
		w.add(p)
	}
	return w
}

func (w *fifo) add(p *procedure) {
	if !w.listed[p] {
		w.listed[p] = true
		w.list = append(w.list, p)
	}
}

func (w *fifo) next() *procedure {
	p := w.list[0]
	w.list = w.list[1:]
	w.listed[p] = false
	return p
}
