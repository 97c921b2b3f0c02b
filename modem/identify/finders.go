package identify

import (
	"sync"

	"markspace/modem/identify/internal/search"
)

// A finderPool has as many Finders as have worked at once. Each has large buffers, and any
// can serve any band. A [sync.Pool] would drop them at every collection of garbage.
type finderPool struct {
	make  func() *search.Finder
	mutex sync.Mutex
	idle  []*search.Finder
}

func (p *finderPool) take() (finder *search.Finder) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.idle) == 0 {
		return p.make()
	}
	finder, p.idle = p.idle[len(p.idle)-1], p.idle[:len(p.idle)-1]
	return finder
}

func (p *finderPool) giveBack(finder *search.Finder) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, finder)
}
