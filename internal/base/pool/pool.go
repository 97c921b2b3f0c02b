// Package pool lends large working memory, so that hundreds of receivers need
// only as much of it as there are cores at work.
package pool

import "sync"

// A Pool keeps as many things as have been in use at once. A [sync.Pool] would
// drop them at each collection of garbage. What is taken is as it was given back.
type Pool[T any] struct {
	New func() T

	mutex sync.Mutex
	idle  []T
}

// Take returns an idle thing, or a new one.
func (p *Pool[T]) Take() (thing T) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(p.idle) == 0 {
		return p.New()
	}
	thing, p.idle = p.idle[len(p.idle)-1], p.idle[:len(p.idle)-1]
	return thing
}

// GiveBack ends a loan.
func (p *Pool[T]) GiveBack(thing T) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, thing)
}
