package share

import "sync"

// workers run the same tasks side by side, once for each chunk. No goroutine
// outlives a run.
type workers struct {
	tasks []func()
	wg    sync.WaitGroup
}

func (w *workers) add(task func()) {
	w.tasks = append(w.tasks, func() {
		defer w.wg.Done()
		task()
	})
}

// run starts the tasks, does own itself, and waits for them all.
func (w *workers) run(own func() error) error {
	w.wg.Add(len(w.tasks))
	defer w.wg.Wait()
	for _, task := range w.tasks {
		go task()
	}
	return own()
}
